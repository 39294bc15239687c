// A grid's beams as a CIRCE2 file, with the lines that make WHIZARD read it.
#pragma once

#include "tools/jobs/export/export.hpp"

namespace beamgrid {

void to_circe2(const Grid& grid, const ExportRequest& request, ExportReport& report);

}  // namespace beamgrid
