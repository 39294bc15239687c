// Direct integration of φ̄, with another quadrature rule and another variable than the builder
// uses.
#pragma once

#include <functional>
#include <memory>
#include <span>
#include <vector>

#include "tools/physics/collider/collider.hpp"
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

/// The exact content of one table at a list of scales, without √w. Each result has a value for each
/// scale.
class Direct {
 public:
  Direct(const Source& source, const Isr& isr, std::span<const double> mu2, double tolerance);

  double kappa_bar(std::size_t scale) const;
  /// φ̄ is held constant below 1-x = 1e-300, as in a grid.
  std::vector<Estimate> phi_bar(Fraction x) const;
  /// ∫ x^k φ dx from `x_min` to 1, for k = 0 or 1, from the moments of b and of Γ.
  std::vector<Estimate> moment(int k, double x_min) const;

 private:
  using Factor = std::function<double(Fraction y, Fraction z)>;

  std::vector<Estimate> convolve(Fraction x, double kappa, const Factor& factor) const;
  std::vector<Fraction> breaks(Fraction x) const;

  Source source_;
  std::unique_ptr<IsrDensity> gamma_;
  std::vector<double> xi_;
  double tolerance_;
};

}  // namespace beamgrid
