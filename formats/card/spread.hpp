// What folding needs to know of a spread. folding_factor() is declared with the card.
#pragma once

#include "beamgrid/metadata.hpp"

namespace beamgrid {

/// The same spread, where a shape has unit integral.
Spread normalised(Spread spread);

/// The spread with its width multiplied, about its mean.
Spread scaled(Spread spread, double factor);

/// A shape with unit integral, and no more than one zero at each end.
Spread trimmed(const Spread& spread);

/// The width of the Gaussian that is folded: the spread itself, or one that rounds the corners of a
/// shape. ISR turns a corner into a point that no polynomial follows.
double folding_width(const Spread& spread);

}  // namespace beamgrid
