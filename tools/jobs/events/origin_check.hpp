// Tests whether a grid can have made a sample of events. Their spectrum in √ŝ depends mostly on the
// process. But within a per cent of the full energy it follows the luminosity, unless the process
// has a narrow peak there.
#pragma once

#include <array>

#include "beamgrid/grid.hpp"

namespace beamgrid {

class OriginCheck {
 public:
  /// `resolution` is the smallest -ln(x+x-) that the file can tell from 0.
  OriginCheck(const Grid& grid, double resolution);

  /// Counts an event of the beams' own leptons, with τ = x+x-.
  void add(double tau, double weight, double mu);
  /// Warns if the share of events in the peak disagrees with the grid.
  void finish() const;

 private:
  Grid grid_;
  /// The lower edges, in λ = ln(ŝ/s), of the window that is tested, of the peak within it, and of
  /// the tip of that peak.
  std::array<double, 3> edges_;
  /// Σw of the events above each edge, and Σw² of those in the window.
  std::array<double, 3> sums_{};
  double squares_ = 0;
  double mu_ = 0;
};

}  // namespace beamgrid
