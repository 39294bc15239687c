#include "tools/jobs/simulate/simulate.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numbers>

#include "beamgrid/error.hpp"
#include "formats/text/spell.hpp"
#include "formats/text/warnings.hpp"
#include "tools/jobs/simulate/guineapig/processes.hpp"
#include "tools/physics/collider/collider.hpp"
#include "tools/physics/fit/report.hpp"
#include "tools/physics/numerics/estimate.hpp"

namespace beamgrid::simulate {
namespace {

constexpr const char* guineapig_citation =
    "D. Schulte, GuineaPig: PhD thesis, Hamburg, TESLA 1997-08";
/// The share of the progress bar that the runs take. The fit takes the rest.
constexpr double share_of_runs = 0.9;
/// The share of the particles that may leave the mesh without a warning. At ILC 250 the head of a
/// bunch leaves even a wide mesh, after it has collided.
constexpr double largest_miss = 0.1;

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
  card.description = machine.description;
  if (card.description.empty()) {
    card.description = fmt::format(
        "Simulated from beam parameters at {:.6g} GeV",
        2 * std::sqrt(card.energy.plus * card.energy.minus) * head_on_factor(card.crossing_angle));
  }
  card.note = machine.note;
  card.citations = machine.citations;
  card.components.emplace_back();
  return with_default_nodes(card);
}

/// The chance that the spreads leave a collision with this y+y- above 0.99 of the nominal √s.
double chance_of_top(const Machine& machine, double y_product) {
  const double sigma = quadrature_sum(machine.bunch.plus.spread, machine.bunch.minus.spread);
  const double needed = 0.99 * 0.99 / y_product - 1;
  if (sigma == 0) return needed < 0 ? 1 : 0;
  return std::erfc(needed / sigma / std::numbers::sqrt2) / 2;
}

/// Measures the mean loss and the top 1% on the events, so that the figures don't depend on the
/// fit.
void measure(const Machine& machine, const Runs& runs, Simulation& result) {
  RunOptions options;
  options.photons = false;
  Run run(runs.folders(), options);
  double top = 0;
  PerBeam<double> loss;
  const EventCount count = run.read(Channel::ee, [&](std::span<const Event> events) {
    for (const Event& event : events) {
      const double y_plus = event.energy.plus / run.energy().plus;
      const double y_minus = event.energy.minus / run.energy().minus;
      top += chance_of_top(machine, y_plus * y_minus);
      loss = {loss.plus + (1 - y_plus), loss.minus + (1 - y_minus)};
    }
  });
  const auto events = static_cast<double>(count.events);
  result.top_1_percent = top / events;
  result.mean_loss = {loss.plus / events, loss.minus / events};
}

/// The sign that the mesh was too small, or "".
std::string mesh_fault(const Plan& plan, const Simulation& result) {
  if (!plan.sweep && result.summary.miss > largest_miss) {
    return fmt::format(
        "up to {:.0f}% of the particles left the mesh, where they neither collide nor radiate. "
        "Raise half_width_y or half_width_x under [simulation], and compare the mean loss",
        100 * result.summary.miss);
  }
  // In a sweep most particles are outside by design, so only a low luminosity shows that colliding
  // ones were lost.
  if (plan.sweep && result.luminosity < 0.9 * plan.beams.luminosity) {
    return fmt::format(
        "the luminosity is {:.0f}% of that of rigid bunches, so particles may have left the mesh. "
        "Raise half_width_y or half_width_x under [simulation], and compare",
        100 * result.luminosity / plan.beams.luminosity);
  }
  return "";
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

}  // namespace

Simulation simulate(const Machine& machine, const Request& request) {
  Card card = bare_card(machine);
  const Collider buildable(card, request.threads);
  if (machine.lepton == pdg::muon) return of_muons(machine);
  refuse_helicity(machine);

  Simulation result;
  const Plan plan = make_plan(machine, request.threads);
  result.plan = plan;
  const DeferredSignals signals;
  const Runs runs(machine, plan, request.keep);
  runs.finish(request.program, request.threads,
              [&](double share) { request.progress(share_of_runs * share); });
  result.summary = runs.summary();
  result.luminosity = result.summary.luminosity[Channel::ee];
  if (const std::string warning = mesh_fault(plan, result); !warning.empty()) {
    warn(warning);
    card.note += fmt::format("{}In the simulation, {}.", card.note.empty() ? "" : " ", warning);
  }
  measure(machine, runs, result);

  fit::FitOptions options;
  options.progress = [&](double share) {
    DeferredSignals::check();
    request.progress(std::lerp(share_of_runs, 1.0, share));
  };
  Run run(runs.folders(), {});
  fit::Fit& fit = result.fit.emplace(fit::fit_run(run, options));
  for (const Beam beam : both_beams)
    fit.beam[beam].state_spread(card.spread[beam], "as the machine has");

  const Card fitted = fit::fitted_card(fit, run, machine.name);
  card.components = fitted.components;
  card.note += (card.note.empty() || fitted.note.empty() ? "" : " ") + fitted.note;
  card.citations.emplace_back(guineapig_citation);
  Provenance provenance = record(machine, result);
  for (auto& entry : fit::provenance(fit, run)) {
    if (entry.first == "program" || entry.first == "files") continue;
    provenance.emplace_back("fit." + entry.first, std::move(entry.second));
  }
  result.card = card_text(with_layout(card, provenance, machine.isr_table));
  return result;
}

Decks write_decks(const Machine& machine, const std::filesystem::path& folder, int threads) {
  if (machine.lepton == pdg::muon) {
    throw ArgumentError(
        fmt::format("{} collides muons, whose card needs no GuineaPig: leave out {}",
                    machine.source, spell::setting("deck_only")));
  }
  refuse_helicity(machine);
  const Plan plan = make_plan(machine, threads);
  const Runs runs(machine, plan, folder);
  runs.write_decks();
  return {plan, runs.folders()};
}

}  // namespace beamgrid::simulate
