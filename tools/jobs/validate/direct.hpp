// Direct integration of φ̄, with another quadrature rule and another variable than the builder
// uses.
#pragma once

#include <memory>
#include <span>
#include <vector>

#include "tools/jobs/validate/tanh_sinh.hpp"
#include "tools/physics/collider/collider.hpp"

namespace beamgrid {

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
