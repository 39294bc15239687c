// The numbers that `beamgrid plot` draws for one grid.
#pragma once

#include <vector>

#include "beamgrid/grid.hpp"

namespace beamgrid::plot {

/// Each curve has a value for each 1-x (or 1-τ), and NaN outside the grid.
class GridCurves {
 public:
  GridCurves(Grid grid, Beam beam, int parton, Scale scale, std::vector<double> omx);

  /// (1-x) √w_n φ_n of each component: these add up to (1-x) times the density in the beam.
  std::vector<std::vector<double>> densities() const;

  /// (1-τ) dL/dτ.
  struct Luminosities {
    std::vector<double> full;
    /// Without beam dynamics, or nothing if the grid lacks the bare densities.
    std::vector<double> isr;
  };
  Luminosities luminosities() const;

  const Grid& grid() const { return grid_; }
  /// The chosen parton, and the other beam's lepton.
  PerBeam<int> partons() const;

 private:
  Grid grid_;
  Beam beam_;
  int parton_;
  Scale scale_;
  std::vector<double> omx_;
};

}  // namespace beamgrid::plot
