// B-splines, in which a card can give the logarithm of a profile.
#pragma once

#include <cstddef>
#include <functional>
#include <span>
#include <vector>

#include "beamgrid/types.hpp"

namespace beamgrid {

/// t = (1-y)^(1/3) or y^(1/3). Beamstrahlung is smooth in the first for a lepton, and in the second
/// for a photon.
enum class SplineVariable { cbrt_omy, cbrt_y };

double to_variable(SplineVariable variable, Fraction y);
Fraction from_variable(SplineVariable variable, double t);

/// The B-splines B_j(t) on 0 ≤ t ≤ 1, with simple inner knots and clamped ends.
class SplineBasis {
 public:
  /// `knots` rise from 0 to 1, and include both.
  SplineBasis(std::vector<double> knots, int degree);

  std::size_t size() const { return knots_.size() + order_ - 2; }
  int degree() const { return static_cast<int>(order_) - 1; }
  const std::vector<double>& knots() const { return knots_; }

  /// Fills every B_j(t).
  void values(double t, std::span<double> b) const;
  /// Σ c_j B_j(t), as one polynomial in each interval.
  std::function<double(double t)> sum(std::span<const double> c) const;
  /// The c_j whose sum is t^power, for a power up to the degree.
  std::vector<double> monomial(int power) const;

 private:
  double padded_knot(std::size_t index) const;
  std::size_t interval_of(double t) const;
  double piece(std::size_t interval, std::size_t j, double t) const;

  std::vector<double> knots_;
  std::size_t order_;
  /// [interval][B-spline that is not zero there][power of t - the interval's start]
  std::vector<double> pieces_;
};

/// The factor exp Σ c_j B_j(t) of f.
struct SplineCard {
  SplineVariable variable = SplineVariable::cbrt_omy;
  int degree = 5;
  std::vector<double> knots;
  std::vector<double> coefficients;

  bool operator==(const SplineCard&) const = default;
};

}  // namespace beamgrid
