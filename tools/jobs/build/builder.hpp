// From a card to its grid, in memory.
#pragma once

#include <functional>
#include <string>

#include "formats/card/open_card.hpp"
#include "tools/physics/collider/variations.hpp"

namespace beamgrid {

/// Receives the share of the work that is done, from 0 to 1. Any thread may call it.
using Progress = std::function<void(double share)>;

/// The result does not depend on the number of threads. Throws ArgumentError for an invalid card,
/// and CheckFailed, with the place and the cause, if the card's tolerance can't be reached.
Grid build_grid(const Card& card, int threads, const Progress& progress = {});

/// The changes that a user may ask of a card.
struct BuildOptions {
  /// As for with_settings().
  std::vector<std::string> settings;
  std::optional<double> tolerance;
  bool fold_spread = false;
};

Card card_as_asked(const CardText& file, const BuildOptions& options);

/// The same grid with its spread folded in. Throws ArgumentError if that can't be done.
Grid folded_grid(const Grid& grid, int threads, const Progress& progress = {});

/// The grid of one variation of this grid's card.
Grid varied_grid(const Grid& grid, const Card& card, int threads, const Progress& progress = {});
/// The grid of each of varied_cards().
std::vector<Variation> varied_grids(const Grid& grid, const VariationSizes& sizes, int threads,
                                    const Progress& progress = {});

}  // namespace beamgrid
