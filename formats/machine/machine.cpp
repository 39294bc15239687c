#include "formats/machine/machine.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <filesystem>
#include <set>
#include <sstream>

#include "beamgrid/error.hpp"
#include "beamgrid/grid.hpp"
#include "formats/card/keys.hpp"
#include "formats/card/settings.hpp"
#include "formats/machine/guineapig.hpp"
#include "formats/tables/labels.hpp"
#include "formats/text/fields.hpp"
#include "formats/text/particles.hpp"
#include "formats/text/spell.hpp"
#include "formats/text/text_input.hpp"

namespace beamgrid {
namespace {

using card::Entry;
using card::Section;
using card::Unit;

constexpr std::size_t largest_file = std::size_t{1} << 20U;
constexpr std::size_t most_machine_citations = 90;

// The micro sign and the Greek letter look the same, and both are typed.
constexpr Unit length_units[] = {{"m", 0},        {"cm", -2},      {"mm", -3}, {"um", -6},
                                 {"\u00b5m", -6}, {"\u03bcm", -6}, {"nm", -9}, {"pm", -12}};
constexpr Unit rate_units[] = {{"Hz", 0}, {"kHz", 3}, {"MHz", 6}};

/// A quantity's units and range. The range is wide enough for any collider, and catches most
/// numbers that lack their unit.
struct Quantity {
  card::Units units;
  double low;
  double high;
  const char* hint;

  double operator()(const Entry& entry) const {
    const double value = entry.number(units);
    if (value >= low && value <= high) return value;
    entry.refuse(fmt::format("is {:g}, and must be from {:g} to {:g}. {}", value, low, high, hint));
  }
};

constexpr const char* in_metres = "It is in metres, unless it has a unit, as \"13 mm\"";
constexpr Quantity energy{card::energy_units, 0.1, 1e6, "It is in GeV, for one beam"};
constexpr Quantity particles{{}, 1e6, 1e14, "It counts the particles of a bunch, as 2e10"};
constexpr Quantity beta{length_units, 1e-7, 10, in_metres};
constexpr Quantity emittance{length_units, 1e-15, 1e-2, in_metres};
constexpr Quantity size{length_units, 1e-11, 1e-2, in_metres};
constexpr Quantity bunch_length{length_units, 1e-9, 0.2, in_metres};
constexpr Quantity waist_shift{length_units, -0.1, 0.1, in_metres};
constexpr Quantity spread{card::pure_units, 0, 0.1, "It is relative: write 0.0015 or \"0.15%\""};
constexpr Quantity angle{card::angle_units, 0, 0.2,
                         "It is in radians, or has a unit, as \"14 mrad\""};
constexpr Quantity rate{rate_units, 1e-3, 1e11, "It counts the bunch crossings of a second"};

struct Optics {
  double beta;
  double sigma;
};

/// Any two of σ = √(εβ), β and ε give the third. The geometric ε is the normalised one over γ.
Optics read_optics(const Entry& table, const Section& section, Beam beam, char axis, double gamma) {
  const auto key = [axis](const char* stem) { return fmt::format("{}_{}", stem, axis); };
  const auto given = [&](const char* stem, const Quantity& quantity) {
    const std::optional<Entry> entry = section.find(key(stem));
    return entry ? quantity(entry->per_beam()[beam]) : 0;
  };
  if (section.find(key("emittance"))) {
    section.forbid(
        {key("geometric_emittance")},
        fmt::format("follows from {} and the energy: give one of the two", key("emittance")));
  }
  const double epsilon =
      given("emittance", emittance) / gamma + given("geometric_emittance", emittance);
  const Optics stated{given("beta", beta), given("sigma", size)};
  if (epsilon > 0 && stated.beta > 0) {
    const double sigma = std::sqrt(epsilon * stated.beta);
    if (stated.sigma == 0 || std::abs(stated.sigma / sigma - 1) <= rounding_of_sizes)
      return {stated.beta, sigma};
    section.required(key("sigma"))
        .refuse(fmt::format(
            "is {:.4g} nm, but the emittance and {} give {:.4g} nm. Remove one of the three",
            1e9 * stated.sigma, key("beta"), 1e9 * sigma));
  }
  if (stated.sigma == 0 || (epsilon == 0 && stated.beta == 0)) {
    table.refuse(fmt::format(
        R"(a key is missing: give two of "{}", "{}" and "{}". "{}" may stand for the last)",
        key("beta"), key("sigma"), key("emittance"), key("geometric_emittance")));
  }
  const double beta_star = epsilon > 0 ? stated.sigma * stated.sigma / epsilon : stated.beta;
  if (beta_star >= beta.low && beta_star <= beta.high) return {beta_star, stated.sigma};
  section.required(key("sigma"))
      .refuse(fmt::format("gives, with the emittance, a {} of {:g} m. {}", key("beta"), beta_star,
                          in_metres));
}

Bunch read_bunch(const Entry& table, const Section& section, Beam beam, int lepton) {
  const auto value = [&](const char* key, const Quantity& quantity) {
    return quantity(section.required(key).per_beam()[beam]);
  };
  Bunch bunch{.energy = value("energy", energy),
              .particles = value("particles", particles),
              .sigma_z = value("sigma_z", bunch_length)};
  const double gamma = bunch.energy / particle_of(lepton).mass;
  const Optics x = read_optics(table, section, beam, 'x', gamma);
  const Optics y = read_optics(table, section, beam, 'y', gamma);
  bunch.beta_x = x.beta;
  bunch.sigma_x = x.sigma;
  bunch.beta_y = y.beta;
  bunch.sigma_y = y.sigma;
  if (section.find("spread")) bunch.spread = value("spread", spread);
  if (section.find("waist_shift")) bunch.waist_shift = value("waist_shift", waist_shift);
  return bunch;
}

/// A value of the whole machine may be written for each beam too, if both agree.
template <class Read>
auto common_value(const Entry& entry, const Read& read) {
  const PerBeam<Entry> each = entry.per_beam();
  if (read(each.plus) != read(each.minus)) entry.refuse("must be the same for both beams");
  return read(each.plus);
}

void read_parameters(const Entry& table, Machine& machine) {
  const Section section = table.section(
      {"lepton", "energy", "particles", "beta_x", "beta_y", "emittance_x", "emittance_y",
       "geometric_emittance_x", "geometric_emittance_y", "sigma_x", "sigma_y", "sigma_z", "spread",
       "waist_shift", "crossing_angle", "crab_crossing", "rate"});
  if (const auto lepton = section.find("lepton")) {
    machine.lepton = lepton->choice<int>({{"electron", pdg::electron}, {"muon", pdg::muon}});
  }
  for (const Beam beam : {Beam::plus, Beam::minus}) {
    machine.bunch[beam] = read_bunch(table, section, beam, machine.lepton);
  }
  const auto crab = section.find("crab_crossing");
  if (crab) machine.crab_crossing = common_value(*crab, [](const Entry& e) { return e.boolean(); });
  if (const auto crossing = section.find("crossing_angle")) {
    machine.crossing_angle = common_value(*crossing, angle);
    if (machine.crossing_angle > 0 && !crab) {
      crossing->refuse(
          "needs crab_crossing: true if crab cavities turn the bunches to meet head-on, as at "
          "linear colliders, or false, as at FCC-ee and CEPC");
    }
  }
  if (const auto entry = section.find("rate")) machine.rate = common_value(*entry, rate);
}

SimulationChoices read_simulation(const Entry& table) {
  const Section section = table.section({"cells_x", "cells_y", "slices", "steps", "macroparticles",
                                         "runs", "half_width_x", "half_width_y"});
  const auto count = [&](const char* key, int low, int high) -> std::optional<int> {
    const auto entry = section.find(key);
    return entry ? std::optional(entry->integer(low, high)) : std::nullopt;
  };
  const auto width = [&](const char* key) -> std::optional<double> {
    const auto entry = section.find(key);
    return entry ? std::optional(entry->within(2, 1000)) : std::nullopt;
  };
  return {.cells_x = count("cells_x", 8, 4096),
          .cells_y = count("cells_y", 8, 4096),
          .slices = count("slices", 4, 1000),
          .steps = count("steps", 1, 1000),
          .macroparticles = count("macroparticles", 2000, 10'000'000),
          .runs = count("runs", 1, 256),
          .half_width_x = width("half_width_x"),
          .half_width_y = width("half_width_y")};
}

/// Where the model is LL and the file names no α, it is that of real_photon_isr.
void read_machine_isr(const std::optional<Entry>& isr, Machine& machine) {
  toml::table settings = *card::parse_toml(real_photon_isr, "the default ISR")["isr"].as_table();
  if (isr) {
    machine.isr = card::read_isr(*isr);
    toml::table given = *isr->node().as_table();
    if (machine.isr.model == IsrModel::ll) given.insert("alpha", *settings.get("alpha"));
    settings = given;
  }
  machine.isr = card::read_isr(Entry(settings, machine.source, "isr"));
  settings.is_inline(false);
  std::ostringstream written;
  written << "[isr]\n" << settings << '\n';
  machine.isr_table = written.str();
}

/// A key that is not at the top of the file, and names no table, is one of [machine].
std::string with_its_table(const std::string& change) {
  const std::string first(trimmed(std::string_view(change).substr(0, change.find_first_of(".=["))));
  return is_one_of(first, "name description note citations machine isr simulation")
             ? change
             : "machine." + change;
}

std::string find_machine(const std::string& name) {
  namespace fs = std::filesystem;
  std::error_code error;
  if (name == "-" || name.find('/') != std::string::npos) return name;
  if (fs::exists(name, error) && !fs::is_directory(name, error)) return name;
  std::set<std::string> known;
  for (const std::string& folder : search_path()) {
    for (const auto& file : fs::directory_iterator(fs::path(folder) / "machines", error)) {
      if (file.path().extension() != ".toml") continue;
      if (file.path().stem() == name) return file.path();
      known.insert(file.path().stem());
    }
  }
  throw NotFoundError(fmt::format("there is no file or machine named \"{}\". The shipped ones: {}",
                                  name, fmt::join(known, ", ")));
}

Machine parse_machine_file(const std::string& text, const std::string& source) {
  const toml::table root = card::parse_toml(text, source);
  if (root.empty()) throw FileError(fmt::format("{}: the machine file is empty", source));
  if (!root.contains("machine") && (root.contains("beams") || root.contains("component"))) {
    throw FileError(
        fmt::format("{} is a card, which {} takes. A machine file has a table [machine]", source,
                    spell::job("build")));
  }
  const Section top =
      Entry(root, source, "")
          .section({"name", "description", "note", "citations", "machine", "isr", "simulation"});
  Machine machine;
  machine.source = source;
  machine.text = text;
  const Entry name = top.required("name");
  machine.name = name.text();
  if (const auto problem = name_problem(machine.name)) name.refuse(*problem);
  if (const auto description = top.find("description")) machine.description = description->text();
  if (const auto note = top.find("note")) machine.note = note->text();
  if (const auto citations = top.find("citations")) {
    for (const Entry& item : citations->items(most_machine_citations)) {
      machine.citations.push_back(item.text());
    }
  }
  read_parameters(top.required("machine"), machine);
  read_machine_isr(top.find("isr"), machine);
  if (const auto choices = top.find("simulation")) machine.simulation = read_simulation(*choices);
  return machine;
}

}  // namespace

Machine parse_machine(const std::string& text, const std::string& source, const DeckChoice& choice,
                      const std::vector<std::string>& changes) {
  const bool deck = guineapig::is_deck(text);
  if (!deck && !(choice.accelerator + choice.parameters).empty()) {
    throw ArgumentError(fmt::format(
        "{} chooses within a GuineaPig deck, and {} is none",
        spell::parameter(choice.accelerator.empty() ? "parameters" : "accelerator"), source));
  }
  std::string file = deck ? guineapig::translate(text, source, choice) : text;
  std::string label = deck ? source + " (as a machine file)" : source;
  std::vector<std::string> settings(changes.size());
  if (!changes.empty()) {
    card::parse_toml(file, label);
    std::ranges::transform(changes, settings.begin(), with_its_table);
    file = text_with_settings(file, settings);
    label += fmt::format(" (with {})", spell::parameter("set"));
  }
  Machine machine = parse_machine_file(file, label);
  machine.source = source;
  machine.changes = settings;
  return machine;
}

Machine open_machine(const std::string& name_or_path, const DeckChoice& choice,
                     const std::vector<std::string>& changes) {
  const std::string path = find_machine(name_or_path);
  return parse_machine(read_text(path, largest_file), path, choice, changes);
}

}  // namespace beamgrid
