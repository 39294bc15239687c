// The energy spread: the distribution of the factor f that multiplies a beam particle's energy.
// It is a Gaussian around 1, or a tabulated shape that is linear between its points.
#pragma once

#include <vector>

#include "beamgrid/metadata.hpp"

namespace beamgrid {

/// A Gaussian spread ends this many standard deviations from 1, where 1e-15 of it is left.
inline constexpr int gaussian_reach = 8;

/// The density of f at f - 1 = `offset`, which must lie within spread_segments().
double spread_density(const Spread& spread, double offset);
/// Rising values of f - 1, between which that density is smooth, and outside which it is 0.
std::vector<double> spread_segments(const Spread& spread);

/// ∫df density(f) (f - 1)^power of a tabulated shape, for a power of 0, 1 or 2.
double shape_moment(const Spread& spread, int power);
/// The mean of f, and its standard deviation.
double mean_factor(const Spread& spread);
double rms(const Spread& spread);

/// The same spread, with a shape scaled to unit integral.
Spread normalised(Spread spread);
/// The spread with its width multiplied by `factor`, about its mean.
Spread scaled(Spread spread, double factor);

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

}  // namespace beamgrid
