// The export for MadGraph's hook for beams.
#pragma once

#include "tools/jobs/export/export.hpp"

namespace beamgrid {

void to_madgraph_beams(const Grid& grid, const ExportRequest& request, ExportReport& report);

}  // namespace beamgrid
