// Tanh-sinh quadrature on (0, 1), for ends as singular as r^-0.99. Such an integral lies mostly
// where r underflows, so points and weights come as logarithms, which Boost's rule can't give.
//
// The validator alone keeps a quadrature of its own: a proof that shared the builder's rule would
// share its faults.
#pragma once

#include <functional>
#include <span>
#include <vector>

#include "beamgrid/types.hpp"
#include "tools/physics/numerics/estimate.hpp"

namespace beamgrid {

struct QuadraturePoint {
  Fraction r;
  double log_r;
  double log_omr;
  double log_weight;
};

/// Fills `terms` with the value of each integrand at the point, times the point's weight.
using WeightedIntegrands =
    std::function<void(const QuadraturePoint& point, std::span<double> terms)>;

struct Integrand {
  WeightedIntegrands terms;
  std::size_t count;
  /// Each integrand behaves as r^(low_power - 1) at 0 and as (1-r)^(high_power - 1) at 1.
  double low_power;
  double high_power;
  /// Rising points inside (0, 1) at which the integrands need not be smooth.
  std::vector<Fraction> breaks;
};

/// `tolerance` is relative to the integral of the absolute value. Each error is the change of the
/// result in the last halving of the step, and is usually far above the true error.
std::vector<Estimate> tanh_sinh(const Integrand& integrand, double tolerance);

}  // namespace beamgrid
