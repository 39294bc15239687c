#include "formats/card/spline.hpp"

#include <algorithm>
#include <cmath>

namespace beamgrid {

double to_variable(SplineVariable variable, Fraction y) {
  return std::cbrt(variable == SplineVariable::cbrt_y ? y.x() : y.omx());
}

Fraction from_variable(SplineVariable variable, double t) {
  const double cube = t * t * t;
  return variable == SplineVariable::cbrt_y ? Fraction::from_x(cube) : Fraction::from_omx(cube);
}

SplineBasis::SplineBasis(std::vector<double> knots, int degree)
    : knots_(std::move(knots)), order_(static_cast<std::size_t>(degree) + 1) {
  // Cox and de Boor's recursion, on polynomials: each B_j of degree d-1 gives the share
  // (t - t_j) / (t_{j+d} - t_j) to B_j of degree d, and the rest to B_{j-1}.
  for (std::size_t interval = 0; interval + 1 < knots_.size(); ++interval) {
    std::vector<double> b(order_ * order_);
    b[(order_ - 1) * order_] = 1;
    for (std::size_t d = 1; d < order_; ++d) {
      std::vector<double> next(b.size());
      for (std::size_t j = order_ - d; j < order_; ++j) {
        const double start = padded_knot(interval + j);
        const double width = padded_knot(interval + j + d) - start;
        for (std::size_t power = 0; power <= d; ++power) {
          const double whole = b[j * order_ + power];
          const double lower = power > 0 ? b[j * order_ + power - 1] : 0;
          const double share = (lower + (knots_[interval] - start) * whole) / width;
          next[j * order_ + power] += share;
          next[(j - 1) * order_ + power] += whole - share;
        }
      }
      b = std::move(next);
    }
    pieces_.insert(pieces_.end(), b.begin(), b.end());
  }
}

/// A knot of the clamped sequence, in which each end knot occurs degree + 1 times.
double SplineBasis::padded_knot(std::size_t index) const {
  return knots_[std::min(std::max(index + 1, order_) - order_, knots_.size() - 1)];
}

std::size_t SplineBasis::interval_of(double t) const {
  return std::upper_bound(knots_.begin() + 1, knots_.end() - 1, t) - knots_.begin() - 1;
}

double SplineBasis::piece(std::size_t interval, std::size_t j, double t) const {
  const double* coefficients = &pieces_[(interval * order_ + j) * order_];
  const double offset = t - knots_[interval];
  double value = 0;
  for (std::size_t power = order_; power-- > 0;) value = value * offset + coefficients[power];
  return value;
}

void SplineBasis::values(double t, std::span<double> b) const {
  std::fill(b.begin(), b.end(), 0.0);
  const std::size_t interval = interval_of(t);
  for (std::size_t j = 0; j < order_; ++j) b[interval + j] = piece(interval, j, t);
}

std::function<double(double)> SplineBasis::sum(std::span<const double> c) const {
  SplineBasis whole = *this;
  // In each interval, the sum's polynomial is stored in the place of the first B-spline's.
  for (std::size_t interval = 0; interval + 1 < knots_.size(); ++interval) {
    for (std::size_t power = 0; power < order_; ++power) {
      double total = 0;
      for (std::size_t j = 0; j < order_; ++j)
        total += c[interval + j] * pieces_[(interval * order_ + j) * order_ + power];
      whole.pieces_[interval * order_ * order_ + power] = total;
    }
  }
  return [whole](double t) { return whole.piece(whole.interval_of(t), 0, t); };
}

std::vector<double> SplineBasis::monomial(int power) const {
  // Marsden's identity: c_j is the mean product of `power` of the knots t_{j+1} ... t_{j+degree}.
  std::vector<double> c;
  for (std::size_t j = 0; j < size(); ++j) {
    std::vector<double> sums(order_);
    std::vector<double> terms(order_);
    sums[0] = terms[0] = 1;
    for (std::size_t k = 1; k < order_; ++k) {
      for (std::size_t n = k; n > 0; --n) {
        sums[n] += sums[n - 1] * padded_knot(j + k);
        terms[n] += terms[n - 1];
      }
    }
    c.push_back(sums[power] / terms[power]);
  }
  return c;
}

}  // namespace beamgrid
