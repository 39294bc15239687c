// What the rest of the project may know of a Grid, and generators may not.
#pragma once

#include "beamgrid/grid.hpp"
#include "grid_data.hpp"

namespace beamgrid::detail {

struct Access {
  /// The content of the grid's file.
  static const GridData& data(const Grid& grid);
  /// A grid that was never a file. Throws FileError if the data break a rule of the format.
  static Grid make(GridData data, OutOfRange out_of_range = OutOfRange::error);
  static const Reader& reader(const Grid& grid) { return *grid.reader_; }
};

}  // namespace beamgrid::detail
