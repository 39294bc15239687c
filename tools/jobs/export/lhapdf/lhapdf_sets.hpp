// A grid as two LHAPDF sets, with an account of what they lose.
#pragma once

#include "tools/jobs/export/export.hpp"

namespace beamgrid {

void to_lhapdf(const Grid& grid, const ExportRequest& request, ExportReport& report);

}  // namespace beamgrid
