// How a grid's card differs from the shipped card of its name.
#pragma once

#include <string>
#include <vector>

#include "beamgrid/metadata.hpp"

namespace beamgrid {

/// Each as "isr.model = dglap". None where no card along the search path has the grid's name.
std::vector<std::string> changes_to_shipped_card(const Metadata& grid);

}  // namespace beamgrid
