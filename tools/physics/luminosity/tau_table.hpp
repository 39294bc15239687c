// The luminosity in τ = x+x- of component n is the convolution
//
//     L_n(τ) = ∫dx+/x+ φ_n+(x+) φ_n-(τ/x+) = L̄_n(τ) (1-τ)^(e-1),    e = (1-κ̄+) + (1-κ̄-).
#pragma once

#include <vector>

#include "tools/physics/luminosity/density_pairs.hpp"
#include "tools/physics/numerics/piecewise.hpp"

namespace beamgrid::luminosity {

/// L̄_n of one group of components, at several scales. The columns are the components at the first
/// scale, then those at the second, and so on.
class TauTable {
 public:
  /// It covers τ from `tau_min` up, or from the grid's x_min if that is higher.
  TauTable(const Grid& grid, const PairGroup& group, const std::vector<Scale>& scales,
           double tau_min);

  /// Of the panels, in the q of τ (libgrid/internal/curve.hpp). Past the last one L̄ is constant.
  const std::vector<double>& edges() const { return regular_.edges(); }
  /// e of each column.
  const std::vector<double>& exponents() const { return exponents_; }
  /// (1-τ) L_n(τ) of each column. Below the first edge, L̄ is continued as a power of τ.
  std::vector<Estimate> scaled(Fraction tau) const;

  struct End {
    Estimate integral;
    double first_moment = 0;
  };
  /// ∫dτ L_n and ∫dτ (1-τ) L_n of each column, over -ln τ < `width`.
  std::vector<End> end(double width) const;

 private:
  std::vector<Estimate> regular_at(double q) const;

  std::vector<double> exponents_;
  Piecewise regular_;
  /// d ln L̄/dq over the first e-fold.
  std::vector<double> slopes_;
};

}  // namespace beamgrid::luminosity
