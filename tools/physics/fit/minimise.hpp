// The minimum of a cost whose gradient and approximate Hessian are known.
#pragma once

#include <functional>
#include <vector>

namespace beamgrid::fit {

/// A cost to second order. It is not finite where the parameters are not allowed.
struct Quadratic {
  double cost = 0;
  std::vector<double> gradient;
  /// Symmetric, and stored whole.
  std::vector<double> curvature;
};

using Objective = std::function<Quadratic(const std::vector<double>& parameters, bool derivatives)>;

/// By Levenberg-Marquardt, until a few steps in a row each gain less than `tolerance`. A failure
/// leaves the best point so far, and the goodness of fit then tells.
std::vector<double> minimise(const Objective& objective, std::vector<double> parameters,
                             double tolerance);

/// gᵀ H⁻¹ g, for the curvature H: the variance of a quantity whose gradient is g.
double variance(const Quadratic& minimum, const std::vector<double>& slopes);

}  // namespace beamgrid::fit
