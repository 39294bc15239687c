// A simulation in its card, as text and as JSON.

#include <fmt/format.h>

#include "beamgrid/grid.hpp"
#include "formats/text/warnings.hpp"
#include "tools/jobs/simulate/simulate.hpp"
#include "tools/physics/fit/report.hpp"

namespace beamgrid::simulate {
namespace {

using Numbers = std::vector<std::pair<std::string, double>>;

/// The settings, under their keys in a machine file's [simulation].
Numbers settings_of(const Resolution& r) {
  return {{"runs", r.runs},
          {"macroparticles", r.macroparticles},
          {"cells_x", r.cells_x},
          {"cells_y", r.cells_y},
          {"slices", r.slices},
          {"steps", r.steps},
          {"half_width_x", r.half_width_x},
          {"half_width_y", r.half_width_y}};
}

const char* engine_name(Engine engine) {
  return engine == Engine::builtin ? "builtin" : "guineapig";
}

double both_losses(const Simulation& simulation) {
  return (simulation.mean_loss.plus + simulation.mean_loss.minus) / 2;
}

/// cm⁻² s⁻¹.
std::optional<double> luminosity_of(const Machine& machine, const Simulation& simulation) {
  if (!machine.rate) return std::nullopt;
  return simulation.luminosity * 1e-4 * *machine.rate;
}

Json::Members plan_members(const Machine& machine, const Resolution& resolution) {
  const BeamBeam beams = beam_beam(machine);
  Json::Members settings;
  for (const auto& [key, value] : settings_of(resolution)) settings.emplace_back(key, value);
  return {{"disruption", Json::object({{"x", beams.disruption_x}, {"y", beams.disruption_y}})},
          {"piwinski_angle", beams.piwinski},
          {"upsilon", beams.upsilon},
          {"rigid_luminosity_per_crossing", beams.luminosity * 1e-4},
          {"settings", Json::object(settings)}};
}

Json noise_json(const Machine& machine, const Noise& noise) {
  return Json::object(
      {{"luminosity", machine.rate ? Json(noise.luminosity * 1e-4 * *machine.rate) : Json()},
       {"luminosity_per_crossing", noise.luminosity * 1e-4},
       {"top_1_percent", noise.top_1_percent},
       {"mean_loss", noise.mean_loss}});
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
  if (!machine.changes.empty()) entries.emplace_back("machine.changes", machine.changes);

  if (const auto& method = simulation.method) {
    entries.emplace_back("simulation.engine", engine_name(method->engine));
    entries.emplace_back("simulation.program", method->program);
    entries.emplace_back("simulation.seed", std::to_string(method->seed));
    for (const auto& [key, value] : settings_of(method->resolution))
      add("simulation." + key, value);
  }
  if (const auto luminosity = luminosity_of(machine, simulation)) {
    add("result.luminosity", *luminosity);
  }
  add("result.top_1_percent", simulation.top_1_percent);
  add("result.mean_loss", both_losses(simulation));
  if (const auto& noise = simulation.noise) {
    if (machine.rate)
      add("noise.luminosity", fit::to_digits(noise->luminosity * 1e-4 * *machine.rate, 2));
    add("noise.top_1_percent", fit::to_digits(noise->top_1_percent, 2));
    add("noise.mean_loss", fit::to_digits(noise->mean_loss, 2));
  }
  return entries;
}

std::string text_report(const Machine& machine, const Simulation& simulation) {
  std::string text;
  const auto line = [&text](const char* key, const std::string& value) {
    text += fmt::format("{:<13}{}\n", key, value);
  };
  if (const auto& method = simulation.method) {
    const BeamBeam beams = beam_beam(machine);
    const Resolution& r = method->resolution;
    line(
        "beams",
        fmt::format("disruption {:.2g} in x and {:.3g} in y, Piwinski angle {:.3g}, Upsilon {:.2g}",
                    beams.disruption_x, beams.disruption_y, beams.piwinski, beams.upsilon));
    line("simulation",
         fmt::format("{}: {} x {} macro-particles, {} x {} cells, {} slices, {} steps",
                     method->program, r.runs, r.macroparticles, r.cells_x, r.cells_y, r.slices,
                     r.steps));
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
  if (const auto& noise = simulation.noise) {
    const double loss = both_losses(simulation);
    line("noise",
         fmt::format(
             "{:.2g}% of the luminosity, {:.2f} points in the top 1%, {:.2g}% of the mean loss",
             100 * noise->luminosity / simulation.luminosity, 100 * noise->top_1_percent,
             loss > 0 ? 100 * noise->mean_loss / loss : 0));
  } else if (simulation.method) {
    line("noise", "unknown: it takes two runs to tell");
  }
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
  if (const auto& method = simulation.method) {
    for (auto& member : plan_members(machine, method->resolution))
      members.push_back(std::move(member));
    members.emplace_back("engine", engine_name(method->engine));
    members.emplace_back("guineapig",
                         method->engine == Engine::guineapig ? Json(method->program) : Json());
    members.emplace_back("seed", method->seed);
    members.emplace_back("miss", method->miss ? Json(*method->miss) : Json());
    members.emplace_back("noise",
                         simulation.noise ? noise_json(machine, *simulation.noise) : Json());
  }
  if (simulation.fit) members.emplace_back("fit", fit::json_report(*simulation.fit));
  members.emplace_back("warnings", Json::array_of(warnings_so_far()));
  return Json::object(members);
}

Json json_report(const Machine& machine, const Decks& decks) {
  Json::Members members = plan_members(machine, decks.resolution);
  members.emplace(members.begin(), "name", machine.name);
  members.emplace_back("folders", Json::array_of(decks.folders));
  members.emplace_back("warnings", Json::array_of(warnings_so_far()));
  return Json::object(members);
}

}  // namespace beamgrid::simulate
