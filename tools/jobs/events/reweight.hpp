// An event's weight with another grid: its own, times the ratio of the luminosities at its
// energies.
#pragma once

#include <string>
#include <vector>

#include "tools/jobs/events/blur.hpp"
#include "tools/physics/collider/variations.hpp"

namespace beamgrid {

class Reweighting {
 public:
  /// Throws ArgumentError unless both grids are of the same beams, and have a luminosity at every
  /// x.
  Reweighting(const Grid& made_with, Variation other, bool any_energy);

  /// `points` are those that the event may stand for.
  double factor(PerBeam<int> partons, const std::vector<HiddenPoint>& points, double mu) const;

  /// Where the events above this x+x- can't stand for those of the other grid.
  std::vector<std::string> warnings(PerBeam<int> partons, double lowest_tau, double mu) const;

 private:
  Grid own_;
  Variation other_;
  /// The other grid's x over the events'. They differ where a spread is folded in.
  PerBeam<double> ratio_;
};

}  // namespace beamgrid
