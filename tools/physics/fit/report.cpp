#include "tools/physics/fit/report.hpp"

#include <fmt/format.h>

#include <cmath>
#include <filesystem>
#include "beamgrid/grid.hpp"
#include "formats/machine/machine.hpp"
#include "formats/text/fields.hpp"
#include "formats/text/warnings.hpp"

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

const char* kind_of(const Spread& spread) {
  if (spread.none()) return "none";
  return spread.factor.empty() ? "Gaussian" : "tabulated";
}

std::string text(const Estimate& estimate) {
  return fmt::format("{:.6g} ± {:.2g}", estimate.value, estimate.error);
}

std::string goodness_row(const char* label, const Goodness& goodness) {
  return fmt::format("  {:<10}{:>10.0f}{:>9.4f}{:>9.4f}{:>10.4f}{:>8.1f}%{:>10.0f} / {}\n", label,
                     goodness.events, goodness.beam.minus, goodness.beam.plus, goodness.root,
                     100 * goodness.share_error, goodness.chi2, goodness.cells);
}

std::string channel_text(const ChannelFit& channel) {
  const char* rows = channel.count.binned()   ? "filled bins"
                     : channel.count.weighted ? "weighted events"
                                              : "events";
  std::string out = fmt::format("{}: {} {}, {} components", name_of(channel.data.channel),
                                channel.count.events, rows, channel.model.components.size());
  if (channel.data.channel != Channel::ee) {
    out += fmt::format(", {:.5g} of the {} luminosity", channel.luminosity,
                       channel.data.leading ? "largest" : "ee");
  }
  if (channel.count.pair_produced > 0) {
    out += fmt::format("; {} pair-produced rows left out", channel.count.pair_produced);
  }
  return out + "\n                events    D(y-)    D(y+)  D(√y+y-)    tails        χ² / cells\n" +
         goodness_row("held out", channel.held_out) + goodness_row("all", channel.all) + "\n";
}

std::string beam_text(const Fit& fit, Beam side) {
  if (!fit.has_leptons()) return "";
  const BeamFit& beam = fit.beam[side];
  std::string out =
      fmt::format("beam {}: {} GeV\n  mean loss  {} (events: {:.6g})\n  spread     {}",
                  side == Beam::plus ? "plus" : "minus", fit.energy[side], text(beam.mean_loss),
                  fit.channels.front().data.fine.moments[side].mean_loss, kind_of(beam.spread));
  if (beam.spread.none()) return out + "\n";
  if (beam.rms.error == 0)
    return out + fmt::format(", {:.6g} {}\n", beam.rms.value, beam.spread_source);
  return out + fmt::format(", {} around {:.6g}\n", text(beam.rms), mean_factor(beam.spread));
}

std::string paper_text(const PaperTable& table) {
  std::string out = fmt::format("\nform {}: f = f_hat*exp(p*(1-y) + q*{})\n", name_of(table.form),
                                second_term(table.form));
  out += fmt::format("  {:<5}{:<23}{:<23}{:<23}{}\n", "", "f_hat", "p", "q", "integral");
  out += fmt::format("  {:<5}{}\n", "11", text(table.f_hat_11));
  for (const PaperRow& row : table.rows) {
    out += fmt::format("  {:<5}{:<23}{:<23}{:<23}{}\n", row.name, text(row.f_hat), text(row.p),
                       text(row.q), text(row.integral));
  }
  out += fmt::format("unitarity: the sum is {:.6f}\n± symmetry: {}\n", table.sum,
                     table.symmetric() ? "holds" : "broken");
  for (const auto& [name, pull] : table.asymmetries) {
    out += fmt::format("  {:<24}{:+.1f} σ\n", name, pull);
  }
  return out;
}

Json json(const Estimate& estimate) {
  return Json::object({{"value", estimate.value}, {"error", estimate.error}});
}

/// Null where nothing failed only because nothing could.
Json passed(bool faultless, bool tested) {
  return faultless && !tested ? Json() : Json(faultless);
}

Json json(const Goodness& goodness, const ChannelFit& channel) {
  return Json::object(
      {{"events", goodness.events},
       {"kolmogorov_minus", goodness.beam.minus},
       {"kolmogorov_plus", goodness.beam.plus},
       {"kolmogorov_root", goodness.root},
       {"share_error", goodness.share_error},
       {"chi2", goodness.chi2},
       {"cells", goodness.cells},
       {"passed", passed(goodness.faults(channel.data.channel).empty(), channel.tested())}});
}

Json json(const ChannelFit& channel) {
  std::vector<double> weights;
  for (const ModelComponent& component : channel.model.components) {
    weights.push_back(channel.luminosity * channel.model.share(component));
  }
  return Json::object({{"events", channel.count.events},
                       {"pair_produced", channel.count.pair_produced},
                       {"luminosity", channel.luminosity},
                       {"weights", Json::array_of(weights)},
                       {"held_out", json(channel.held_out, channel)},
                       {"all", json(channel.all, channel)}});
}

Json json(const Fit& fit, Beam side) {
  if (!fit.has_leptons()) return Json::object({{"energy", fit.energy[side]}});
  const BeamFit& beam = fit.beam[side];
  return Json::object(
      {{"energy", fit.energy[side]},
       {"mean_loss", json(beam.mean_loss)},
       {"mean_loss_of_events", fit.channels.front().data.fine.moments[side].mean_loss},
       {"spread", json(beam.rms)},
       {"spread_kind", lower_case(kind_of(beam.spread))},
       {"spread_centre", mean_factor(beam.spread)}});
}

Json json(const PaperTable& table) {
  Json::Members rows{{"11", Json::object({{"f_hat", json(table.f_hat_11)}})}};
  for (const PaperRow& row : table.rows) {
    rows.emplace_back(row.name, Json::object({{"f_hat", json(row.f_hat)},
                                              {"p", json(row.p)},
                                              {"q", json(row.q)},
                                              {"integral", json(row.integral)}}));
  }
  return Json::object(
      {{"form", std::string(name_of(table.form))},
       {"parameters", Json::object(rows)},
       {"sum", table.sum},
       {"unitary", table.unitary()},
       {"asymmetries", Json::object({table.asymmetries.begin(), table.asymmetries.end()})},
       {"symmetric", table.symmetric()}});
}

}  // namespace

std::string text_report(const Fit& fit) {
  std::string out;
  for (const ChannelFit& channel : fit.channels) out += channel_text(channel);
  out += beam_text(fit, Beam::minus) + beam_text(fit, Beam::plus);
  if (fit.paper) out += paper_text(*fit.paper);
  const std::vector<std::string> faults = fit.faults();
  out += fmt::format("\nThe fit is {}{}\n", fit.verdict(), faults.empty() ? '.' : ':');
  for (const std::string& fault : faults) out += fmt::format("  {}\n", fault);
  for (const std::string& remark : fit.remarks()) out += fmt::format("  {}\n", remark);
  return out;
}

Json json_report(const Fit& fit) {
  Json::Members channels;
  for (const ChannelFit& channel : fit.channels) {
    channels.emplace_back(name_of(channel.data.channel), json(channel));
  }
  Json::Members members{
      {"model", fit.paper ? "paper" : "spline"},
      {"passed", passed(fit.faults().empty(), fit.verdict() != "untested")},
      {"verdict", std::string(fit.verdict())},
      {"faults", Json::array_of(fit.faults())},
      {"remarks", Json::array_of(fit.remarks())},
      {"warnings", Json::array_of(warnings_so_far())},
      {"beams", Json::object({{"minus", json(fit, Beam::minus)}, {"plus", json(fit, Beam::plus)}})},
      {"channels", Json::object(channels)}};
  if (fit.paper) members.emplace_back("paper", json(*fit.paper));
  return Json::object(members);
}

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
  card.isr.alpha = 1 / 137.035999;
  round_numbers(card);
  return with_layout(with_default_nodes(card), provenance(fit, run), real_photon_isr);
}

}  // namespace beamgrid::fit
