// Grids that are built in memory from the card of another.
#pragma once

#include "tools/build/builder.hpp"

namespace beamgrid {

Grid grid_in_memory(const Card& card, int threads, const Progress& progress = {},
                    const Warn& warn = {});

/// The same grid with its spread folded in. Throws ArgumentError if that can't be done.
Grid folded_grid(const Grid& grid, int threads, const Progress& progress = {});

}  // namespace beamgrid
