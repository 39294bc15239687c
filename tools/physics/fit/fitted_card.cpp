#include <fmt/format.h>

#include <cmath>
#include <filesystem>

#include "beamgrid/grid.hpp"
#include "formats/text/fields.hpp"
#include "tools/physics/fit/report.hpp"

namespace beamgrid::fit {
namespace {

constexpr double beamstrahlung_kappa = -2.0 / 3;

/// A profile, normalised to unit integral so that a component's weight is its luminosity.
ProfileCard spline_profile(const BeamModel& beam, int index) {
  ProfileCard profile;
  if (index == delta || !beam.shape.spline) return profile;
  profile.delta = false;
  profile.photon = beam.shape.variable == SplineVariable::cbrt_y;
  profile.kappa = profile.photon ? 0 : beamstrahlung_kappa;
  if (profile.photon) profile.f = "y^(-2/3)";
  std::vector<double> coefficients = beam.profiles[index];
  // B-splines sum to 1, and the power of y or of 1-y gives 3 dt.
  const double level = std::log(3 * moments_of(beam.shape, coefficients).integral);
  for (double& c : coefficients) c -= level;
  profile.spline = {beam.shape.variable, beam.shape.spline->degree(), beam.shape.spline->knots(),
                    coefficients};
  return profile;
}

std::vector<ComponentCard> spline_components(const Fit& fit) {
  std::vector<ComponentCard> components;
  for (const ChannelFit& channel : fit.channels) {
    const Model& model = channel.model;
    for (const ModelComponent& component : model.components) {
      components.push_back({channel.luminosity * model.share(component),
                            {spline_profile(model.beam.plus, component.profile.plus),
                             spline_profile(model.beam.minus, component.profile.minus)}});
    }
  }
  return components;
}

std::vector<ComponentCard> paper_components(const PaperTable& table) {
  std::vector<ProfileCard> profiles;
  for (const PaperRow& row : table.rows) {
    ProfileCard& profile = profiles.emplace_back();
    profile.delta = false;
    profile.kappa = beamstrahlung_kappa;
    profile.f =
        fmt::format("{:.7g}*exp({:.7g}*(1-y) {} {:.7g}*{})", row.f_hat.value, row.p.value,
                    row.q.value < 0 ? '-' : '+', std::abs(row.q.value), second_term(table.form));
  }
  return {{table.f_hat_11.value, {}},
          {1, {profiles[0], {}}},
          {1, {{}, profiles[1]}},
          {1, {profiles[2], profiles[3]}}};
}

/// Leaves out the digits that no fit can know, so that a person can read the card.
void round_numbers(Card& card) {
  const auto round_all = [](std::vector<double>& values, int digits) {
    for (double& value : values) value = to_digits(value, digits);
  };
  for (ComponentCard& component : card.components) {
    component.weight = to_digits(component.weight, 7);
    for (const Beam beam : both_beams) {
      if (std::optional<SplineCard>& spline = component.profile[beam].spline) {
        round_all(spline->knots, 10);
        round_all(spline->coefficients, 7);
      }
    }
  }
  for (const Beam beam : both_beams) {
    card.polarisation[beam] = to_digits(card.polarisation[beam], 7);
    card.spread[beam].sigma = to_digits(card.spread[beam].sigma, 7);
    round_all(card.spread[beam].factor, 10);
    round_all(card.spread[beam].density, 5);
  }
}

/// A file's name with its folder, which identifies the run, and without the rest of the user's
/// path.
std::string short_name(const std::string& file) {
  if (file == "-") return "standard input";
  const std::filesystem::path path(file);
  return path.parent_path().filename() / path.filename();
}

}  // namespace

double to_digits(double value, int digits) {
  return parse_number(fmt::format("{:.{}g}", value, digits)).value_or(value);
}

Provenance provenance(const Fit& fit, const Run& run) {
  std::vector<std::string> files;
  for (const std::string& file : run.files()) files.push_back(short_name(file));
  Provenance entries{
      {"program", fmt::format("beamgrid {} fit", version())},
      {"model", fit.paper ? fmt::format("paper, form {}", name_of(fit.paper->form)) : "spline"},
      {"files", files}};
  if (const auto& design = run.design()) entries.emplace_back("circe2_design", design->name);
  for (const ChannelFit& channel : fit.channels) {
    const Goodness& test = channel.held_out;
    const auto key = [&](const char* name) {
      return fmt::format("{}.{}", name_of(channel.data.channel), name);
    };
    entries.emplace_back(key(channel.count.binned() ? "bins" : "events"),
                         static_cast<double>(channel.count.events));
    if (channel.count.pair_produced > 0) {
      entries.emplace_back(key("pair_produced"), static_cast<double>(channel.count.pair_produced));
    }
    entries.emplace_back(
        key("held_out"),
        fmt::format("Kolmogorov distance {:.4f} in sqrt(y+ y-), chi2 {:.0f} for {} cells",
                    test.root, test.chi2, test.cells));
    entries.emplace_back(
        key("all"),
        fmt::format("Kolmogorov distance {:.4f} in sqrt(y+ y-), shares below any y within {:.1f}%",
                    channel.all.root, 100 * channel.all.share_error));
  }
  entries.emplace_back("quality", std::string(fit.verdict()));
  return entries;
}

Card fitted_card(const Fit& fit, const Run& run, const std::string& name) {
  Card card;
  card.name = name;
  card.description = fmt::format("Fitted to {} at {:.6g} GeV",
                                 run.design() ? "a CIRCE2 spectrum" : "a beam simulation",
                                 2 * std::sqrt(fit.energy.plus * fit.energy.minus));
  if (const std::vector<std::string> faults = fit.faults(); !faults.empty()) {
    card.note = fmt::format("This is a poor fit: {}.", faults.front());
  } else if (fit.verdict() == "untested") {
    card.note = "This fit is untested: its events were too few to tell a good one from a poor one.";
  }
  if (const auto& design = run.design()) card.polarisation = design->polarisation();
  card.lepton = run.lepton();
  card.energy = fit.energy;
  card.spread = {fit.beam.plus.spread, fit.beam.minus.spread};
  card.components = fit.paper ? paper_components(*fit.paper) : spline_components(fit);
  round_numbers(card);
  return with_layout(with_default_nodes(card), provenance(fit, run));
}

}  // namespace beamgrid::fit
