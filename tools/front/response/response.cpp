#include "beamgrid/response.hpp"

#include <fmt/format.h>

#include "tools/jobs/xsec/arguments.hpp"
#include "tools/jobs/xsec/response.hpp"

namespace beamgrid {

Response response(const Grid& grid, const std::vector<double>& sqrt_s,
                  const std::vector<double>& nodes, const ResponseOptions& options) {
  if (sqrt_s.empty()) return {};
  xsec::RequestArguments arguments;
  arguments.energies = sqrt_s;
  arguments.min_mass = options.min_mass;
  arguments.correlation = options.spread_correlation;
  arguments.threads = options.threads;
  if (options.mu) arguments.mu = fmt::format("{}", *options.mu);
  if (options.mu_is_mass) arguments.mu = "shat";
  if (options.spread)
    arguments.spread = fmt::format("plus={},minus={}", options.spread->plus, options.spread->minus);
  xsec::Request request = xsec::request_of(arguments, grid.metadata());
  request.partons = options.partons;
  auto [weights, warnings] = xsec::response(grid, request, nodes, options.degree);
  return {std::move(weights), std::move(warnings)};
}

}  // namespace beamgrid
