// Grids that are built in memory from the card of another.
#pragma once

#include "formats/card/open_card.hpp"
#include "tools/jobs/build/builder.hpp"
#include "tools/physics/collider/variations.hpp"

namespace beamgrid {

Grid grid_in_memory(const Card& card, int threads, const Progress& progress = {},
                    const Warn& warn = {});

/// The same grid with its spread folded in. Throws ArgumentError if that can't be done.
Grid folded_grid(const Grid& grid, int threads, const Progress& progress = {});

/// The grid of each of varied_cards().
std::vector<Variation> varied_grids(const Grid& grid, const VariationSizes& sizes, int threads,
                                    const Progress& progress = {});

/// What a user may ask beside a card.
struct BuildOptions {
  /// As for with_settings().
  std::vector<std::string> settings;
  std::optional<double> tolerance;
  bool fold_spread = false;
};

Card card_as_asked(const CardText& file, const BuildOptions& options, const Warn& warn);

/// What the builder's user must be told of the result.
std::vector<std::string> build_warnings(const Metadata& grid);

}  // namespace beamgrid
