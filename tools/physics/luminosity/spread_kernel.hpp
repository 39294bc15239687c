// The energy spread as densities in u = ln f, where f is the factor by which it multiplies ŝ.
#pragma once

#include <functional>
#include <vector>

#include "libgrid/internal/spread.hpp"

namespace beamgrid::luminosity {

using beamgrid::BeamSpread;
using beamgrid::spread_of;

struct SpreadKernel {
  /// Rising values of u, between which the density is close to a polynomial, and outside which it
  /// is 0.
  std::vector<double> knots;
  /// Of a segment between knots, and a u in it.
  std::function<double(std::size_t, double)> density;
  /// Whether it has kinks, and is nearly linear between them.
  bool tabulated;
  /// Below this share of its peak, the density has only an absolute accuracy.
  double floor = 0;
};

/// The kernels to apply in turn: one for each beam that has a spread, or one for a correlated pair.
std::vector<SpreadKernel> kernels_of(const BeamSpread& spread);
/// The same, with one kernel for any two Gaussians. That halves the work, and is as exact but for
/// tails below 1e-12 of its peak.
std::vector<SpreadKernel> fewest_kernels_of(const BeamSpread& spread);

/// ln f of the largest factor that they give together.
double reach(const std::vector<SpreadKernel>& kernels);

}  // namespace beamgrid::luminosity
