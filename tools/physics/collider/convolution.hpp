// φ̄ as the builder integrates it. tools/jobs/validate/direct.hpp does the same by other means.
#pragma once

#include <memory>
#include <span>
#include <vector>

#include "tools/physics/collider/collider.hpp"

namespace beamgrid {

/// One source at a list of scales, without √w. Safe to call from many threads.
class Convolution {
 public:
  /// Integrals are taken to the relative `tolerance`.
  Convolution(const Source& source, const Isr& isr, std::span<const double> mu2, double tolerance);

  const std::vector<double>& kappa_bar() const { return kappa_bar_; }
  /// Fills φ̄ at each scale. Below 1-x = 1e-300 it keeps its value there. Returns 0, or the
  /// absolute error that is left where an integral misses its tolerance.
  double phi_bar(Fraction x, std::span<double> values) const;

 private:
  double convolve(Fraction x, std::span<double> values) const;
  std::vector<double> panel_edges(Fraction x) const;

  const Profile* profile_;
  std::unique_ptr<IsrDensity> gamma_;
  std::vector<double> kappa_bar_;
  double share_;
  double kink_;
  double tolerance_;
};

}  // namespace beamgrid
