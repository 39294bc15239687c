#include "tools/jobs/simulate/builtin/engine.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <atomic>
#include <cmath>
#include <thread>

#include "beamgrid/error.hpp"
#include "formats/text/spell.hpp"
#include "formats/text/warnings.hpp"
#include "tools/physics/numerics/estimate.hpp"
#include "tools/physics/numerics/parallel.hpp"

namespace beamgrid::simulate::builtin {
namespace {

/// The range in which the engine agrees with GuineaPig.
constexpr double least_aspect = 10;
constexpr double largest_disruption_x = 0.8;
constexpr double largest_disruption_y = 50;
constexpr double largest_upsilon = 20;
/// The photons that a lepton would radiate classically. Designs reach 4, and time and memory grow
/// with their number.
constexpr double most_photons = 50;

/// Slice i of beam plus meets slice j of beam minus after (i-1, j) and (i, j-1) have met. So the
/// encounters with one i + j share no slice, and may run side by side. `go_on` is asked before each
/// such diagonal.
Tally one_run(const Machine& machine, const Resolution& resolution, std::uint64_t seed, int threads,
              const std::function<bool()>& go_on) {
  const int count = resolution.slices;
  Uniform seeds(seed);
  PerBeam<std::vector<Slice>> bunch;
  for (const Beam beam : both_beams) {
    bunch[beam] = sliced_bunch(machine.bunch[beam], count, resolution.macroparticles, seeds);
  }
  const BeamBeam beams = beam_beam(machine);
  std::vector<Encounter> workers(std::min(threads, count), Encounter(machine, beams, resolution));
  std::vector<Tally> tallies(count);
  for (int diagonal = 0; diagonal < 2 * count - 1 && go_on(); ++diagonal) {
    std::atomic<int> next = std::max(0, diagonal - count + 1);
    parallel_for(workers.size(), threads, [&](std::size_t worker) {
      for (int i = next++; i <= std::min(diagonal, count - 1); i = next++) {
        workers[worker].run({&bunch.plus[i], &bunch.minus[diagonal - i]}, diagonal % 2, tallies[i]);
      }
    });
  }
  Tally sum;
  for (Tally& tally : tallies) sum.add(std::move(tally));
  return sum;
}

}  // namespace

void check_range(const Machine& machine, const BeamBeam& beams) {
  const double aspect =
      extremes(machine, &Bunch::sigma_x).least / extremes(machine, &Bunch::sigma_y).most;
  const std::string remedy = spell::setting("engine", "guineapig");
  if (aspect < least_aspect) {
    throw ArgumentError(fmt::format(
        "{}: the built-in engine needs flat bunches, with sigma_x at least {} times sigma_y, and "
        "these have {:.3g}. GuineaPig simulates round bunches too: give {}",
        machine.source, least_aspect, aspect, remedy));
  }
  const double photons =
      2.12 * fine_structure * electron_radius * extremes(machine, &Bunch::particles).most /
      (extremes(machine, &Bunch::sigma_x).least * quadrature_sum(1, beams.piwinski));
  if (photons > most_photons) {
    throw ArgumentError(
        fmt::format("{}: each lepton would radiate up to {:.3g} photons, and the built-in engine's "
                    "limit is {}. "
                    "Check the units of particles and sigma_x, or give {}",
                    machine.source, photons, most_photons, remedy));
  }
  const auto warn_above = [&](const char* name, double value, double limit, const char* reason) {
    if (value <= limit) return;
    warn(fmt::format(
        "{} is {:.3g}, and the built-in engine's range ends at {}: {}. Check the result with {}",
        name, value, limit, reason, remedy));
  };
  warn_above("the horizontal disruption", beams.disruption_x, largest_disruption_x,
             "the bunches pinch in x, more narrowly than its mesh resolves");
  warn_above("the vertical disruption", beams.disruption_y, largest_disruption_y,
             "the bunches kink out of the fine part of its mesh, by an amount that depends on the "
             "number of macro-particles");
  warn_above("sigma_y over sigma_x, at the ends of the luminous region,",
             hourglass(machine, beams, &Bunch::beta_y) / aspect, 2 / least_aspect,
             "the bunches are not flat there");
  warn_above("Upsilon", beams.upsilon, largest_upsilon, "it leaves out trident pairs");
}

Resolution choose_resolution(const Machine& machine, const BeamBeam& beams) {
  const SimulationChoices& given = machine.simulation;
  const auto count = [](double wanted, int most) {
    return static_cast<int>(std::ceil(std::min<double>(wanted, most) - 1e-9));
  };
  const Extremes sigma_x = extremes(machine, &Bunch::sigma_x);
  const double sigma_z = extremes(machine, &Bunch::sigma_z).most;
  const double disruption = std::max(beams.disruption_x, beams.disruption_y);
  Resolution r;
  // The noise of a run comes from the kink, or in a ring from the few leptons that radiate.
  r.runs = given.runs.value_or(disruption > 30                           ? 16
                               : disruption > 15 || !beams.has_photons() ? 8
                                                                         : 4);
  r.macroparticles = given.macroparticles.value_or(100'000);

  r.half_width_x = given.half_width_x.value_or(4 * hourglass(machine, beams, &Bunch::beta_x) +
                                               beams.disruption_x);
  r.half_width_y = given.half_width_y.value_or(10 * hourglass(machine, beams, &Bunch::beta_y) +
                                               5 * beams.disruption_y);
  constexpr double columns_a_sigma = 8;
  r.cells_x = given.cells_x.value_or(
      count(2 * r.half_width_x * columns_a_sigma * sigma_x.most / sigma_x.least, 1024));
  r.cells_y = given.cells_y.value_or(2 * count(20 + disruption / 3, 256));

  // Slices resolve the oscillations in the other bunch, whose number grows as √D. Under a crossing
  // angle, neighbouring slices are at most 0.6σx apart.
  const double for_the_angle = 6 * beams.theta * sigma_z / (0.6 * sigma_x.least);
  r.slices = given.slices.value_or(
      count(std::max({24.0, 5.3 * std::sqrt(disruption), for_the_angle}), 1000));
  // A step takes at most 0.2 rad of an oscillation, whose wave number is √(0.8 D)/σz, and at most a
  // third of β*.
  const double beta =
      std::min(extremes(machine, &Bunch::beta_x).least, extremes(machine, &Bunch::beta_y).least);
  const double longest_step = std::min(0.2 * sigma_z / std::sqrt(0.8 * disruption), beta / 3);
  r.steps = given.steps.value_or(count(3 * sigma_z / r.slices / longest_step, 100));
  return r;
}

std::vector<Tally> collide(const Machine& machine, const Resolution& resolution, std::uint64_t seed,
                           int threads, const std::function<void(double)>& progress) {
  Uniform seeds(seed);
  std::vector<std::uint64_t> run_seeds(resolution.runs);
  for (std::uint64_t& run_seed : run_seeds) run_seed = static_cast<std::uint64_t>(seeds() * 0x1p52);

  const std::thread::id caller = std::this_thread::get_id();
  std::atomic<bool> stopped = false;
  std::atomic<int> done = 0;
  const auto go_on = [&] {
    const double share = done++ / (resolution.runs * (2.0 * resolution.slices - 1));
    try {
      if (std::this_thread::get_id() == caller) progress(share);
    } catch (...) {
      stopped = true;
      throw;
    }
    return !stopped;
  };
  // The runs go side by side, and threads beyond their number share each run's encounters.
  const int at_once = std::clamp(threads, 1, resolution.runs);
  std::vector<Tally> runs(resolution.runs);
  parallel_for(runs.size(), at_once, [&](std::size_t run) {
    runs[run] = one_run(machine, resolution, run_seeds[run],
                        std::max(1, (threads + at_once - 1) / at_once), go_on);
  });
  return runs;
}

}  // namespace beamgrid::simulate::builtin
