// Finds the kinks, jumps and narrow bumps of a profile, from its formula and from its values. The
// variable t is y in the lower half of the range, and 1-y in the upper half.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "tools/physics/numerics/interval.hpp"

namespace beamgrid {

/// Values of t at which a formula may hide a feature that is too narrow for a regular scan.
struct Hints {
  /// These points crowd around each place where a subexpression, such as the y - 5/7 in exp(-((y -
  /// 5/7)/1e-9)^2), passes 0 or 1, or has an extremum.
  std::vector<double> points;
  /// The zeros of the subexpressions. Every kink and jump lies at one of them.
  std::vector<double> zeros;
};

/// For a valid `formula` in y and omy. None if the search would take more than seconds.
std::optional<Hints> formula_hints(const std::string& formula, Half half, double lowest);

struct Sample {
  double t;
  double value;
};

/// Where to look at a function on [lowest, 1/2]: evenly in t and in ln t, and at the `hints`.
std::vector<double> scan_points(double lowest, std::vector<double> hints);

struct Scan {
  /// Rising. Between two of them, the function is close to one polynomial in ln t.
  std::vector<double> edges;
  /// The places at which no polynomial follows the function, however narrow the panel.
  std::vector<double> jumps;
  /// Where the scan gave up, because the function is noise; or 0.
  double noisy_at = 0;
};

/// The largest deviation from a polynomial that still counts as smooth.
struct Roughness {
  double relative;
  double absolute;
};

/// `samples` rise in t, and span the range. The `knots` become edges.
Scan scan(const std::function<double(double t)>& f, const std::vector<Sample>& samples,
          std::vector<double> knots, Roughness allowed);

}  // namespace beamgrid
