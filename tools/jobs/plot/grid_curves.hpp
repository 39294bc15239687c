// The numbers that `beamgrid plot` draws for one grid.
#pragma once

#include <vector>

#include "tools/physics/luminosity/density_pairs.hpp"

namespace beamgrid::plot {

/// Each curve has a value for each 1-x (or 1-τ), and NaN outside the grid.
struct GridCurves {
  Grid grid;
  Beam beam;
  int parton;
  /// The scale in GeV.
  double mu;
  /// Whether a luminosity has the scale √τ mu instead.
  bool mu_is_mass;
  std::vector<double> omx;

  /// (1-x) √w_n φ_n of each component: these add up to (1-x) times the density in the beam.
  std::vector<std::vector<double>> densities() const;

  /// (1-τ) dL/dτ, or nothing if the grid lacks the densities for these losses.
  std::vector<double> luminosity(luminosity::Losses losses) const;
  /// The chosen parton, and the other beam's lepton.
  PerBeam<int> partons() const;
};

}  // namespace beamgrid::plot
