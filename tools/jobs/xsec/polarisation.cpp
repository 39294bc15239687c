#include "tools/jobs/xsec/polarisation.hpp"

#include <fmt/format.h>

#include "beamgrid/error.hpp"
#include "formats/text/spell.hpp"
#include "tools/physics/luminosity/collision.hpp"

namespace beamgrid::xsec {
namespace {

struct Factor {
  bool helicity;
  HelicityShares shares;
};

std::vector<Factor> factors_of(double P, bool has_helicity) {
  if (P == 0 || !has_helicity) return {{false, {(1 - P) / 2, (1 + P) / 2}}};
  return {{false, {}}, {true, {-P / 2, P / 2}}};
}

}  // namespace

std::vector<HelicityTerm> helicity_terms(const Metadata& grid, const Process& process,
                                         PerBeam<int> partons, PerBeam<double> polarisation) {
  if (polarisation.plus == 0 && polarisation.minus == 0) return {{process, {}}};
  if (!process.knows_helicities()) {
    throw ArgumentError(fmt::format(
        "the beams have the polarisation P- = {:g}, P+ = {:g}, and a plain {} does not say how it "
        "depends on the helicities. Give {} and {} (and {}, {}). If your sigma already holds the "
        "polarisation, give {}",
        polarisation.minus, polarisation.plus, spell::parameter("sigma"),
        spell::parameter("sigma_lr"), spell::parameter("sigma_rl"), spell::parameter("sigma_ll"),
        spell::parameter("sigma_rr"), spell::settings({{"pol_minus", "0"}, {"pol_plus", "0"}})));
  }
  check_polarisation(grid, partons, polarisation);
  std::vector<HelicityTerm> terms;
  for (const Factor& plus : factors_of(polarisation.plus, grid.has_helicity)) {
    for (const Factor& minus : factors_of(polarisation.minus, grid.has_helicity)) {
      terms.push_back({process, {plus.helicity, minus.helicity}});
      terms.back().process.sigma = mixture(process, {plus.shares, minus.shares});
    }
  }
  return terms;
}

}  // namespace beamgrid::xsec
