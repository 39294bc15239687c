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
  /// The curve is the sum over these pairs of partons.
  std::vector<PerBeam<int>> pairs;
  /// The scale of the ISR in GeV, or nothing for the beams alone.
  std::optional<double> mu;
  /// Whether the scale is z times `mu` instead.
  bool mu_is_mass = false;
};

/// A parton's symbol, with the helicity of a state.
std::string symbol_of(int parton);

/// A histogram for each curve, from `z_min` of the nominal √s up. The axis is in GeV if all the
/// grids have one √s, and otherwise in fractions of each grid's own.
Panel spectrum_panel(const std::vector<SpectrumCurve>& curves, std::optional<double> z_min,
                     int threads);

/// Each pair of particles that leaves beam dynamics, over the whole range and without ISR.
Panel channels_panel(const Grid& grid, int threads);

/// The main luminosities of a grid of the Standard Model's states, at each collision's own mass or
/// at `mu`.
Panel states_panel(const Grid& grid, std::optional<double> mu, std::optional<double> z_min,
                   int threads);

}  // namespace beamgrid::plot
