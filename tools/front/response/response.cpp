#include "beamgrid/response.hpp"

#include "formats/text/warnings.hpp"
#include "tools/jobs/xsec/response.hpp"

namespace beamgrid {

Response response(const Grid& grid, const std::vector<double>& sqrt_s,
                  const std::vector<double>& nodes, const ResponseOptions& options) {
  if (sqrt_s.empty()) return {};
  const WarningSink sink;
  const xsec::Request request = xsec::completed({.energies = sqrt_s,
                                                 .partons = options.partons,
                                                 .min_mass = options.min_mass,
                                                 .mu = options.mu,
                                                 .mu_is_mass = options.mu_is_mass,
                                                 .spread = options.spread,
                                                 .spread_correlation = options.spread_correlation,
                                                 .threads = options.threads},
                                                grid.metadata());
  std::vector<double> weights = xsec::response(grid, request, nodes, options.degree);
  return {std::move(weights), sink.texts()};
}

}  // namespace beamgrid
