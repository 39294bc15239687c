// Tests whether a grid can have made a sample of events. Their spectrum in √ŝ depends mostly on the
// process. But within a per cent of the full energy it follows the luminosity, unless the process
// has a narrow peak there.
#pragma once

#include <array>

#include "beamgrid/grid.hpp"

namespace beamgrid {

class OriginCheck {
 public:
  explicit OriginCheck(const Grid& grid);

  /// Counts an event of the beams' own leptons, with τ = x+x-.
  void add(double tau, double weight, double mu);
  /// Warns if the share of events in the peak disagrees with the grid.
  void finish() const;

 private:
  Grid grid_;
  /// The lower edges, in λ = ln(ŝ/s), of the window that is tested and of the peak within it.
  std::array<double, 2> edges_;
  /// Σw of the events in the window below the peak and in the peak, and Σw² of both together.
  std::array<double, 2> sums_{};
  double squares_ = 0;
  double mu_ = 0;
};

}  // namespace beamgrid
