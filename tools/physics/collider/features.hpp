// Finds the kinks, jumps and bumps of a function that is known only by its values.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "tools/physics/numerics/interval.hpp"

namespace beamgrid {

/// Values of t in one half.
struct Hints {
  /// They close in on each place where a part of the formula, such as the y - 5/7 in
  /// exp(-((y - 5/7)/1e-9)^2), passes 0 or 1, or turns.
  std::vector<double> points;
  /// Where a part passes 0. Every kink and jump stands at one of these.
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
  /// Where it is not, however closely one looks.
  std::vector<double> jumps;
  /// Where the scan gave up, because the function is noise; or 0.
  double noisy_at = 0;
};

/// How far a function may be from a polynomial, and count as one.
struct Roughness {
  double relative;
  double absolute;
};

/// `samples` rise in t, and span the range. The `knots` become edges.
Scan scan(const std::function<double(double t)>& f, const std::vector<Sample>& samples,
          std::vector<double> knots, Roughness allowed);

}  // namespace beamgrid
