// The steps from a name to a file, to the grid's data and to a Grid. They are not public.
#pragma once

#include <optional>
#include <string>

#include "beamgrid/grid.hpp"
#include "grid_data.hpp"

namespace beamgrid {

/// The file itself if it exists, or else the first NAME + `extension` along search_path(). Throws
/// NotFoundError with the nearest name and the folders searched. `kind` is "grid" or "card".
/// For either, NAME@ID gives the file of the grid NAME, once its id has been checked.
std::string find_file(const std::string& name_or_path, const std::string& extension,
                      const std::string& kind);

inline std::string find_grid(const std::string& name_or_path) {
  return find_file(name_or_path, ".h5", "grid");
}

/// NAME@ID, taken apart.
struct Pin {
  std::string name;
  std::string id;
};
/// Empty if the text has no "@" after its last slash, or if it names a grid's file as it stands.
std::optional<Pin> pin_of(const std::string& name_or_path);

/// The id of data that have passed check_and_complete(). Grid::id() keeps it.
std::string grid_id(const GridData& data);

/// Both throw FileError, whose message does not name the file. The data have the shapes of the
/// format and match their checksum: check_and_complete() tests the rest.
GridData load_grid(const std::string& path);
GridData load_grid_bytes(std::string bytes);

/// Whether these first bytes of a file are those of HDF5.
bool starts_as_hdf5(const std::string& bytes);

namespace detail {

struct Access {
  /// The content of the grid's file.
  static const GridData& data(const Grid& grid);
  /// A grid that was never a file. Throws FileError if the data break a rule of the format.
  static Grid make(GridData data, OutOfRange out_of_range = OutOfRange::error);
  /// The instruction set of the kernels that the grid runs, as BEAMGRID_ISA names it.
  static const char* instruction_set(const Grid& grid);
  static const Reader& reader(const Grid& grid) { return *grid.reader_; }
};

}  // namespace detail
}  // namespace beamgrid
