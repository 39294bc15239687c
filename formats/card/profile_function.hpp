// A card's beams as functions: each profile's f(y) before it is normalised, and the energy spread
// as folding needs it.
#pragma once

#include <functional>
#include <vector>

#include "formats/card/card.hpp"
#include "libgrid/internal/spread.hpp"

namespace beamgrid {

struct ProfileFunction {
  /// Safe to call from many threads. 1-y may be 0, and y as small as 1e-100.
  std::function<double(Fraction y)> f;
  /// Places where f is known not to be smooth.
  std::vector<Fraction> knots;
};

/// For a profile that is not a delta.
ProfileFunction profile_function(const ProfileCard& profile);

/// A tabulated spread with unit integral, less the points of zero density at its ends but for one.
Spread trimmed(const Spread& spread);

/// The width of the Gaussian in the folding: a Gaussian spread's own σ, or for a tabulated spread
/// the small width that rounds its corners. A corner would give φ a kink that no polynomial fits.
double folding_width(const Spread& spread);

}  // namespace beamgrid
