// Checks HDF5's object headers before HDF5 reads them.
//
// HDF5 1.10 finds a wrong checksum itself, but then leaks the header, and for that prints "infinite
// loop closing library" when the host program exits. The layout is that of the HDF5 File Format
// Specification, sections II.A and IV.A.1.
#pragma once

#include <cstdint>
#include <string_view>

namespace beamgrid::hdf5 {

/// False if the header at this address of the file, or a continuation of it, fails its checksum.
/// Headers in the format of HDF5 1.6 have none, and must only end within the file.
bool header_is_sound(std::string_view file, std::uint64_t address);
bool root_header_is_sound(std::string_view file);

}  // namespace beamgrid::hdf5
