#include <fmt/format.h>

#include "formats/card/isr_parameters.hpp"
#include "tools/jobs/xsec/report.hpp"

namespace beamgrid::xsec {

std::vector<Sensitivity> sensitivities(const Grid& grid, const std::vector<Variation>& varied,
                                       const VariationSizes& sizes, const Process& process,
                                       const Request& request) {
  const bool own_spread = request.changes_spread();
  std::vector<Variation> all = varied_scales(grid, sizes);
  all.insert(all.end(), varied.begin(), varied.end());
  std::vector<Sensitivity> list;
  for (const Variation& variation : all) {
    if (own_spread && variation.name.starts_with("spread_")) continue;
    if (request.polarised() && isr_parameters_of(variation.grid.metadata()).order == "nll")
      continue;
    Request other = request;
    other.mu_factor *= variation.mu_factor;
    list.push_back(
        {variation.name, variation.change, cross_sections(variation.grid, process, other)});
  }
  if (!own_spread || request.spread_at(request.energies[0], grid.metadata()).none()) return list;
  for (const int sign : {1, -1}) {
    const double factor = 1 + sign * sizes.spread;
    Request other = request;
    other.spread_factor *= factor;
    list.push_back({sign > 0 ? "spread_up" : "spread_down", fmt::format("spread * {:g}", factor),
                    cross_sections(grid, process, other)});
  }
  return list;
}

}  // namespace beamgrid::xsec
