// The files of a run's folder, which also holds logs, pictures and the like.
#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "formats/beams/events.hpp"

namespace beamgrid {

/// The channel that stands as a word in a file's name.
std::optional<Channel> channel_in_name(const std::filesystem::path& path);
/// The channel in a file's name, or else in its folder's: WarpX gives all its files the same name.
std::optional<Channel> channel_in_path(const std::filesystem::path& path);

/// A folder's files, sorted, without the hidden ones. Throws FileError.
std::vector<std::filesystem::path> files_in(const std::string& folder);

/// A folder's files named like lumi.ee.out, or else its CIRCE2 or WarpX files. It warns of a
/// similarly named table that is left out. Throws NotFoundError if there is none.
std::vector<std::filesystem::path> luminosity_files(const std::string& folder);

}  // namespace beamgrid
