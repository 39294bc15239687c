// The few numbers by which people know a collider.
#pragma once

#include <optional>

#include "beamgrid/grid.hpp"

namespace beamgrid::luminosity {

struct KeyFigures {
  /// The machine's, in GeV.
  std::optional<double> sqrt_s;
  /// The standard deviation of √s from the energy spread alone, over √s.
  double spread = 0;

  struct OfLeptons {
    /// The share of the luminosity above 0.99 √s, with the spread and without ISR.
    double top_1_percent;
    /// The share of its energy that a lepton loses to beamstrahlung before it collides.
    PerBeam<double> mean_loss;
  };
  /// None where no component collides two leptons.
  std::optional<OfLeptons> leptons;
};

KeyFigures key_figures(const Grid& grid);

/// The mean of 1-y in each beam, over the collisions of two leptons: the loss to beamstrahlung.
PerBeam<double> mean_loss(const Grid& grid);

}  // namespace beamgrid::luminosity
