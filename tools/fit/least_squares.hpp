// Nonlinear least squares, by Ceres. Only least_squares.cpp includes it.
#pragma once

#include <cstddef>
#include <vector>

namespace beamgrid::fit {

/// Half a sum of squares, and its normal equations: the gradient Jᵀr and the curvature JᵀJ.
struct Quadratic {
  double cost = 0;
  std::vector<double> gradient;
  /// Symmetric, and stored whole.
  std::vector<double> curvature;
};

class Objective {
 public:
  virtual ~Objective() = default;
  /// The cost is not finite where the parameters are not allowed.
  virtual Quadratic evaluate(const std::vector<double>& parameters, bool derivatives) const = 0;
};

/// Levenberg-Marquardt, until a few steps together gain less than `enough`.
void minimise(const Objective& objective, std::vector<double>& parameters, double enough);

/// The inverse of the curvature.
std::vector<double> covariance(const Objective& objective, const std::vector<double>& parameters);

}  // namespace beamgrid::fit
