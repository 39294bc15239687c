// A simulation in its card, as text and as JSON.

#include <fmt/format.h>

#include <algorithm>

#include "beamgrid/grid.hpp"
#include "formats/text/warnings.hpp"
#include "tools/jobs/simulate/simulate.hpp"
#include "tools/physics/fit/report.hpp"

namespace beamgrid::simulate {
namespace {

using Numbers = std::vector<std::pair<std::string, double>>;

/// The plan's settings, under their keys in a machine file's [simulation].
Numbers settings_of(const Machine& machine, const Plan& plan) {
  const guineapig::Settings& s = plan.settings;
  const auto& [plus, minus] = machine.bunch;
  return {{"runs", plan.runs},
          {"macroparticles", s.macroparticles},
          {"cells_x", s.cells_x},
          {"cells_y", s.cells_y},
          {"slices", s.slices},
          {"steps", s.steps},
          {"half_width_x", s.cut_x / std::max(plus.sigma_x, minus.sigma_x)},
          {"half_width_y", s.cut_y / std::max(plus.sigma_y, minus.sigma_y)}};
}

/// cm⁻² s⁻¹.
std::optional<double> luminosity_of(const Machine& machine, const Simulation& simulation) {
  if (!machine.rate) return std::nullopt;
  return simulation.luminosity * 1e-4 * *machine.rate;
}

Json::Members plan_members(const Machine& machine, const Plan& plan) {
  Json::Members settings;
  for (const auto& [key, value] : settings_of(machine, plan)) settings.emplace_back(key, value);
  return {{"disruption",
           Json::object({{"x", plan.beams.disruption_x}, {"y", plan.beams.disruption_y}})},
          {"piwinski_angle", plan.beams.piwinski},
          {"upsilon", plan.beams.upsilon},
          {"rigid_luminosity_per_crossing", plan.beams.luminosity * 1e-4},
          {"settings", Json::object(settings)}};
}

}  // namespace

Provenance record(const Machine& machine, const Simulation& simulation) {
  Provenance entries{{"program", fmt::format("beamgrid {} simulate", version())}};
  const auto add = [&entries](const std::string& key, double value) {
    entries.emplace_back(key, fit::to_digits(value, 6));
  };
  constexpr std::pair<const char*, double Bunch::*> members[] = {
      {"particles", &Bunch::particles},    {"beta_x", &Bunch::beta_x},
      {"beta_y", &Bunch::beta_y},          {"sigma_x", &Bunch::sigma_x},
      {"sigma_y", &Bunch::sigma_y},        {"sigma_z", &Bunch::sigma_z},
      {"waist_shift", &Bunch::waist_shift}};
  for (const auto& [name, member] : members) {
    const std::string key = fmt::format("machine.{}", name);
    const double plus = machine.bunch.plus.*member;
    const double minus = machine.bunch.minus.*member;
    add(plus == minus ? key : key + ".plus", plus);
    if (plus != minus) add(key + ".minus", minus);
  }
  add("machine.crossing_angle", machine.crossing_angle);
  entries.emplace_back("machine.crab_crossing", machine.crab_crossing ? "true" : "false");
  if (machine.rate) add("machine.rate", *machine.rate);

  if (simulation.plan) {
    entries.emplace_back("simulation.program", simulation.summary.program);
    for (const auto& [key, value] : settings_of(machine, *simulation.plan)) {
      add("simulation." + key, value);
    }
  }
  if (const auto luminosity = luminosity_of(machine, simulation)) {
    add("result.luminosity", *luminosity);
  }
  add("result.top_1_percent", simulation.top_1_percent);
  add("result.mean_loss", (simulation.mean_loss.plus + simulation.mean_loss.minus) / 2);
  return entries;
}

std::string text_report(const Machine& machine, const Simulation& simulation) {
  std::string text;
  const auto line = [&text](const char* key, const std::string& value) {
    text += fmt::format("{:<13}{}\n", key, value);
  };
  if (const auto& plan = simulation.plan) {
    const guineapig::Settings& s = plan->settings;
    line("beams", fmt::format("disruption {:.2g} in x and {:.3g} in y, Piwinski angle {:.3g}, "
                              "Upsilon {:.2g}",
                              plan->beams.disruption_x, plan->beams.disruption_y,
                              plan->beams.piwinski, plan->beams.upsilon));
    line("simulation",
         fmt::format("{}: {} x {} macro-particles, {} x {} cells, {} slices, {} steps",
                     simulation.summary.program, plan->runs, s.macroparticles, s.cells_x, s.cells_y,
                     s.slices, s.steps));
  } else {
    line("simulation", "none: the card of a muon collider holds its energy spread alone");
  }
  const auto luminosity = luminosity_of(machine, simulation);
  line("luminosity", luminosity ? fmt::format("{:.3g} /cm2/s", *luminosity)
                                : fmt::format("{:.3g} /cm2 a crossing (give `rate` for a second's)",
                                              simulation.luminosity * 1e-4));
  line("top 1%", fmt::format("{:.1f}% of the luminosity", 100 * simulation.top_1_percent));
  line("mean loss", fmt::format("{:.3g}% in beam +, {:.3g}% in beam -",
                                100 * simulation.mean_loss.plus, 100 * simulation.mean_loss.minus));
  return simulation.fit ? text + "\n" + fit::text_report(*simulation.fit) : text;
}

Json json_report(const Machine& machine, const Simulation& simulation) {
  const auto luminosity = luminosity_of(machine, simulation);
  Json::Members members{{"name", machine.name},
                        {"luminosity", luminosity ? Json(*luminosity) : Json()},
                        {"luminosity_per_crossing", simulation.luminosity * 1e-4},
                        {"top_1_percent", simulation.top_1_percent},
                        {"mean_loss", Json::object({{"plus", simulation.mean_loss.plus},
                                                    {"minus", simulation.mean_loss.minus}})}};
  if (const auto& plan = simulation.plan) {
    for (auto& member : plan_members(machine, *plan)) members.push_back(std::move(member));
    members.emplace_back("guineapig", simulation.summary.program);
    members.emplace_back("miss", plan->sweep ? Json() : Json(simulation.summary.miss));
  }
  if (simulation.fit) members.emplace_back("fit", fit::json_report(*simulation.fit));
  members.emplace_back("warnings", Json::array_of(warnings_so_far()));
  return Json::object(members);
}

Json json_report(const Machine& machine, const Decks& decks) {
  Json::Members members = plan_members(machine, decks.plan);
  members.emplace(members.begin(), "name", machine.name);
  members.emplace_back("folders", Json::array_of(decks.folders));
  members.emplace_back("warnings", Json::array_of(warnings_so_far()));
  return Json::object(members);
}

}  // namespace beamgrid::simulate
