#include "tools/physics/collider/isr/mellin.hpp"

#include <cmath>
#include <numbers>

#include "tools/physics/numerics/chebyshev.hpp"

namespace beamgrid {
namespace {

/// Whether z is near enough to the poles on the negative axis to need a recurrence, which moves it
/// right of `safe_real_part`.
bool is_near_poles(Complex z, double safe_real_part) {
  return z.real() < safe_real_part && std::abs(z) < 100;
}

// The midpoint rule on Talbot's contour, with the parameters of Trefethen, Weideman and Schmelzer,
// BIT 46 (2006) 653. With n points in all, its error falls as 3.89^-n.
Contour make_talbot_contour() {
  constexpr std::size_t points = Contour::points;
  constexpr double n = 2 * points;
  Contour contour;
  for (std::size_t i = 0; i < points; ++i) {
    const double theta = std::numbers::pi * (static_cast<double>(i) + 0.5) / points;
    const double angle = 0.6407 * theta;
    const double cot = 1 / std::tan(angle);
    const Complex slope(0.5017 * (cot - angle * (1 + cot * cot)), 0.2645);
    contour.w[i] = n * Complex(0.5017 * theta * cot - 0.6122, 0.2645 * theta);
    contour.weight[i] = 2.0 * slope * std::exp(contour.w[i]);
  }
  return contour;
}

}  // namespace

Polygamma polygamma(Complex z) {
  Polygamma sum{};
  for (; is_near_poles(z, 14); z += 1.0) {
    const Complex r = 1.0 / z;
    sum.psi -= r;
    sum.psi1 += r * r;
    sum.psi2 -= 2.0 * r * r * r;
  }
  // ψ = ln z - 1/2z - Σ B_2k / (2k z^2k), and its derivatives term by term.
  constexpr std::array bernoulli = {1.0 / 6,  -1.0 / 30,     1.0 / 42, -1.0 / 30,
                                    5.0 / 66, -691.0 / 2730, 7.0 / 6,  -3617.0 / 510};
  const Complex r = 1.0 / z;
  Complex power = 1;
  double two_k = 0;
  for (const double b : bernoulli) {
    power *= r * r;
    two_k += 2;
    sum.psi -= b / two_k * power;
    sum.psi1 += b * power * r;
    sum.psi2 -= b * (two_k + 1) * power * r * r;
  }
  sum.psi += std::log(z) - r / 2.0;
  sum.psi1 += r + r * r / 2.0;
  sum.psi2 -= r * r + r * r * r;
  return sum;
}

Complex digamma(Complex z) {
  // The asymptotic series misses a term of the size exp(-2π |Im z|) on the left.
  Complex sum = 0;
  for (; z.real() < 10 && std::abs(z.imag()) < 10; z += 1.0) sum -= std::conj(z) / std::norm(z);
  const Complex r = std::conj(z) / std::norm(z);
  const Complex r2 = r * r;
  Complex series = 0;
  for (const double term : {-691.0 / 32760, 1.0 / 132, -1.0 / 240, 1.0 / 252, -1.0 / 120, 1.0 / 12})
    series = (series + term) * r2;
  return sum + Complex(std::log(std::norm(z)) / 2, std::arg(z)) - r / 2.0 - series;
}

// An alternating sum of moments of g(x) is one moment of g(x)/(1+x). A Chebyshev polynomial for
// 1/(1+x) on [0, 1] turns it into n weighted terms, with an error of 5.8^-n (Cohen, Rodriguez
// Villegas and Zagier, Experimental Mathematics 9 (2000) 3).
Complex alternating_sum(Complex N, const std::function<Complex(Complex)>& term) {
  Complex head = 0;
  double sign = 1;
  for (; is_near_poles(N, 1); sign = -sign) {
    N += 1.0;
    head += sign * term(N);
  }
  constexpr int n = 26;
  static const double chebyshev_at_3 = chebyshev_values(std::array{3.0}, n)(0, n);
  double coefficient = -1;
  double weight = -chebyshev_at_3;
  Complex tail = 0;
  for (int k = 0; k < n; ++k) {
    weight = coefficient - weight;
    tail += weight * term(N + (k + 1.0));
    coefficient *= (k + n) * (k - n) / ((k + 0.5) * (k + 1));
  }
  return head + sign * tail / chebyshev_at_3;
}

Complex complex_expm1(Complex z) {
  const double half_sine = std::sin(z.imag() / 2);
  return {std::expm1(z.real()) * std::cos(z.imag()) - 2 * half_sine * half_sine,
          std::exp(z.real()) * std::sin(z.imag())};
}

const Contour& talbot_contour() {
  static const Contour contour = make_talbot_contour();
  return contour;
}

}  // namespace beamgrid
