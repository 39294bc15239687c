// Finds the kinks, jumps and bumps of a function that is known only by its values.
#pragma once

#include <functional>
#include <vector>

#include "tools/physics/numerics/interval.hpp"

namespace beamgrid {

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
