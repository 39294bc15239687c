#include "tools/physics/numerics/chebyshev.hpp"

#include <cmath>
#include <numbers>

namespace beamgrid {

Matrix operator*(const Matrix& a, const Matrix& b) {
  Matrix result(a.rows(), b.columns());
  for (std::size_t i = 0; i < a.rows(); ++i) {
    const std::span<double> to = result.row(i);
    for (std::size_t k = 0; k < a.columns(); ++k) {
      const double factor = a(i, k);
      const std::span<const double> from = b.row(k);
      for (std::size_t j = 0; j < to.size(); ++j) to[j] += factor * from[j];
    }
  }
  return result;
}

std::vector<double> lobatto_nodes(std::size_t degree) {
  if (degree == 0) return {0};
  std::vector<double> nodes;
  const auto n = static_cast<double>(degree);
  for (std::size_t k = 0; k <= degree; ++k) {
    nodes.push_back(std::sin(std::numbers::pi * (static_cast<double>(k) / n - 0.5)));
  }
  return nodes;
}

double chebyshev_at_node(std::size_t degree, std::size_t k, std::size_t node) {
  const auto turns = static_cast<double>(k * (degree - node) % (2 * degree));
  return std::cos(std::numbers::pi * turns / static_cast<double>(degree));
}

Matrix chebyshev_transform(std::size_t degree) {
  const auto halved = [degree](std::size_t k) { return k == 0 || k == degree ? 0.5 : 1.0; };
  return Matrix::of(degree + 1, degree + 1, [&](std::size_t k, std::size_t node) {
    if (degree == 0) return 1.0;
    const double weight = 2 / static_cast<double>(degree) * halved(k) * halved(node);
    return weight * chebyshev_at_node(degree, k, node);
  });
}

Matrix chebyshev_values(std::span<const double> points, std::size_t degree) {
  Matrix values(points.size(), degree + 1);
  for (std::size_t p = 0; p < points.size(); ++p) {
    values(p, 0) = 1;
    if (degree > 0) values(p, 1) = points[p];
    for (std::size_t k = 2; k <= degree; ++k) {
      values(p, k) = 2 * points[p] * values(p, k - 1) - values(p, k - 2);
    }
  }
  return values;
}

// T_k = 2s T_(k-1) - T_(k-2), on polynomials in u.
Matrix chebyshev_to_powers(std::size_t degree, double offset, double slope) {
  Matrix powers(degree + 1, degree + 1);
  powers(0, 0) = 1;
  for (std::size_t k = 1; k <= degree; ++k) {
    for (std::size_t i = 0; i <= k; ++i) {
      const double times_s = offset * powers(i, k - 1) + (i > 0 ? slope * powers(i - 1, k - 1) : 0);
      powers(i, k) = k == 1 ? times_s : 2 * times_s - powers(i, k - 2);
    }
  }
  return powers;
}

}  // namespace beamgrid
