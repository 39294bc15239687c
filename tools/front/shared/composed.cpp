#include "tools/front/shared/composed.hpp"

#include "formats/text/warnings.hpp"
#include "tools/jobs/build/builder.hpp"

namespace beamgrid {

xsec::Report varied_report(const Grid& grid, const xsec::Process& process,
                           const xsec::Request& request,
                           const std::optional<VariationSizes>& sizes) {
  xsec::Report report = xsec::report_of(grid, process, request);
  if (!sizes) return report;
  // A variation would only repeat the warnings of the central result.
  const WarningSink unheard;
  report.sensitivities =
      xsec::sensitivities(grid, varied_grids(grid, *sizes, request.threads, request.progress),
                          *sizes, process, request);
  return report;
}

}  // namespace beamgrid
