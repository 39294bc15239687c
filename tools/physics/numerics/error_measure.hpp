// The error of a value: |value - reference| / max(|reference|, floor).
//
// The floor is 1e-6 of the table's largest |φ̄| for x ≥ 0.01 at that μ². Within a factor of two (in
// x or 1-x) of a change of sign, the error is relative to the largest |φ̄| in that range.
#pragma once

#include <functional>
#include <span>
#include <vector>

#include "libgrid/internal/grid_data.hpp"
#include "tools/physics/numerics/interval.hpp"

namespace beamgrid {

class ErrorMeasure {
 public:
  static constexpr double floor_share = 1e-6;
  static constexpr double floor_x = 0.01;
  /// For a table that is zero for x ≥ 0.01, as that of very soft photons is.
  static constexpr double least_floor = 1e-100;
  /// The range in which a change of sign counts, around the smaller of x and 1-x.
  static Interval window(double t) { return {t / 2, std::min(2 * t, 0.75)}; }

  /// `phi_bar` is one table at one μ², and is called within the range of `set`, its cells.
  ErrorMeasure(const std::function<double(Fraction x)>& phi_bar, const TableSet& set);
  /// The same in constant time, where `extremes` of the table at scales close by are known.
  ErrorMeasure(std::function<double(Fraction x)> phi_bar, const TableSet& set,
               std::span<const Fraction> extremes);

  /// Where a table is least, where it is greatest, and where it sets the floor.
  static std::vector<Fraction> extremes(const std::function<double(Fraction x)>& phi_bar,
                                        const TableSet& set);

  /// A value that is not finite has an infinite error.
  double operator()(Fraction x, double value, double reference) const;
  /// What an error at `x` is relative to.
  double scale(Fraction x, double reference) const;

 private:
  std::function<double(Fraction)> phi_bar_;
  double x_min_;
  double floor_ = least_floor;
  bool changes_sign_ = false;
};

}  // namespace beamgrid
