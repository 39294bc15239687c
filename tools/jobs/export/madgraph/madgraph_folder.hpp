// A grid as a folder for MadGraph, with what its user must know.
#pragma once

#include "tools/jobs/export/export.hpp"

namespace beamgrid {

void to_madgraph(const Grid& grid, const ExportRequest& request, ExportReport& report);

}  // namespace beamgrid
