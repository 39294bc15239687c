// The luminosity as a distribution in the collision energy, with the grid's energy spread.
//
// Energies are given as z, the collision's √s over the nominal one. The spread can take z above 1.
#pragma once

#include <optional>
#include <vector>

#include "beamgrid/sampling.hpp"
#include "tools/physics/luminosity/mass_spectrum.hpp"

namespace beamgrid::luminosity {

/// Shares are of the luminosity of two leptons before ISR, which is Σ w_n over their components.
/// Immutable, and safe to call from many threads.
class EnergySpectrum {
 public:
  /// With ISR at `isr_scale`, or else without.
  explicit EnergySpectrum(const Grid& grid, std::optional<Scale> isr_scale = std::nullopt,
                          PerBeam<int> partons = {own_lepton, own_lepton});

  /// The share of the luminosity above z, to about 1e-7.
  double share_above(double z) const;
  /// The mean of dL/dz in each bin between rising `edges`. A bin holds any δ function within it.
  std::vector<double> binned(const std::vector<double>& edges) const;

  struct Moments {
    double mean;
    /// About the mean.
    double rms;
  };
  /// Of z.
  Moments moments() const;

 private:
  MassSpectrum spectrum_;
  double weight_sum_;
};

/// The mean of 1-y in each beam, over the collisions of two leptons: what beamstrahlung takes.
PerBeam<double> mean_loss(const Grid& grid);

}  // namespace beamgrid::luminosity
