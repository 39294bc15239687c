// Adaptive Gauss-Kronrod quadrature of several integrands that share their expensive part. Boost
// gives the rule; its own driver takes one integrand and no breakpoints.
#pragma once

#include <functional>
#include <span>
#include <vector>

namespace beamgrid {

/// Fills the value of each integrand at a point.
using Integrands = std::function<void(double point, std::span<double> values)>;

/// Fills the integrals over the panels between rising `edges`. Panels are halved until each
/// integral's error is below `tolerance` times the integral of its absolute value. Rounding
/// noise can prevent that. So this returns 0, or the largest error of an integral that misses it.
double gauss_kronrod(const Integrands& integrands, std::span<const double> edges, double tolerance,
                     std::span<double> integrals);

/// Rising edges from `bottom` to `top`, through all `landmarks` between them. Panels are `first`
/// wide at the top, and may be wider by `growth` times their distance from it.
std::vector<double> graded_edges(double bottom, double top, std::vector<double> landmarks,
                                 double first, double growth);

}  // namespace beamgrid
