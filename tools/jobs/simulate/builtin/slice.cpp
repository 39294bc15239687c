#include "tools/jobs/simulate/builtin/slice.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>

#include "tools/jobs/simulate/builtin/radiation.hpp"

namespace beamgrid::simulate::builtin {
namespace {

/// The electron's reduced Compton wavelength ƛ_e, in metres.
constexpr double compton_length = electron_radius / fine_structure;

/// Fills a slice with Gaussian macro-particles.
///
/// In x they form a Fibonacci lattice in action and phase, since shot noise in the line density
/// would add to the radiation. In y they are random, as GuineaPig's are: that noise seeds the kink
/// instability, and bunches without it would not kink at all.
void load(Slice& slice, const Bunch& bunch, std::size_t count) {
  // Box and Muller's pair of normal numbers is a position and a slope.
  const auto phase_space = [](double action, double turns, double sigma, double beta) {
    const double amplitude = sigma * std::sqrt(-2 * std::log(action));
    const auto phase = static_cast<float>(2 * std::numbers::pi * (turns - std::floor(turns)));
    return std::array{static_cast<float>(amplitude * std::cos(phase)),
                      static_cast<float>(amplitude / beta * std::sin(phase))};
  };
  const auto [first_action, first_turns] = slice.random.take<2>();
  for (std::size_t i = 0; i < count; ++i) {
    const auto n = static_cast<double>(i);
    const auto [x, slope_x] =
        phase_space((n + first_action) / static_cast<double>(count),
                    first_turns + n * std::numbers::phi, bunch.sigma_x, bunch.beta_x);
    const auto [action, turns] = slice.random.take<2>();
    const auto [y, slope_y] = phase_space(action, turns, bunch.sigma_y, bunch.beta_y);
    slice.add_lepton({x, y + static_cast<float>(bunch.waist_shift) * slope_y, slope_x, slope_y}, 1,
                     1);
  }
}

/// Changes the slopes at `s`, and moves each line's origin so that its position at `s` stays.
void deflect(float* __restrict origin, float* __restrict slope, const float* bend,
             std::span<const float> kick, const Step& step) {
  const auto inverse_gamma = static_cast<float>(1 / step.gamma);
  const float s = step.s;
  for (std::size_t i = 0; i < kick.size(); ++i) {
    const float angle = kick[i] * bend[i] * inverse_gamma;
    slope[i] -= angle;
    origin[i] += angle * s;
  }
}

}  // namespace

double Step::upsilon(double fraction, double kick) const {
  return gamma * fraction * compton_length * kick / length;
}

float Slice::kicks_to_next_trial() {
  return static_cast<float>(-std::log(random()) / emission_trials_a_kick);
}

void Slice::add_lepton(const Ray& line, double energy_fraction, int charge) {
  x.push_back(line.x);
  y.push_back(line.y);
  slope_x.push_back(line.slope_x);
  slope_y.push_back(line.slope_y);
  bend.push_back(static_cast<float>(charge / energy_fraction));
  kicks_left.push_back(kicks_to_next_trial());
  fraction.push_back(energy_fraction);
}

void Slice::push(const Step& step, std::span<const float> kick_x, std::span<const float> kick_y) {
  deflect(x.data(), slope_x.data(), bend.data(), kick_x, step);
  deflect(y.data(), slope_y.data(), bend.data(), kick_y, step);
  float* const left = kicks_left.data();
  for (std::size_t i = 0; i < kick_x.size(); ++i) {
    left[i] -= std::sqrt(kick_x[i] * kick_x[i] + kick_y[i] * kick_y[i]);
  }
  for (std::size_t i = 0; i < kick_x.size(); ++i) {
    if (left[i] < 0) radiate(i, step, kick_x[i], kick_y[i]);
  }
}

void Slice::radiate(std::size_t i, const Step& step, float kick_x, float kick_y) {
  // A photon leaves along the lepton's direction in the middle of the step.
  const auto half = static_cast<float>(bend[i] / (2 * step.gamma));
  const Ray line{x[i] - half * kick_x * step.s, y[i] - half * kick_y * step.s,
                 slope_x[i] + half * kick_x, slope_y[i] + half * kick_y};
  const double kick = std::sqrt(kick_x * kick_x + kick_y * kick_y);
  for (; kicks_left[i] < 0; kicks_left[i] += kicks_to_next_trial()) {
    const double taken = fraction[i] * try_emission(step.upsilon(fraction[i], kick), random);
    fraction[i] -= taken;
    if (taken > 0 && step.keeps_photons) photons.push_back({line, taken});
  }
  bend[i] = std::copysign(static_cast<float>(1 / fraction[i]), bend[i]);
}

std::vector<Slice> sliced_bunch(const Bunch& bunch, int slices, int macroparticles,
                                Uniform& seeds) {
  const double dz = thickness(bunch, slices);
  std::vector<Slice> all;
  all.reserve(slices);
  std::size_t loaded = 0;
  for (int k = 0; k < slices; ++k) {
    const double z = (slices / 2.0 - k - 0.5) * dz;
    // The first and the last slice take the tails beyond 3σz.
    const double ahead =
        k + 1 == slices ? 1 : std::erfc((z - dz / 2) / bunch.sigma_z / std::numbers::sqrt2) / 2;
    const auto count = static_cast<std::size_t>(std::lround(ahead * macroparticles)) - loaded;
    load(all.emplace_back(z, static_cast<std::uint64_t>(seeds() * 0x1p52)), bunch, count);
    loaded += count;
  }
  return all;
}

}  // namespace beamgrid::simulate::builtin
