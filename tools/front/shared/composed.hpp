// Work that takes more than one job, and that the command and Python both offer.
#pragma once

#include "tools/front/shared/job_grid.hpp"
#include "tools/jobs/xsec/report.hpp"

namespace beamgrid {

/// What a cross section, with the variations of these `sizes`, asks of its grid.
inline GridNeeds needs_of(const xsec::Request& request, const xsec::Process& process,
                          const std::optional<VariationSizes>& sizes) {
  const double cut = request.min_masses.empty() ? request.cut(process) : 0;
  return needs_of(request, std::max(cut, process.threshold), sizes ? sizes->scale : 1);
}

/// The cross sections and, given the `sizes` of the variations, the shift from each variation.
xsec::Report varied_report(const Grid& grid, const xsec::Process& process,
                           const xsec::Request& request,
                           const std::optional<VariationSizes>& sizes);

}  // namespace beamgrid
