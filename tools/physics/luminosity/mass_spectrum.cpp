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
      sharp_(spread.none()),
      densities_(scales_.windows().size()) {
  const Scope& scope = luminosity.scope();
  const Smearing smearing(spread, scope.poll);
  const double end_width = std::max(1e-4 * spread.of_sqrt_s(), Luminosity::narrowest_end);
  parallel_for(densities_.size(), only_sqrt_s ? 1 : scope.threads, [&](std::size_t w) {
    if (!only_sqrt_s || scales_.uses(w, *only_sqrt_s))
      densities_[w] = smearing(luminosity.density(w, std::nullopt, end_width));
  });

  const Metadata& grid = luminosity.pairs().grid.metadata();
  const double sqrt_s = only_sqrt_s.value_or(std::ranges::max(scope.energies));
  const Estimate total = between(sqrt_s, lowest_tabulated_mass(grid, sqrt_s), HUGE_VAL);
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

MassSpectrum spectrum_in_z(const Grid& grid, PerBeam<int> partons, std::optional<double> mu,
                           double z_min, const BeamSpread& spread) {
  const Metadata& metadata = grid.metadata();
  if (mu) mu = std::clamp(*mu, std::sqrt(metadata.mu2_min), std::sqrt(metadata.mu2_max));
  return {Luminosity({grid, partons, mu ? Losses::all : Losses::beams_alone},
                     {{1.0}, z_min, Smearing(spread).reach(), mu}),
          spread};
}

}  // namespace beamgrid::luminosity
