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
/// That, or else the channel in the name of its folder: WarpX names the folder, and every file
/// alike.
std::optional<Channel> channel_in_path(const std::filesystem::path& path);

/// Sorted, and without the hidden ones. Throws FileError.
std::vector<std::filesystem::path> files_in(const std::string& folder);

/// Those named like lumi.ee.out, or failing them the files of CIRCE2 or of WarpX. A table that is
/// named much like them and is left out gets a warning. Throws NotFoundError if there is none.
std::vector<std::filesystem::path> luminosity_files(const std::string& folder,
                                                    std::vector<std::string>& warnings);

}  // namespace beamgrid
