// Which tables a grid has, and which of them share their cells.
#pragma once

#include <vector>

#include "libgrid/internal/grid_data.hpp"
#include "tools/physics/collider/collider.hpp"

namespace beamgrid {

struct PlannedSet {
  std::vector<Source> sources;
  /// Whether these are the profiles that sampling needs, and not densities.
  bool profiles = false;

  /// The index of the source's table, or -1.
  int find(const Source& source) const;
};

/// Fills the densities and profiles of `data` with references into the sets that it returns.
std::vector<PlannedSet> lay_out(const Collider& collider, GridData& data);

}  // namespace beamgrid
