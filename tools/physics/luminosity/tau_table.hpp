// The regular part L̄_n of the luminosity in τ (convolution.hpp), as a table that has proved itself:
// its moments in τ are those that the two beams' own moments give.
#pragma once

#include <algorithm>
#include <vector>

#include "tools/physics/luminosity/density_pairs.hpp"
#include "tools/physics/numerics/piecewise.hpp"

namespace beamgrid::luminosity {

/// The relative error that an integral must reach, where the grid is fine enough for that.
inline constexpr double goal = 1e-6;

/// The tables of a coarse grid jump between their cells, and no polynomial fits such jumps.
inline double allowed_error(const Metadata& grid) {
  return std::max(goal, 10 * grid.accuracy);
}

/// L̄_n of one group of components, at several scales. The columns are the components at the first
/// scale, then those at the second, and so on.
class TauTable {
 public:
  /// It covers τ from `tau_min`, or from the grid's x_min if that is higher, to `tau_max`. Throws
  /// CheckFailed if its moments stay wrong however it is refined.
  TauTable(const Grid& grid, const PairGroup& group, const std::vector<Scale>& scales,
           double tau_min, double tau_max);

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
