// What folding needs to know of a spread. folding_factor() is declared with the card.
#pragma once

#include "libgrid/internal/spread.hpp"

namespace beamgrid {

/// A shape with unit integral, and no more than one zero at each end.
Spread trimmed(const Spread& spread);

/// The width of the Gaussian that is folded: the spread itself, or one that rounds the corners of a
/// shape. ISR turns a corner into a point that no polynomial follows.
double folding_width(const Spread& spread);

}  // namespace beamgrid
