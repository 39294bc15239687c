#include "tools/jobs/simulate/simulate.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>

#include "beamgrid/error.hpp"
#include "beamgrid/grid.hpp"
#include "formats/text/spell.hpp"
#include "formats/text/warnings.hpp"
#include "tools/jobs/simulate/builtin/engine.hpp"
#include "tools/jobs/simulate/figures.hpp"
#include "tools/jobs/simulate/guineapig/processes.hpp"
#include "tools/jobs/simulate/guineapig/runs.hpp"
#include "tools/physics/collider/collider.hpp"
#include "tools/physics/fit/report.hpp"

namespace beamgrid::simulate {
namespace {

constexpr const char* guineapig_citation =
    "D. Schulte, GuineaPig: PhD thesis, Hamburg, TESLA 1997-08";
/// The share of the progress bar that each engine takes. The fit takes the rest.
constexpr double share_of_guineapig = 0.9;
constexpr double share_of_builtin = 0.6;
/// The share of the particles that may be outside GuineaPig's mesh in one step. At ILC 250 the head
/// of a bunch leaves even a wide mesh, after it has collided.
constexpr double largest_guineapig_miss = 0.1;
/// The same for the built-in engine, whose figure is a mean over the collision.
constexpr double largest_builtin_miss = 0.01;

/// The machine's card without beamstrahlung.
Card bare_card(const Machine& machine) {
  Card card;
  card.source = machine.source;
  card.name = machine.name;
  card.isr = machine.isr;
  card.lepton = machine.lepton;
  card.crossing_angle = machine.crossing_angle;
  for (const Beam beam : {Beam::plus, Beam::minus}) {
    card.energy[beam] = machine.bunch[beam].energy;
    card.spread[beam].sigma = machine.bunch[beam].spread;
  }
  const auto describes = [](const std::string& change) {
    return change.starts_with("description");
  };
  card.description = machine.description;
  if (card.description.empty()) {
    card.description = fmt::format(
        "Simulated from beam parameters at {:.6g} GeV",
        2 * std::sqrt(card.energy.plus * card.energy.minus) * head_on_factor(card.crossing_angle));
  }
  if (!machine.changes.empty() && std::ranges::none_of(machine.changes, describes))
    card.description += fmt::format(", with {}", fmt::join(machine.changes, ", "));
  card.note = machine.note;
  card.citations = machine.citations;
  card.components.emplace_back();
  return with_default_nodes(card);
}

void refuse_helicity(const Machine& machine) {
  if (!machine.isr.helicity) return;
  throw ArgumentError(machine.source +
                      ": helicity = true can't be served for the beam photons that a simulation "
                      "gives, since their polarisation is not known. Simulate without it. Then "
                      "remove the card's components with photons, and add it");
}

Simulation of_muons(const Machine& machine) {
  Simulation result;
  const BeamBeam beams = beam_beam(machine);
  result.luminosity = beams.luminosity;
  result.top_1_percent = chance_of_top(machine, 1);
  const double loss = beams.spent_loss;
  if (loss > 0.1 * std::max(machine.bunch.plus.spread, machine.bunch.minus.spread) && loss > 1e-6) {
    warn(fmt::format(
        "the card leaves out the muons' beamstrahlung, which takes about {:.1g} of their energy: "
        "GuineaPig radiates only as electrons do",
        loss));
  }
  result.card =
      card_text(with_layout(bare_card(machine), record(machine, result), machine.isr_table));
  return result;
}

Engine engine_of(const Request& request) {
  const bool for_guineapig = !request.program.empty() || request.keep;
  if (request.engine == Engine::builtin && for_guineapig) {
    throw ArgumentError(fmt::format("{} is for GuineaPig, and can't go with {}",
                                    spell::parameter(request.keep ? "keep" : "guineapig"),
                                    spell::setting("engine", "builtin")));
  }
  if (request.engine) return *request.engine;
  return for_guineapig || find_program("guinea") ? Engine::guineapig : Engine::builtin;
}

void warn_of_miss(double miss, const char* measure) {
  warn(
      fmt::format("{} {:.0f}% of the particles left the mesh, where they don't collide. Raise "
                  "half_width_y or half_width_x under [simulation], and compare the mean loss",
                  measure, 100 * miss));
}

/// Fits the events, and completes `card` with their components. `share_done` is that of the
/// progress bar.
void fit_card(const Machine& machine, const Request& request, Run& run, Card card,
              double share_done, Simulation& result) {
  fit::FitOptions options;
  options.progress = [&](double share) {
    DeferredSignals::check();
    request.progress(std::lerp(share_done, 1.0, share));
  };
  fit::Fit& fit = result.fit.emplace(fit::fit_run(run, options));
  for (const Beam beam : both_beams)
    fit.beam[beam].state_spread(card.spread[beam], "as the machine has");

  const Card fitted = fit::fitted_card(fit, run, machine.name);
  card.components = fitted.components;
  card.note += (card.note.empty() || fitted.note.empty() ? "" : " ") + fitted.note;
  Provenance provenance = record(machine, result);
  for (auto& entry : fit::provenance(fit, run)) {
    if (entry.first == "program" || entry.first == "files") continue;
    provenance.emplace_back("fit." + entry.first, std::move(entry.second));
  }
  result.card = card_text(with_layout(card, provenance, machine.isr_table));
}

/// Runs `check`, and repeats its warnings in the card's note, so that the grid carries them on.
void with_warnings_noted(Card& card, const std::function<void()>& check) {
  std::vector<std::string> texts;
  {
    const WarningSink sink;
    check();
    texts = sink.texts();
  }
  for (const std::string& text : texts) {
    warn(text);
    card.note += fmt::format("{}In the simulation, {}.", card.note.empty() ? "" : " ", text);
  }
}

Simulation with_guineapig(const Machine& machine, const Request& request, Card card) {
  const Plan plan = make_plan(machine, request.threads);
  const DeferredSignals signals;
  const Runs runs(machine, plan, request.keep, request.seed);
  runs.finish(request.program.empty() ? "guinea" : request.program, request.threads,
              [&](double share) { request.progress(share_of_guineapig * share); });

  FigureMeter meter(machine);
  RunOptions leptons;
  leptons.photons = false;
  double miss = 0;
  for (std::size_t k = 0; k < runs.folders().size(); ++k) {
    const RunSummary summary = runs.summary(k);
    miss = std::max(miss, summary.miss);
    meter.start_run(summary.luminosity[Channel::ee]);
    Run one({runs.folders()[k]}, leptons);
    one.read(Channel::ee, [&](std::span<const Event> events) {
      for (const auto& [energy, weight] : events)
        meter.add(energy.plus / one.energy().plus, energy.minus / one.energy().minus);
    });
  }
  Simulation result;
  meter.finish(result);
  result.method = {Engine::guineapig, runs.summary(0).program, resolution_of(machine, plan),
                   request.seed, plan.sweep ? std::nullopt : std::optional(miss)};
  with_warnings_noted(card, [&] {
    if (!plan.sweep && miss > largest_guineapig_miss) warn_of_miss(miss, "up to");
    // In a sweep most particles are outside by design, so only a low luminosity shows that
    // colliding ones were lost.
    if (!plan.sweep || result.luminosity >= 0.9 * plan.beams.luminosity) return;
    warn(fmt::format(
        "the luminosity is {:.0f}% of that of rigid bunches, so particles may have left the mesh. "
        "Raise half_width_y or half_width_x under [simulation], and compare",
        100 * result.luminosity / plan.beams.luminosity));
  });
  card.citations.emplace_back(guineapig_citation);
  Run run(runs.folders(), {});
  fit_card(machine, request, run, card, share_of_guineapig, result);
  return result;
}

Simulation with_builtin(const Machine& machine, const Request& request, Card card) {
  const BeamBeam beams = beam_beam(machine);
  refuse_the_implausible(machine, beams);
  with_warnings_noted(card, [&] { builtin::check_range(machine, beams); });
  const Resolution resolution = builtin::choose_resolution(machine, beams);
  std::vector<builtin::Tally> runs =
      builtin::collide(machine, resolution, request.seed, request.threads,
                       [&](double share) { request.progress(share_of_builtin * share); });

  FigureMeter meter(machine);
  builtin::Tally all;
  for (builtin::Tally& run : runs) {
    meter.start_run(run.luminosity[Channel::ee]);
    const auto& [plus, minus] = run.events[Channel::ee];
    for (std::size_t k = 0; k < plus.size(); ++k)
      meter.add(plus[k] / card.energy.plus, minus[k] / card.energy.minus);
    all.add(std::move(run));
  }
  Simulation result;
  meter.finish(result);
  const double miss = all.outside / all.leptons;
  result.method = {Engine::builtin, fmt::format("beamgrid {} built-in", version()), resolution,
                   request.seed, miss};
  with_warnings_noted(card, [&] {
    if (miss > largest_builtin_miss) warn_of_miss(miss, "on average");
  });

  const auto arrays = [&](Channel channel) {
    return EventArrays{{all.events[channel].plus, all.events[channel].minus}, std::nullopt};
  };
  Run run = Run::of_arrays(arrays(Channel::ee), card.energy, machine.lepton);
  for (const Channel channel : {Channel::eg, Channel::ge, Channel::gg}) {
    run.add_arrays(channel, arrays(channel), all.luminosity[channel] / all.luminosity[Channel::ee]);
  }
  fit_card(machine, request, run, card, share_of_builtin, result);
  return result;
}

}  // namespace

Simulation simulate(const Machine& machine, const Request& request) {
  const Engine engine = engine_of(request);
  const Card card = bare_card(machine);
  const Collider buildable(card, request.threads);
  if (machine.lepton == pdg::muon) return of_muons(machine);
  refuse_helicity(machine);
  return engine == Engine::builtin ? with_builtin(machine, request, card)
                                   : with_guineapig(machine, request, card);
}

Decks write_decks(const Machine& machine, const Request& request) {
  if (machine.lepton == pdg::muon || request.engine == Engine::builtin) {
    throw ArgumentError(fmt::format("{} no GuineaPig: leave out {}",
                                    machine.lepton == pdg::muon
                                        ? machine.source + " collides muons, whose card needs"
                                        : "the built-in engine needs",
                                    spell::setting("deck_only")));
  }
  refuse_helicity(machine);
  const Plan plan = make_plan(machine, request.threads);
  const Runs runs(machine, plan, request.keep, request.seed);
  runs.write_decks();
  return {resolution_of(machine, plan), runs.folders(), runs.deck(0)};
}

}  // namespace beamgrid::simulate
