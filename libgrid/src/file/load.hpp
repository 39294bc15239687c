// From a grid file to its data. formats/grid/writer.cpp is the way there.
#pragma once

#include <string>

#include "../grid_data.hpp"

namespace beamgrid {

/// Both throw FileError, whose message does not name the file. The data have the shapes of the
/// format and match their checksum: check_and_complete() tests the rest.
GridData load_grid(const std::string& path);
GridData load_grid_bytes(std::string bytes);

/// Whether these first bytes of a file are those of HDF5.
bool starts_as_hdf5(const std::string& bytes);

}  // namespace beamgrid
