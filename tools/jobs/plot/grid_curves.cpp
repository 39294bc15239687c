#include "tools/jobs/plot/grid_curves.hpp"

#include <algorithm>
#include <cmath>

#include "libgrid/internal/grid_data.hpp"
#include "tools/physics/luminosity/mass_spectrum.hpp"

namespace beamgrid::plot {
namespace {

/// Whether the grid covers this 1-x, with room for rounding.
bool inside(const Grid& grid, double omx) {
  return 1 - omx > grid.metadata().x_min * (1 + 1e-9);
}

}  // namespace

PerBeam<int> GridCurves::partons() const {
  const int lepton = grid.metadata().lepton;
  PerBeam<int> both{beam_lepton(Beam::plus, lepton), beam_lepton(Beam::minus, lepton)};
  both[beam] = parton;
  return both;
}

std::vector<std::vector<double>> GridCurves::densities() const {
  const std::vector<Component>& components = grid.metadata().components;
  std::vector<std::vector<double>> curves(components.size(), std::vector<double>(omx.size(), NAN));
  const Scale scale =
      Scale::from_mu2(std::clamp(mu * mu, grid.metadata().mu2_min, grid.metadata().mu2_max));
  std::vector<double> phi(components.size());
  // Components that meet the other beam's photons would count this beam's particles twice.
  const auto meets_lepton = [&](const Component& component) {
    return component.particle[other(beam)] != pdg::photon;
  };
  const bool any_lepton = std::any_of(components.begin(), components.end(), meets_lepton);
  for (std::size_t k = 0; k < omx.size(); ++k) {
    if (!inside(grid, omx[k])) continue;
    grid.phi(beam, parton, Fraction::from_omx(omx[k]), scale, phi.data());
    for (std::size_t n = 0; n < phi.size(); ++n) {
      const bool drawn = meets_lepton(components[n]) || !any_lepton;
      curves[n][k] = drawn ? omx[k] * std::sqrt(components[n].weight) * phi[n] : 0;
    }
  }
  return curves;
}

std::vector<double> GridCurves::luminosity(luminosity::Losses losses) const {
  const luminosity::Luminosity table({grid, partons(), losses},
                                     luminosity::scope_in_z(grid.metadata(), mu, mu_is_mass,
                                                            0.99 * std::sqrt(1 - omx.back()), {}));
  std::vector<double> values;
  if (table.pairs().groups.empty()) return values;
  for (const double w : omx)
    values.push_back(inside(grid, w) ? table.scaled(Fraction::from_omx(w)) : NAN);
  return values;
}

}  // namespace beamgrid::plot
