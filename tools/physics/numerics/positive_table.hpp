// A fast stand-in for a smooth, costly function that is never negative.
#pragma once

#include <functional>
#include <vector>

#include "tools/physics/numerics/chebyshev.hpp"

namespace beamgrid {

/// ln f as polynomials in ln t that meet at their edges. Immutable.
class PositiveTable {
 public:
  /// Halves the panels between the rising, positive `edges` until f is followed to the relative
  /// `tolerance`, wherever it is above 1e-20 of its `size`. Throws CheckFailed if f is too rough.
  PositiveTable(const std::function<double(double t)>& f, const std::vector<double>& edges,
                double size, double tolerance);

  /// Beyond the edges, the value at the nearest one.
  double operator()(double t) const;
  const std::vector<double>& edges() const { return edges_; }

 private:
  using Fit = Chebyshev<16>;

  std::vector<double> edges_;
  std::vector<Fit::Series> panels_;
};

}  // namespace beamgrid
