#include "tools/physics/luminosity/mass_spectrum.hpp"

#include <fmt/format.h>

#include "formats/text/warnings.hpp"
#include "tools/physics/numerics/parallel.hpp"

namespace beamgrid::luminosity {

MassSpectrum::MassSpectrum(const Luminosity& luminosity, const BeamSpread& spread,
                           std::optional<double> only_sqrt_s)
    : scales_(luminosity.scales()),
      error_(luminosity.error()),
      shift_(luminosity.pairs().shift),
      lowest_mass_(luminosity.scope().lowest_mass),
      densities_(scales_.windows().size()) {
  const Scope& scope = luminosity.scope();
  const Smearing smearing(spread, scope.poll);
  sharp_ = smearing.none();
  const double end_width = sharp_ ? Luminosity::narrowest_end : 1e-5 * smearing.width();
  parallel_for(densities_.size(), only_sqrt_s ? 1 : scope.threads, [&](std::size_t w) {
    if (!only_sqrt_s || scales_.uses(w, *only_sqrt_s))
      densities_[w] = smearing(luminosity.density(w, std::nullopt, end_width), {.unit = 0});
  });

  const Metadata& grid = luminosity.pairs().grid.metadata();
  const double sqrt_s = only_sqrt_s.value_or(std::ranges::max(scope.energies));
  const ScaleWindow& lowest = scales_.windows().front();
  const Estimate total = between(
      sqrt_s, std::max(lowest_tabulated_mass(grid, sqrt_s), lowest.held ? lowest.high_mass : 0),
      HUGE_VAL);
  // Far above the peak there is next to nothing, and only an absolute accuracy.
  if (total.error <= allowed_error(grid) * std::max(std::fabs(total.value), 1e-3)) return;
  warn(fmt::format("the mass spectrum of grid {} has a relative error of up to {:.0e}", grid.name,
                   total.error / std::fabs(total.value)));
}

Estimate MassSpectrum::between(double sqrt_s, double low, double high) const {
  Estimate sum;
  for_nodes(sqrt_s, low, high, [&](Estimate weight, double) { sum.add(1, weight); });
  return sum;
}

Scope scope_in_z(const Metadata& grid, double mu, bool mu_is_mass, double z_min,
                 const BeamSpread& spread) {
  const Smearing smearing(spread);
  return {.energies = {1.0},
          .lowest_mass = z_min,
          .reach = smearing.reach(),
          .mu_is_mass = mu_is_mass,
          .mu_factor = std::clamp(mu, std::sqrt(grid.mu2_min), std::sqrt(grid.mu2_max)),
          .fall = smearing.fall()};
}

MassSpectrum spectrum_in_z(const Grid& grid, const std::vector<PerBeam<int>>& pairs,
                           std::optional<double> mu, double z_min, const BeamSpread& spread,
                           bool mu_is_mass) {
  return {Luminosity({grid, pairs, mu ? Losses::all : Losses::beams_alone},
                     scope_in_z(grid.metadata(), mu.value_or(1), mu_is_mass, z_min, spread)),
          spread};
}

}  // namespace beamgrid::luminosity
