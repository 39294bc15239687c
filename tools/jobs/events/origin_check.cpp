#include "tools/jobs/events/origin_check.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "beamgrid/sampling.hpp"
#include "formats/text/warnings.hpp"
#include "tools/physics/luminosity/collision.hpp"
#include "tools/physics/luminosity/mass_spectrum.hpp"

namespace beamgrid {

// The peak is that at x = 1 or, in a folded grid, the upper half of the energy spread.
OriginCheck::OriginCheck(const Grid& grid, double resolution)
    : grid_(grid),
      edges_{-0.01, grid.metadata().folded ? 0 : -std::max(5e-5, resolution),
             -std::max(1e-7, resolution)} {}

void OriginCheck::add(double tau, double weight, double mu) {
  const double lambda = std::log(tau) + folding_shift(grid_.metadata());
  if (lambda < edges_[0]) return;
  for (std::size_t k = 0; k < edges_.size(); ++k) sums_[k] += lambda < edges_[k] ? 0 : weight;
  squares_ += weight * weight;
  mu_ = mu;
}

// A share f or beyond, among N events that each have the probability p, occurs with a probability
// below exp(-N D), where D is the Kullback–Leibler divergence of f from p. That holds at any N.
void OriginCheck::finish() const {
  const Metadata& grid = grid_.metadata();
  const double events = sums_[0] * sums_[0] / squares_;
  if (!(events > 2)) return;
  const double lowest = std::exp(edges_[0] / 2);
  const luminosity::MassSpectrum spectrum =
      luminosity::spectrum_in_z(grid_, {{own_lepton, own_lepton}}, mu_, lowest, {});
  for (const std::size_t k : {1U, 2U}) {
    const double expected = spectrum.between(1, std::exp(edges_[k] / 2), HUGE_VAL).value /
                            spectrum.between(1, lowest, HUGE_VAL).value;
    const double found = std::clamp(sums_[k] / sums_[0], 1e-9, 1 - 1e-9);
    // A generator that stops short of x = 1 leaves the tip empty, so only an excess counts there.
    if (k == 2 && (grid.folded || found < expected)) return;
    // A broad resonance, such as the Z, moves the share by this much.
    constexpr double process_shift = 0.08;
    const double p = std::clamp(found, expected - process_shift, expected + process_shift);
    const double divergence =
        found * std::log(found / p) + (1 - found) * std::log((1 - found) / (1 - p));
    constexpr double four_sigma = 8;
    if (!(events * divergence > four_sigma)) continue;
    return warn(fmt::format(
        "the events' x do not follow grid {}: of those above 0.995 sqrt(s), {:.0f}% have the full "
        "energy, and the grid gives {:.0f}%. Unless their process has a narrow peak or a threshold "
        "there, this grid did not make them, and their y is wrong",
        grid.name, 100 * found, 100 * expected));
  }
}

}  // namespace beamgrid
