// The luminosity against the collision energy, dL/d√s, with the energy spread.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "beamgrid/grid.hpp"
#include "formats/svg/figure.hpp"

namespace beamgrid::plot {

struct SpectrumCurve {
  const Grid* grid;
  std::string label;
  PerBeam<int> partons;
  /// The scale of the ISR in GeV, or nothing for the beams alone.
  std::optional<double> mu;
};

/// A histogram for each curve, from `z_min` of the nominal √s up. The axis is in GeV if all the
/// grids have one √s, and otherwise in fractions of each grid's own.
Panel spectrum_panel(const std::vector<SpectrumCurve>& curves, std::optional<double> z_min,
                     int threads);

/// Each pair of particles that leaves beam dynamics, over the whole range and without ISR.
Panel channels_panel(const Grid& grid, int threads);

}  // namespace beamgrid::plot
