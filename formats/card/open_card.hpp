// Cards from files, by name, and from inside grids.
#pragma once

#include <string>
#include <vector>

#include "beamgrid/metadata.hpp"
#include "formats/card/card.hpp"

namespace beamgrid {

struct CardText {
  std::string text;
  /// The file that was read.
  std::string source;
};

/// Reads a card file ("-" is standard input), a card by name along the grids' search path, or the
/// card inside a grid file.
CardText read_card_text(const std::string& name_or_path);

/// The same, parsed.
Card open_card(const std::string& name_or_path);

/// The card inside a grid.
Card card_of(const Metadata& metadata);

/// How a grid's card differs from the shipped card of the same name, each as "isr.model = dglap".
/// Empty if no card along the search path has that name.
std::vector<std::string> changes_to_shipped_card(const Metadata& grid);

}  // namespace beamgrid
