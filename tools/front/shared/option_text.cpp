#include "tools/front/shared/option_text.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <map>

#include "formats/tables/labels.hpp"
#include "formats/text/fields.hpp"
#include "formats/text/pairs.hpp"
#include "formats/text/particles.hpp"
#include "formats/text/spell.hpp"

namespace beamgrid {
namespace {

[[noreturn]] void refuse_text(const char* name, std::string_view text, std::string_view must_be) {
  throw ArgumentError(
      fmt::format("{} is '{}', and must be {}", spell::parameter(name), text, must_be));
}

std::size_t end_of_number(std::string_view text) {
  return text.find_last_of("0123456789.") + 1;
}

// The unit of energy in which the text ends, if any.
std::optional<EnergyUnit> unit_of(std::string_view text) {
  const auto unit = energy_unit(lower_case(trimmed(text.substr(end_of_number(text)))));
  return unit && !unit->squared ? unit : std::nullopt;
}

constexpr const char* pair_of_partons =
    "PLUS,MINUS: each a PDG code, 'lepton', 'photon' or a name such as w- or u~. A code or a name "
    "may have a helicity, as -24:0 or e-:-1";

}  // namespace

int parse_parton(std::string_view text) {
  const std::size_t colon = text.find(':');
  const std::string word = lower_case(trimmed(text.substr(0, colon)));
  const auto* named = std::ranges::find(particle_table, word, &Particle::word);
  int code = word == "photon" ? pdg::photon : named != particle_table.end() ? named->code : 0;
  if (code == 0) {
    if (word == "lepton" && colon == std::string_view::npos) return own_lepton;
    const auto [end, error] = std::from_chars(word.data(), word.data() + word.size(), code);
    if (error != std::errc{} || end != word.data() + word.size() || code == 0)
      refuse_text("partons", text, pair_of_partons);
  }
  if (colon == std::string_view::npos) return code;
  const std::map<std::string, int> helicities{{"-1", -1}, {"-", -1}, {"l", -1}, {"0", 0},
                                              {"+1", 1},  {"1", 1},  {"+", 1},  {"r", 1}};
  const auto helicity = helicities.find(lower_case(trimmed(text.substr(colon + 1))));
  if (helicity == helicities.end())
    refuse_text("partons", text, "a state with the helicity -1, 0 or +1 after its colon, as w-:0");
  return state(code, helicity->second);
}

PerBeam<int> parse_partons(std::string_view text) {
  if (text.find(',') == std::string_view::npos) refuse_text("partons", text, pair_of_partons);
  const PerBeam<std::string> words = split_pair(text, "partons", Beam::plus);
  return {parse_parton(words.plus), parse_parton(words.minus)};
}

void parse_mu(std::string_view text, xsec::Request& request) {
  request.mu_is_mass = lower_case(text) == "shat";
  if (request.mu_is_mass || text.empty()) return;
  request.mu = parse_number(trimmed(text));
  if (!request.mu) refuse_text("mu", text, "a number in GeV, or shat");
}

PerBeam<double> parse_widths(std::string_view text) {
  // The request checks the range of a plain number, and its message explains the other forms.
  if (const std::optional<double> width = parse_number(text)) return {*width, *width};
  return parse_pair(text, "spread", Beam::plus, 0, xsec::widest_spread);
}

void parse_spread(std::string_view text, xsec::Request& request) {
  if (unit_of(text)) {
    request.spread_in_gev = parse_energy(text, "spread");
  } else if (!text.empty()) {
    request.spread = parse_widths(text);
  }
}

double parse_energy(std::string_view text, const char* parameter) {
  const std::optional<EnergyUnit> unit = unit_of(text);
  const std::optional<double> number =
      parse_number(trimmed(unit ? text.substr(0, end_of_number(text)) : text));
  if (!number) refuse_text(parameter, text, "a number in GeV, or one with its unit, as 4.1MeV");
  return unit ? unit->to_gev(*number) : *number;
}

double parse_size(std::string_view text) {
  if (text.find(',') != std::string_view::npos)
    refuse_text("size", text, "one number, with a decimal point");
  return parse_pair(text, "size", Beam::plus, 0, 100).plus;
}

void set_size(VariationSizes& sizes, std::string_view source, double size) {
  const std::map<std::string_view, double*> places{{"scale", &sizes.scale},
                                                   {"spread", &sizes.spread},
                                                   {"loss", &sizes.loss},
                                                   {"emission", &sizes.emission}};
  if (!places.contains(source)) refuse_text("size", source, "for scale, spread, loss or emission");
  const auto [low, high] = source == "scale" ? std::pair(1.0, 100.0) : std::pair(0.0, 0.9);
  if (!(size >= low && size <= high))
    refuse_text("size", fmt::format("{}={}", source, size),
                fmt::format("from {:g} to {:g}", low, high));
  *places.at(source) = size;
}

std::vector<TableOption> table_options() {
  using T = TableOptions;
  return {
      {"energy_column",
       "C",
       &T::energy_column,
       {},
       "The table's column of the energy: its name, or its number from 1"},
      {"sigma_column", "C", &T::sigma_column, {}, "The table's column of sigma"},
      {"energy_is", "WHAT", &T::energy_is, {"sqrt_s", "s", "beam"}, "What the table's energy is"},
      {"sigma_is",
       "WHAT",
       &T::sigma_is,
       {"sigma", "R"},
       "Sigma, or its ratio R to point-like muons"},
      {"energy_unit",
       "U",
       &T::energy_unit,
       {"eV", "keV", "MeV", "GeV", "TeV"},
       "The energy's unit"},
      {"sigma_unit",
       "U",
       &T::sigma_unit,
       {"mb", "ub", "nb", "pb", "fb", "ab"},
       "The unit of the result, and of a sigma that states none"}};
}

}  // namespace beamgrid
