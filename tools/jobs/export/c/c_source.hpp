// A grid as a C99 source and its header.
#pragma once

#include "tools/jobs/export/export.hpp"

namespace beamgrid {

void to_c(const Grid& grid, const ExportRequest& request, ExportReport& report);

}  // namespace beamgrid
