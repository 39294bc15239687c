#include "tools/jobs/events/origin_check.hpp"

#include <fmt/format.h>

#include <cmath>

#include "beamgrid/sampling.hpp"
#include "formats/text/warnings.hpp"
#include "tools/physics/luminosity/collision.hpp"
#include "tools/physics/luminosity/mass_spectrum.hpp"

namespace beamgrid {

// The peak is that at x = 1 or, in a folded grid, the upper half of the energy spread.
OriginCheck::OriginCheck(const Grid& grid)
    : grid_(grid), edges_{-0.01, grid.metadata().folded ? 0 : -5e-5} {}

void OriginCheck::add(double tau, double weight, double mu) {
  const double lambda = std::log(tau) + folding_shift(grid_.metadata());
  if (lambda < edges_[0]) return;
  sums_[lambda < edges_[1] ? 0 : 1] += weight;
  squares_ += weight * weight;
  mu_ = mu;
}

void OriginCheck::finish() const {
  using namespace luminosity;
  const Metadata& grid = grid_.metadata();
  const double total = sums_[0] + sums_[1];
  const double events = total * total / squares_;
  if (!(events > 10)) return;
  const double lowest = std::exp(edges_[0] / 2);
  const MassSpectrum spectrum = spectrum_in_z(grid_, {own_lepton, own_lepton}, mu_, lowest, {});
  const double expected = spectrum.between(1, std::exp(edges_[1] / 2), HUGE_VAL).value /
                          spectrum.between(1, lowest, HUGE_VAL).value;
  const double found = sums_[1] / total;
  // A broad resonance, such as the Z, moves the share by this much.
  constexpr double process_shift = 0.08;
  if (!(std::fabs(found - expected) >
        process_shift + 4 * std::sqrt(expected * (1 - expected) / events)))
    return;
  warn(fmt::format(
      "the events' x do not follow grid {}: of those above 0.995 sqrt(s), {:.0f}% have the full "
      "energy, and the grid gives {:.0f}%. Unless their process has a narrow peak or a threshold "
      "there, this grid did not make them, and their y is wrong",
      grid.name, 100 * found, 100 * expected));
}

}  // namespace beamgrid
