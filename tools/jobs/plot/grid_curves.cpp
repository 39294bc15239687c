#include "tools/jobs/plot/grid_curves.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "libgrid/internal/grid_data.hpp"
#include "tools/physics/luminosity/luminosity.hpp"

namespace beamgrid::plot {
namespace {

/// Whether the grid covers this 1-x, with room for rounding.
bool inside(const Grid& grid, double omx) {
  return 1 - omx > grid.metadata().x_min * (1 + 1e-9);
}

}  // namespace

GridCurves::GridCurves(Grid grid, Beam beam, int parton, Scale scale, std::vector<double> omx)
    : grid_(std::move(grid)), beam_(beam), parton_(parton), scale_(scale), omx_(std::move(omx)) {}

PerBeam<int> GridCurves::partons() const {
  const int lepton = grid_.metadata().lepton;
  PerBeam<int> both{beam_lepton(Beam::plus, lepton), beam_lepton(Beam::minus, lepton)};
  both[beam_] = parton_;
  return both;
}

std::vector<std::vector<double>> GridCurves::densities() const {
  const std::vector<Component>& components = grid_.metadata().components;
  std::vector<std::vector<double>> curves(components.size(), std::vector<double>(omx_.size(), NAN));
  std::vector<double> phi(components.size());
  // Components that meet the other beam's photons would count this beam's particles twice.
  const auto meets_lepton = [&](const Component& component) {
    return component.particle[beam_ == Beam::plus ? Beam::minus : Beam::plus] != pdg::photon;
  };
  const bool any_lepton = std::any_of(components.begin(), components.end(), meets_lepton);
  for (std::size_t k = 0; k < omx_.size(); ++k) {
    if (!inside(grid_, omx_[k])) continue;
    grid_.phi(beam_, parton_, Fraction::from_omx(omx_[k]), scale_, phi.data());
    for (std::size_t n = 0; n < phi.size(); ++n) {
      const bool drawn = meets_lepton(components[n]) || !any_lepton;
      curves[n][k] = drawn ? omx_[k] * std::sqrt(components[n].weight) * phi[n] : 0;
    }
  }
  return curves;
}

GridCurves::Luminosities GridCurves::luminosities() const {
  const auto curve = [&](luminosity::Losses losses) {
    const luminosity::Luminosity table({grid_, partons(), losses},
                                       {.energies = {1}, .mu = std::sqrt(scale_.mu2())});
    std::vector<double> values;
    if (table.pairs().groups.empty()) return values;
    for (const double omx : omx_) {
      values.push_back(inside(grid_, omx) ? table.scaled(Fraction::from_omx(omx)) : NAN);
    }
    return values;
  };
  return {curve(luminosity::Losses::all), curve(luminosity::Losses::isr_alone)};
}

}  // namespace beamgrid::plot
