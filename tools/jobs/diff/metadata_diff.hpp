// What two grids say differently about themselves, their cards apart.
#pragma once

#include <string>
#include <vector>

#include "libgrid/internal/grid_data.hpp"

namespace beamgrid {

struct ChangedField {
  std::string key;
  std::string a;
  std::string b;
};

/// Components that only one grid has show in the field "components", and have none of their own.
std::vector<ChangedField> changed_fields(const GridData& a, const GridData& b);

}  // namespace beamgrid
