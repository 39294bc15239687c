// Polynomials through Chebyshev-Lobatto nodes on [-1, 1].
#pragma once

#include <array>

#include "tools/physics/numerics/matrix.hpp"

namespace beamgrid {

/// The degree + 1 nodes, rising. Degree 0 has the node 0.
std::vector<double> lobatto_nodes(std::size_t degree);

/// T_k at one of those nodes.
double chebyshev_at_node(std::size_t degree, std::size_t k, std::size_t node);

/// Takes values at the nodes to the coefficients of the Chebyshev polynomials: [k][node].
Matrix chebyshev_transform(std::size_t degree);

/// T_k at each point: [point][k].
Matrix chebyshev_values(std::span<const double> points, std::size_t degree);

/// Takes Chebyshev coefficients in s = offset + slope u to those of the powers of u: [power][k].
Matrix chebyshev_to_powers(std::size_t degree, double offset = 0, double slope = 1);

/// The same for one function and a fixed degree, with no allocation: for inner loops.
template <std::size_t Degree>
struct Chebyshev {
  /// Values at the nodes, or coefficients.
  using Series = std::array<double, Degree + 1>;

  /// The nodes, rising.
  static const Series& nodes() {
    static const Series all = each([](auto j) { return chebyshev_at_node(Degree, 1, j); });
    return all;
  }

  /// T_k(u), by T_(m+n) = 2 T_m T_n - T_(m-n) with m next to n, which keeps dependency chains
  /// short.
  static Series polynomials(double u) {
    Series T{1, u};
#pragma GCC unroll 32
    for (std::size_t k = 2; k <= Degree; ++k) T[k] = 2 * T[k / 2] * T[k - k / 2] - T[k % 2];
    return T;
  }

  /// The coefficients of the polynomial with these values at the nodes.
  static Series through(const Series& values) {
    static const Matrix transform = chebyshev_transform(Degree);
    return each([&](auto k) { return dot(values, transform.row(k)); });
  }

  /// The weights that give a polynomial at u from its values at the nodes.
  static Series weights(double u) {
    static const Matrix transform = chebyshev_transform(Degree).transposed();
    return each([T = polynomials(u)](auto node) { return dot(T, transform.row(node)); });
  }

  static double dot(const Series& a, std::span<const double> b) {
    // Four independent sums, which the processor can add at the same time.
    std::array<double, 4> sums{};
#pragma GCC unroll 32
    for (std::size_t k = 0; k <= Degree; ++k) sums[k % 4] += a[k] * b[k];
    return (sums[0] + sums[2]) + (sums[1] + sums[3]);
  }

  /// f(0), ..., f(Degree).
  template <class Function>
  static Series each(const Function& f) {
    Series result;
    for (std::size_t k = 0; k <= Degree; ++k) result[k] = f(k);
    return result;
  }
};

}  // namespace beamgrid
