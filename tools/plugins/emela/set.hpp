// A set that `export --format emela` has written: a grid, and what its run must be like.
#pragma once

#include <map>
#include <string>

#include "beamgrid/grid.hpp"

namespace beamgrid::emela {

struct Set {
  Grid grid;
  /// The lines "key: value" of its .info file.
  std::map<std::string, std::string> info;

  std::string value(const std::string& key) const {
    const auto found = info.find(key);
    return found == info.end() ? "" : found->second;
  }
};

/// The set whose folder has this name, or whose SetIndex it is, in `folder` or along
/// LHAPDF_DATA_PATH. Throws NotFoundError.
Set find_set(const std::string& name_or_index, const std::string& folder);

}  // namespace beamgrid::emela
