// Tools for Mellin moments f(N) = ∫ z^(N-1) f(z) dz: harmonic sums at complex N, and the inversion.
#pragma once

#include <array>
#include <complex>
#include <functional>

namespace beamgrid {

using Complex = std::complex<double>;

inline constexpr double zeta2 = 1.6449340668482264365;
inline constexpr double zeta3 = 1.2020569031595942854;

/// ψ and its first two derivatives.
struct Polygamma {
  Complex psi;
  Complex psi1;
  Complex psi2;
};

/// To about 1e-15, if |z| < 100 or |arg z| < 150°. The same holds for alternating_sum().
Polygamma polygamma(Complex z);
/// ψ alone, several times faster, to about 1e-13.
Complex digamma(Complex z);

/// Σ (-1)^(k-1) term(N+k) over k ≥ 1, for a term that is a Mellin moment, such as a power of
/// 1/(N+k). `term` is called with N+1, N+2, ... in this order, so it may keep a running sum.
Complex alternating_sum(Complex N, const std::function<Complex(Complex)>& term);

/// exp(z) - 1, without cancellation.
Complex complex_expm1(Complex z);

/// With τ = ln(1/z) and N = p + w/τ, where p is the rightmost pole, the inverse Mellin transform is
///
///     z^p f(z) = (1/τ) ∫ dw/(2πi) exp(w) f(N),
///
/// along a contour that winds around the negative real axis of w, where all singularities lie.
struct Contour {
  /// The points on its upper half. The lower half gives the complex conjugate.
  static constexpr std::size_t points = 15;

  std::array<Complex, points> w;
  std::array<Complex, points> weight;

  /// ∫ dw/(2πi) exp(w) f, where `f` takes the index of a point.
  template <class Function>
  double integral(const Function& f) const {
    double sum = 0;
    for (std::size_t i = 0; i < points; ++i) sum += (weight[i] * f(i)).imag();
    return sum;
  }
};

const Contour& talbot_contour();

}  // namespace beamgrid
