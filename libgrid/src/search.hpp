// Finding a grid, or its card, by name.
#pragma once

#include <string>

namespace beamgrid {

/// The file itself if it exists, or else the first NAME + `extension` along search_path(). Throws
/// NotFoundError with the nearest name and the folders searched. `kind` is "grid" or "card".
std::string find_file(const std::string& name_or_path, const std::string& extension,
                      const std::string& kind);

inline std::string find_grid(const std::string& name_or_path) {
  return find_file(name_or_path, ".h5", "grid");
}

}  // namespace beamgrid
