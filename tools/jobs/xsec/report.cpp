#include "tools/jobs/xsec/report.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>

#include "formats/card/isr_parameters.hpp"
#include "formats/grid/identity.hpp"
#include "formats/text/spell.hpp"
#include "formats/text/warnings.hpp"
#include "libgrid/internal/grid_data.hpp"
#include "tools/jobs/xsec/warnings.hpp"
#include "tools/physics/luminosity/collision.hpp"

namespace beamgrid::xsec {
namespace {

std::string describe(const Component& component, Beam beam) {
  if (component.particle[beam] == pdg::photon) return "photon";
  return component.delta[beam] ? "delta" : "profile";
}

std::string row(const std::string& label, Estimate sigma, double born) {
  const std::string ratio = born == 0 ? "" : fmt::format("  {:.6g}", sigma.value / born);
  return fmt::format("{:<24}{:>16.9e}{:>10.1e}{}\n", label, sigma.value, sigma.error, ratio);
}

// One curve or row: an effect alone, or all of them.
struct Effect {
  const char* label;
  std::optional<Estimate> sigma;
};

// The effects that these beams have, and then the full result.
std::vector<Effect> effects_of(const Report& report, const Result& result) {
  bool any_spread = !report.request.spread_at(0, report.grid).none();
  for (const double spread : report.request.spreads) any_spread |= spread > 0;
  const Metadata& grid = report.grid;
  std::vector<Effect> effects;
  if (grid.has_isr) effects.push_back({"ISR only", result.isr});
  if (has_beamstrahlung(grid)) effects.push_back({"beamstrahlung only", result.beamstrahlung_only});
  if (any_spread) effects.push_back({"spread only", result.spread_only});
  effects.push_back({"full", result.full});
  std::erase_if(effects, [](const Effect& effect) { return !effect.sigma; });
  return effects;
}

std::string describe(PerBeam<double> polarisation) {
  if (polarisation.plus == 0 && polarisation.minus == 0) return "unpolarised";
  return fmt::format("P- = {:+g}, P+ = {:+g}", polarisation.minus, polarisation.plus);
}

std::string describe_spread(const Report& report) {
  if (!report.request.spreads.empty()) return "one for each energy";
  const double sqrt_s = report.results.front().sqrt_s;
  if (report.grid.folded) return "folded into the grid";
  const BeamSpread spread = report.request.spread_at(0, report.grid);
  if (spread.none()) return "none";
  return fmt::format(
      "{:.3g} (+) and {:.3g} (-) as rms{}, which is {:.4g} MeV in sqrt(s)", rms(spread.beams.plus),
      rms(spread.beams.minus),
      spread.correlation == 0 ? "" : fmt::format(" with the correlation {}", spread.correlation),
      1000 * sqrt_s * spread.of_sqrt_s());
}

constexpr const char* meaning_of_shifts =
    "These are sensitivities to changes of a chosen size, and not uncertainties, so there is no "
    "total";

// How good the grid's ISR is for this process, where users would expect more of it. Or else "".
std::string isr_note(const Report& report) {
  if (has_states(report.grid))
    return "These are leading logarithms: good to tens of per cent far above the W's mass.";
  if (isr_parameters_of(report.grid).model != "ll" || !report.request.own_leptons(report.grid))
    return "";
  return fmt::format(
      "Leading logarithms fold a Born cross section to about 0.5%, or 2% with the return to a "
      "resonance. For 1e-4, give {}.",
      spell::setting("isr", "radiator"));
}

// Variations with the same reason share a line.
std::string left_out_text(const Report& report) {
  const std::vector<LeftOut>& all = report.sensitivities.left_out;
  std::string text;
  for (auto first = all.begin(); first != all.end();) {
    std::vector<std::string> names;
    const std::string& reason = first->reason;
    for (; first != all.end() && first->reason == reason; ++first) names.push_back(first->name);
    text += fmt::format("Left out: {}, since {}.\n", fmt::join(names, ", "), reason);
  }
  return text;
}

Json shifts_of(const Report& report, std::size_t energy) {
  Json::Members members;
  for (const auto& [name, change, results] : report.sensitivities.shifts) {
    const double full = results[energy].full.value;
    members.emplace_back(name, Json::object({{"change", change},
                                             {"full", full},
                                             {"shift", full - report.results[energy].full.value}}));
  }
  return Json::object(members);
}

std::string shifts_text(const Report& report) {
  if (report.sensitivities.shifts.empty()) return left_out_text(report);
  const double full = report.results.front().full.value;
  std::string text =
      fmt::format("\n{:<15}{:<28}{:>12}{:>11}\n", "variation", "change", "shift", "relative");
  for (const auto& [name, change, results] : report.sensitivities.shifts) {
    const double shift = results.front().full.value - full;
    text += fmt::format("{:<15}{:<28}{:>+12.3e}{}\n", name, change, shift,
                        full == 0 ? "" : fmt::format("{:>+10.4f}%", 100 * shift / full));
  }
  return text + left_out_text(report) + meaning_of_shifts + ".\n";
}

Json::Members members_of(const Report& report, std::size_t energy) {
  const Result& result = report.results[energy];
  std::vector<Json> components;
  components.reserve(result.components.size());
  for (const Estimate& term : result.components) {
    components.push_back(Json::object(
        {{"component", components.size()}, {"full", term.value}, {"full_error", term.error}}));
  }
  Json::Members members{{"sqrt_s", result.sqrt_s},
                        {"mu", report.request.mu_is_mass ? Json("shat") : Json(result.mu)},
                        {"born", result.born}};
  const auto add = [&](const std::string& key, std::optional<Estimate> sigma) {
    members.emplace_back(key, sigma ? Json(sigma->value) : Json());
    members.emplace_back(key + "_error", sigma ? Json(sigma->error) : Json());
  };
  add("isr", result.isr);
  add("beamstrahlung_only", result.beamstrahlung_only);
  add("spread_only", result.spread_only);
  add("full", result.full);
  const BeamSpread spread = report.request.spread_at(energy, report.grid);
  const Json widths = Json::object({{"plus", rms(spread.beams.plus)},
                                    {"minus", rms(spread.beams.minus)},
                                    {"correlation", spread.correlation},
                                    {"sqrt_s", result.sqrt_s * spread.of_sqrt_s()}});
  members.insert(members.end(), {{"spread", report.grid.folded ? Json() : widths},
                                 {"quadrature_error", result.quadrature_error},
                                 {"converged", result.converged()},
                                 {"components", Json::array(components)}});
  if (!report.sensitivities.shifts.empty())
    members.emplace_back("variations", shifts_of(report, energy));
  return members;
}

bool spans_decades(const std::vector<plot::Series>& curves, double factor) {
  double least = HUGE_VAL;
  double most = 0;
  for (const plot::Series& curve : curves) {
    for (const double y : curve.y) {
      if (std::isnan(y)) continue;
      least = std::min(least, y);
      most = std::max(most, y);
    }
  }
  return least > 0 && most > factor * least;
}

}  // namespace

Report report_of(const Grid& grid, const Process& process, const Request& request) {
  Report report{grid, grid.metadata(), process, request, cross_sections(grid, process, request)};
  warn_of_results(report.grid, process, request, report.results);
  return report;
}

std::string conditions(const Report& report) {
  std::string text =
      fmt::format("Grid: {}\nISR: {}\n", identity_line(report.source), report.grid.isr);
  if (const std::string note = isr_note(report); !note.empty()) text += note + '\n';
  text += fmt::format("Polarisation: {}\nEnergy spread: {}\n",
                      describe(report.request.polarisation), describe_spread(report));
  if (report.results.size() > 1 && !report.sensitivities.shifts.empty()) {
    for (const Sensitivity& sensitivity : report.sensitivities.shifts)
      text += fmt::format("shift_{}: {}\n", sensitivity.name, sensitivity.change);
    text += fmt::format("{}.\n", meaning_of_shifts);
  }
  if (report.results.size() > 1) text += left_out_text(report);
  for (const std::string& reading : report.process.readings) text += reading + '\n';
  return text;
}

std::string to_text(const Report& report, bool components) {
  const Metadata& grid = report.grid;
  const Result& result = report.results.front();
  std::string text =
      fmt::format("{} with {}: sqrt(s) = {:.9g} GeV, mu = {}, masses from {:.9g} GeV\n",
                  report.process.name, grid.name, result.sqrt_s,
                  report.request.mu_is_mass ? "sqrt(shat)" : fmt::format("{:.9g} GeV", result.mu),
                  report.request.cut(report.process));
  text += conditions(report);
  // Born is σ for two leptons with all the energy, so a ratio to it means nothing for other
  // partons.
  const double born = report.request.own_leptons(grid) ? result.born : 0;
  const std::string& unit = report.process.unit;
  text += fmt::format("\n{:>40}{:>10}{}\n", unit.empty() ? "sigma" : "sigma [" + unit + "]",
                      "error", born == 0 ? "" : "  over Born");
  text += fmt::format("{:<24}{:>16.9e}\n", "Born", result.born);
  for (const Effect& effect : effects_of(report, result)) {
    text += row(effect.label, effect.sigma.value_or(Estimate{}), born);
  }
  for (std::size_t n = 0; components && n < result.components.size(); ++n) {
    const Component& component = grid.components[n];
    text += row(fmt::format("{:>4} {}, {}", n, describe(component, Beam::plus),
                            describe(component, Beam::minus)),
                result.components[n], born);
  }
  return text + shifts_text(report);
}

std::string to_csv(const Report& report) {
  std::string text = "sqrt_s,mu,born,isr,isr_error,full,full_error";
  for (std::size_t n = 0; n < report.grid.components.size(); ++n) {
    text += fmt::format(",component_{0},component_{0}_error", n);
  }
  text +=
      ",beamstrahlung_only,beamstrahlung_only_error,spread_only,spread_only_error,pol_minus,pol_"
      "plus";
  for (const Sensitivity& sensitivity : report.sensitivities.shifts)
    text += ",shift_" + sensitivity.name;
  const auto add = [&](std::optional<Estimate> sigma) {
    text += sigma ? fmt::format(",{},{:.2g}", sigma->value, sigma->error) : ",nan,nan";
  };
  for (std::size_t k = 0; k < report.results.size(); ++k) {
    const Result& r = report.results[k];
    text += fmt::format("\n{},{},{}", r.sqrt_s, report.request.mu_is_mass ? std::nan("") : r.mu,
                        r.born);
    add(r.isr);
    add(r.full);
    std::for_each(r.components.begin(), r.components.end(), add);
    add(r.beamstrahlung_only);
    add(r.spread_only);
    text +=
        fmt::format(",{},{}", report.request.polarisation.minus, report.request.polarisation.plus);
    for (const Sensitivity& sensitivity : report.sensitivities.shifts)
      text += fmt::format(",{}", sensitivity.results[k].full.value - r.full.value);
  }
  return text + '\n';
}

Json to_json(const Report& report) {
  const Request& request = report.request;
  std::vector<Json> pairs;
  for (const PerBeam<int> pair : request.pairs())
    pairs.push_back(Json::array({pair.plus, pair.minus}));
  const std::string note = isr_note(report);
  Json::Members members = identity_members(report.source);
  members.insert(members.end(),
                 {{"isr_model", report.grid.isr},
                  {"isr_note", note.empty() ? Json() : Json(note)},
                  {"process", report.process.name},
                  {"unit", report.process.unit.empty() ? Json() : Json(report.process.unit)},
                  {"partons", pairs.size() == 1 ? pairs.front() : Json::array(pairs)},
                  {"min_mass", request.min_masses.empty() ? Json(request.cut(report.process))
                                                          : Json::array_of(request.min_masses)},
                  {"polarisation", Json::object({{"minus", request.polarisation.minus},
                                                 {"plus", request.polarisation.plus}})},
                  {"read_as", Json::array_of(report.process.readings)},
                  {"warnings", Json::array_of(warnings_so_far())}});
  if (!report.sensitivities.shifts.empty())
    members.emplace_back("variations_note", meaning_of_shifts);
  Json::Members left_out;
  for (const auto& [name, reason] : report.sensitivities.left_out)
    left_out.emplace_back(name, reason);
  if (!left_out.empty() || !report.sensitivities.shifts.empty())
    members.emplace_back("variations_left_out", Json::object(left_out));
  if (report.results.size() == 1) {
    for (auto& member : members_of(report, 0)) members.push_back(std::move(member));
  } else {
    std::vector<Json> scan;
    scan.reserve(report.results.size());
    for (std::size_t k = 0; k < report.results.size(); ++k)
      scan.push_back(Json::object(members_of(report, k)));
    members.emplace_back("scan", Json::array(scan));
  }
  return Json::object(members);
}

plot::Figure to_figure(const Report& report) {
  std::vector<Result> results = report.results;
  std::sort(results.begin(), results.end(),
            [](const Result& a, const Result& b) { return a.sqrt_s < b.sqrt_s; });
  plot::Figure figure;
  plot::Panel& panel = figure.panels.emplace_back();
  panel.series.push_back({.label = "Born", .colour = plot::black, .dash = 1});
  for (const Result& result : results) {
    // The full result is drawn first, so that the dashes show where curves coincide.
    std::vector<Effect> effects = effects_of(report, result);
    std::rotate(effects.begin(), effects.end() - 1, effects.end());
    panel.series.resize(effects.size() + 1);
    panel.ratio.series.resize(effects.size());
    panel.series[0].x.push_back(result.sqrt_s);
    panel.series[0].y.push_back(result.born);
    for (std::size_t k = 0; k < effects.size(); ++k) {
      const double sigma = effects[k].sigma.value_or(Estimate{}).value;
      panel.series[k + 1].label = effects[k].label;
      panel.series[k + 1].y.push_back(sigma);
      panel.ratio.series[k].y.push_back(result.born == 0 ? std::nan("") : sigma / result.born);
      for (plot::Series* series : {&panel.series[k + 1], &panel.ratio.series[k]}) {
        series->x.push_back(result.sqrt_s);
        series->colour = static_cast<int>(k);
        series->dash = k == 0 ? 0 : static_cast<int>(k) + 1;
      }
    }
  }
  const std::string& unit = report.process.unit;
  const std::string& name = report.process.name;
  panel.title =
      plot::verbatim(fmt::format("{} with {}, {}", name.size() > 25 ? "σ" : name, report.grid.name,
                                 describe(report.request.polarisation)));
  panel.x.label = "√s [GeV]";
  panel.y.label = unit.empty() ? "σ" : "σ [" + unit + "]";
  panel.y.log = spans_decades({panel.series.front()}, 1e3);
  panel.ratio.y.label = "over Born";
  panel.ratio.y.log = spans_decades(panel.ratio.series, 20);
  return figure;
}

}  // namespace beamgrid::xsec
