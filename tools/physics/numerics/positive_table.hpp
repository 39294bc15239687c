// A fast stand-in for a smooth, costly function that is never negative.
#pragma once

#include <algorithm>
#include <cmath>
#include <functional>
#include <vector>

#include "tools/physics/numerics/piecewise.hpp"

namespace beamgrid {

/// ln f as a piecewise polynomial in ln t. Immutable.
class PositiveTable {
 public:
  /// Halves the panels between the rising, positive `edges` until f is followed to the relative
  /// `tolerance`, or to the rounding of its `size`. Throws CheckFailed if f is too rough.
  PositiveTable(const std::function<double(double t)>& f, const std::vector<double>& edges,
                double size, double tolerance);

  /// Beyond the edges, the value at the nearest edge.
  double operator()(double t) const {
    return std::exp(logarithm_(std::log(std::max(t, 0.0))).value);
  }
  std::vector<double> edges() const;

 private:
  Piecewise logarithm_;
};

}  // namespace beamgrid
