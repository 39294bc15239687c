#include "tools/front/shared/composed.hpp"

#include "tools/jobs/build/builder.hpp"

namespace beamgrid {

xsec::Report varied_report(const Grid& grid, const xsec::Process& process,
                           const xsec::Request& request,
                           const std::optional<VariationSizes>& sizes) {
  xsec::Report report = xsec::report_of(grid, process, request);
  if (!sizes) return report;
  const auto build = [&](Card card, const xsec::Request* to_cover) {
    if (to_cover) card = covering(card, needs_of(*to_cover, process, sizes));
    return varied_grid(grid, card, request.threads, request.progress);
  };
  report.sensitivities = xsec::sensitivities(grid, build, *sizes, process, request);
  return report;
}

}  // namespace beamgrid
