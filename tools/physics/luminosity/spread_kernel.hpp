// The energy spread as densities in u = ln f, where f is the factor by which it multiplies ŝ.
#pragma once

#include <functional>
#include <vector>

#include "beamgrid/metadata.hpp"

namespace beamgrid::luminosity {

/// The energy spread of both beams.
struct BeamSpread {
  PerBeam<Spread> beams{};
  /// Not 0 only between two Gaussians.
  double correlation = 0;

  bool none() const { return beams.plus.none() && beams.minus.none(); }
  /// The relative rms of √s, to first order: ½ √(σ+² + σ-² + 2ρ σ+ σ-).
  double of_sqrt_s() const;
};

inline BeamSpread spread_of(const Metadata& grid) {
  return {grid.spread, grid.spread_correlation};
}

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
