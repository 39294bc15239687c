// The energy spread as a part of the profiles, for generators that know no spread.
#pragma once

#include "formats/card/card.hpp"

namespace beamgrid {

/// The same beams with no spread, if the card asks for `fold_spread`, and else the card itself.
/// Each energy is raised by k = folding_factor(), and each profile becomes the density of y g / k,
/// where g is the spread's factor. Throws ArgumentError if a profile is not sound.
Card folded(Card card, int threads);

}  // namespace beamgrid
