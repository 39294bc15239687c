#include "beamgrid/response.hpp"

#include "formats/text/warnings.hpp"
#include "tools/front/shared/job_grid.hpp"
#include "tools/jobs/xsec/response.hpp"

namespace beamgrid {

Response response(const Grid& grid, const std::vector<double>& sqrt_s,
                  const std::vector<double>& nodes, const ResponseOptions& options) {
  if (sqrt_s.empty()) return {};
  const WarningSink sink;
  xsec::Request request;
  request.energies = sqrt_s;
  request.partons = options.partons;
  request.more_partons = options.more_partons;
  request.min_mass = options.min_mass;
  request.min_masses = options.min_masses;
  request.mu = options.mu;
  request.mu_is_mass = options.mu_is_mass;
  request.pol_minus = options.pol_minus;
  request.pol_plus = options.pol_plus;
  request.spread = options.spread;
  request.spreads = options.spreads;
  request.spread_correlation = options.spread_correlation;
  request.threads = options.threads;
  const Grid changed = changed_grid(grid, {options.isr, options.set},
                                    needs_of(request, nodes.empty() ? 0 : nodes.front()));
  request = xsec::completed(request, changed.metadata());
  return {xsec::response(changed, request, nodes, options.degree, !options.no_isr, options.breaks),
          sink.texts()};
}

// ResponseOptions as it first was. It begins the present struct, member for member.
struct FirstResponseOptions {
  PerBeam<int> partons;
  std::optional<double> mu;
  bool mu_is_mass;
  std::optional<double> min_mass;
  std::optional<PerBeam<double>> spread;
  std::optional<double> spread_correlation;
  int degree;
  int threads;
};

// Programs that were compiled with that struct call this function, by the name that it had then.
BEAMGRID_API Response
first_response(const Grid& grid, const std::vector<double>& sqrt_s, const std::vector<double>& nodes, const FirstResponseOptions& options) __asm__(
    "_ZN8beamgrid8responseERKNS_4GridERKSt6vectorIdSaIdEES7_RKNS_15ResponseOptionsE");

Response first_response(const Grid& grid, const std::vector<double>& sqrt_s,
                        const std::vector<double>& nodes, const FirstResponseOptions& options) {
  return response(grid, sqrt_s, nodes,
                  {options.partons, options.mu, options.mu_is_mass, options.min_mass,
                   options.spread, options.spread_correlation, options.degree, options.threads});
}

}  // namespace beamgrid
