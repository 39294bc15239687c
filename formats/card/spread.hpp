// The support and the smoothing of an energy spread, for folding it into the profiles.
// folding_factor() is declared with the card.
#pragma once

#include "libgrid/internal/spread.hpp"

namespace beamgrid {

/// A tabulated spread with unit integral, less the points of zero density at its ends but for one.
Spread trimmed(const Spread& spread);

/// The width of the Gaussian in the folding: a Gaussian spread's own σ, or for a tabulated spread
/// the small width that rounds its corners. A corner would give φ a kink that no polynomial fits.
double folding_width(const Spread& spread);

}  // namespace beamgrid
