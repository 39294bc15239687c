// One C99 source and its header, with a grid's data and their evaluator. They also compile as C++,
// and as CUDA for host and device.
#pragma once

#include "tools/jobs/export/flat_grid.hpp"
#include "tools/jobs/export/output_folder.hpp"

namespace beamgrid {

/// Writes NAME.h and NAME.c.
void write_c99(const GridData& data, const ExportOptions& options, OutputFolder& folder);

}  // namespace beamgrid
