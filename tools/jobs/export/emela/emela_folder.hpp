// The export for MadGraph's NLO code, in eMELA's place.
#pragma once

#include "tools/jobs/export/export.hpp"

namespace beamgrid {

void to_emela(const Grid& grid, const ExportRequest& request, ExportReport& report);

}  // namespace beamgrid
