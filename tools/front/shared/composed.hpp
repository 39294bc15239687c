// Work that takes more than one job, and that the command and Python both offer.
#pragma once

#include "tools/jobs/xsec/report.hpp"

namespace beamgrid {

/// The cross sections and, given the `sizes` of the variations, the shift from each variation.
xsec::Report varied_report(const Grid& grid, const xsec::Process& process,
                           const xsec::Request& request,
                           const std::optional<VariationSizes>& sizes);

}  // namespace beamgrid
