// The three scales of a card, which vary its spectrum and keep its normalisation.
#pragma once

#include "formats/card/card.hpp"

namespace beamgrid {

/// The same beams, with the scales in their spreads, profiles and weights, and so all 1.
Card with_scales_applied(Card card);

}  // namespace beamgrid
