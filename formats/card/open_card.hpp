// Cards from where users keep them.
#pragma once

#include <string>

#include "beamgrid/metadata.hpp"
#include "formats/card/card.hpp"

namespace beamgrid {

/// Reads a card file ("-" is standard input), a card by name along the grids' search path, or the
/// card inside a grid file. The card's `source` is the file that was read.
Card open_card(const std::string& name_or_path);

/// The card inside a grid.
Card card_of(const Metadata& metadata);

}  // namespace beamgrid
