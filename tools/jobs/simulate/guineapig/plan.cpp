#include "tools/jobs/simulate/guineapig/plan.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <numbers>

#include "tools/physics/numerics/estimate.hpp"
#include "tools/physics/numerics/uniform.hpp"

namespace beamgrid::simulate {
namespace {

using guineapig::Settings;

/// Up to this Piwinski angle, a mesh that holds the whole tilted bunches is the cheaper way.
constexpr double largest_tilt = 2;
/// Up to this ratio of the bunch lengths, the shorter bunch has particles in every slice.
constexpr double largest_length_ratio = 1.1;

constexpr int most_runs = 32;
/// Above this vertical disruption the kink instability sets in, differently in each run.
constexpr double kink_disruption = 30;
constexpr int default_macroparticles = 100'000;
/// The events written for each macro-particle, at the luminosity of rigid bunches. More events
/// would only repeat the macro-particles' energies.
constexpr double events_a_macroparticle = 2;
/// The colliding pairs of macro-particles sampled for each event, so that few events repeat a pair.
constexpr double pairs_an_event = 10;

/// GuineaPig's own Fourier transform needs a power of two, and FFTW is fastest on one.
int cells(double cut, double cell) {
  // A cell may be this much wider than asked, where that halves the mesh.
  constexpr double slack = 1.2;
  const double wanted = std::clamp(2 * cut / (slack * cell), 16.0, 1024.0);
  return static_cast<int>(std::bit_ceil(static_cast<unsigned>(std::ceil(wanted))));
}

int rounded_up(double count, double low, double high) {
  return static_cast<int>(std::ceil(std::clamp(count, low, high) - 1e-9));
}

/// Slices resolve the shorter bunch, and each oscillation in the other beam's field, whose number
/// grows as √D. GuineaPig records a step's collisions before that step's radiation, so the steps
/// must be short against the length over which a particle radiates.
void choose_slices(const Machine& machine, Plan& plan) {
  Settings& s = plan.settings;
  const Extremes sigma_z = extremes(machine, &Bunch::sigma_z);
  const double disruption = std::max(plan.beams.disruption_x, plan.beams.disruption_y);
  s.cut_z = 3 * sigma_z.most;
  const double for_one_bunch = std::max(plan.sweep ? 16.0 : 24.0, 5.3 * std::sqrt(disruption));
  const double for_both = for_one_bunch * std::max(1.0, sigma_z.most / sigma_z.least / 1.5);
  // Two slices pass at a fixed distance in x, which grows by θΔz from one pair to the next. At 2σx
  // the sum over these distances misses the integral by 1e-4, and at 4σx by 17%.
  const double for_the_angle =
      plan.beams.theta * s.cut_z / extremes(machine, &Bunch::sigma_x).least;
  s.slices = machine.simulation.slices.value_or(
      rounded_up(std::max(std::min(for_both, 128.0), for_the_angle), 0, 1000));
  const double slice = 2 * s.cut_z / s.slices;
  const double radiating_length = sigma_z.least / quadrature_sum(1, plan.beams.piwinski);
  const double step = radiating_length / (plan.sweep ? 8 : 20);
  s.steps = machine.simulation.steps.value_or(rounded_up(slice / step, 2, 1000));
}

/// The mesh holds the bunches where they meet, widened by the hourglass effect and by their pinch.
void choose_mesh(const Machine& machine, Plan& plan) {
  Settings& s = plan.settings;
  const BeamBeam& beams = plan.beams;
  const Extremes sigma_x = extremes(machine, &Bunch::sigma_x);
  const Extremes sigma_y = extremes(machine, &Bunch::sigma_y);
  double x = 3.5 * hourglass(machine, beams, &Bunch::beta_x) + 0.5 * beams.disruption_x;
  double y = 3.5 * hourglass(machine, beams, &Bunch::beta_y) + 0.5 * beams.disruption_y;
  if (plan.sweep) {
    // A bunch still radiates in the other's field many σx before they meet.
    x += std::min(12.5, 2 * beams.piwinski);
    y += 3;
  } else {
    x += 3 * beams.piwinski;
  }
  s.cut_x = machine.simulation.half_width_x.value_or(x) * sigma_x.most;
  s.cut_y = machine.simulation.half_width_y.value_or(y) * sigma_y.most;
  // Head-on, the loss goes as 1/σx², and the pinch halves σy. In a sweep it goes as 1/σx.
  const double cells_a_sigma = plan.sweep ? 4 : 8;
  s.cells_x = machine.simulation.cells_x.value_or(cells(s.cut_x, sigma_x.least / cells_a_sigma));
  const double cell_y = sigma_y.least / cells_a_sigma;
  s.cells_y = machine.simulation.cells_y.value_or(cells(s.cut_y, cell_y));
  // Cells gained by rounding up to a power of two make the mesh taller, which kinking bunches need.
  if (!machine.simulation.half_width_y) {
    s.cut_y = std::max(s.cut_y, cells(s.cut_y, cell_y) * cell_y / 2);
  }
}

void choose_events(const Machine& machine, Plan& plan) {
  Settings& s = plan.settings;
  s.macroparticles = machine.simulation.macroparticles.value_or(default_macroparticles);
  s.photons = plan.beams.has_photons();
  s.coherent_pairs = plan.beams.has_pairs();
  const double events = events_a_macroparticle * s.macroparticles;
  s.events_per_luminosity = events / plan.beams.luminosity;
  // The pinch may raise the luminosity several times. GuineaPig thins out events past this number.
  s.most_events = static_cast<int>(3 * events);
  // Two macro-particles in one cell for one step stand for this luminosity.
  const double cell = 4 * s.cut_x * s.cut_y / s.cells_x / s.cells_y;
  const double of_a_pair = machine.bunch.plus.particles * machine.bunch.minus.particles /
                           std::pow(s.macroparticles, 2) / (cell * s.steps);
  s.sampled_share = std::min(1.0, std::sqrt(pairs_an_event * of_a_pair * s.events_per_luminosity));
}

/// Two runs give the mean loss to 1%, which is enough for a ring, whose spread is far larger.
int fewest_runs(const Plan& plan) {
  if (plan.beams.disruption_y > kink_disruption) return 8;
  return plan.settings.photons ? 4 : 2;
}

}  // namespace

Plan make_plan(const Machine& machine, int threads) {
  Plan plan{.beams = beam_beam(machine), .settings = {}};
  refuse_the_implausible(machine, plan.beams);
  Settings& s = plan.settings;
  plan.sweep = plan.beams.piwinski > largest_tilt;
  const Extremes sigma_z = extremes(machine, &Bunch::sigma_z);
  const bool unequal = sigma_z.most > largest_length_ratio * sigma_z.least;
  s.load_beams = plan.sweep || unequal;
  s.tilt = plan.sweep ? 0 : plan.beams.theta;
  choose_slices(machine, plan);
  choose_mesh(machine, plan);
  choose_events(machine, plan);
  plan.runs = machine.simulation.runs.value_or(std::clamp(threads, fewest_runs(plan), most_runs));
  const double passes = 1.0 * s.slices * s.steps;
  plan.seconds = passes * (1e-7 * s.slices * s.cells_x * s.cells_y + 1e-6 * s.macroparticles);
  return plan;
}

Resolution resolution_of(const Machine& machine, const Plan& plan) {
  const Settings& s = plan.settings;
  return {plan.runs,
          s.macroparticles,
          s.cells_x,
          s.cells_y,
          s.slices,
          s.steps,
          s.cut_x / extremes(machine, &Bunch::sigma_x).most,
          s.cut_y / extremes(machine, &Bunch::sigma_y).most};
}

std::vector<guineapig::Particle> draw_bunch(const Machine& machine, const Plan& plan, Beam beam,
                                            int seed) {
  const Bunch& bunch = machine.bunch[beam];
  const Settings& s = plan.settings;
  Uniform uniform(2 * static_cast<std::uint64_t>(seed) + (beam == Beam::plus ? 1 : 0));
  const auto normal = [&uniform] {
    const auto [u, v] = uniform.take<2>();
    return std::sqrt(-2 * std::log(u)) * std::cos(2 * std::numbers::pi * v);
  };
  // Each beam measures angles from its own direction, so two equal angles make the beams cross.
  const double angle = plan.sweep ? plan.beams.theta : 0;
  const double slice = 2 * s.cut_z / s.slices;

  std::vector<guineapig::Particle> particles;
  for (int k = 0; k < s.slices; ++k) {
    // GuineaPig moves a slice as one. A particle off its centre would start displaced by its angle.
    const double z = (k + 0.5) * slice - s.cut_z;
    const double share =
        k + 1 == s.slices ? 1
                          : std::erfc(-(z + slice / 2) / bunch.sigma_z / std::numbers::sqrt2) / 2;
    // Against an empty slice GuineaPig++ keeps the field of the last full one.
    particles.push_back({0, 0, z, angle, 0});
    while (static_cast<double>(particles.size()) < share * s.macroparticles) {
      particles.push_back({bunch.sigma_x * normal(), bunch.sigma_y * normal(), z,
                           angle + bunch.sigma_x / bunch.beta_x * normal(),
                           bunch.sigma_y / bunch.beta_y * normal()});
    }
  }
  return particles;
}

}  // namespace beamgrid::simulate
