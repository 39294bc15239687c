// A folder for MadGraph5_aMC@NLO's lep_densities/: fixed-form Fortran that needs no library.
#pragma once

#include "formats/export/flat_grid.hpp"
#include "formats/export/output_folder.hpp"

namespace beamgrid {

/// The number of components that MadGraph asks for, unless its `n_ee` is raised.
inline constexpr std::size_t madgraph_components = 4;

void write_madgraph(const GridData& data, const ExportOptions& options, OutputFolder& folder);

}  // namespace beamgrid
