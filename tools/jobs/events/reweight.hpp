// Reweighting to another grid: an event's weight is multiplied by the ratio of the two luminosities
// at the energies of its partons.
#pragma once

#include <vector>

#include "tools/jobs/events/blur.hpp"
#include "tools/physics/collider/variations.hpp"

namespace beamgrid {

class Reweighting {
 public:
  /// Throws ArgumentError unless both grids have the same lepton and beam energies, and neither
  /// luminosity has a δ function.
  Reweighting(const Grid& made_with, Variation other, bool any_energy);

  /// The ratio of the luminosities, each integrated over `points`: the x that the event may have
  /// had.
  double factor(PerBeam<int> partons, const std::vector<HiddenPoint>& points, double mu) const;

  /// Warns if a sample that reaches down to x+x- = `lowest_tau` can't represent the other grid.
  void check_coverage(PerBeam<int> partons, double lowest_tau, double mu) const;

 private:
  Grid own_;
  Variation other_;
  /// The other grid's x over the events' x. It is not 1 where folded spreads have raised the beam
  /// energies by different factors.
  PerBeam<double> ratio_;
};

}  // namespace beamgrid
