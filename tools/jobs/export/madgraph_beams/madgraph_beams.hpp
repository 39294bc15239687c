// A file for the `custom_fcts` of MadGraph's run card, which draws x+ and x- as Mapping::adapted
// does.
#pragma once

#include <string>

#include "beamgrid/grid.hpp"
#include "tools/jobs/export/options.hpp"

namespace beamgrid {

/// Fortran that needs no library and reads no file. The partons must be PDG codes that are held.
std::string madgraph_beams_source(const Grid& grid, PerBeam<int> partons, Scale scale,
                                  const ExportOptions& options);

}  // namespace beamgrid
