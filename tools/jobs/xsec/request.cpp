#include "tools/jobs/xsec/request.hpp"

#include <fmt/format.h>

#include <numbers>

#include "beamgrid/error.hpp"
#include "formats/text/spell.hpp"
#include "tools/physics/luminosity/collision.hpp"

namespace beamgrid::xsec {

std::vector<double> Request::scales(const Metadata& grid) const {
  std::vector<double> list = energies;
  for (double& value : list) check_scale(grid, value = mu_at(value));
  return list;
}

// Two equal, independent spreads σ give √s the relative spread σ/√2.
luminosity::BeamSpread Request::spread_at(double sqrt_s, const Metadata& grid) const {
  if (!spread_in_gev) return spread.value_or(luminosity::spread_of(grid));
  luminosity::BeamSpread equal;
  equal.beams.plus.sigma = equal.beams.minus.sigma = std::numbers::sqrt2 * *spread_in_gev / sqrt_s;
  return equal;
}

void check_lowest_scale(const Metadata& grid, double mu) {
  try {
    check_scale(grid, mu * (1 + 1e-12));
  } catch (const RangeError& error) {
    throw RangeError(
        fmt::format("{}. With {} the lowest mass sets that scale, so a higher {} serves too",
                    error.cause(), spell::setting("mu", "shat"), spell::parameter("min_mass")));
  }
}

}  // namespace beamgrid::xsec
