// Harmonic sums, continued to complex N, to about 1e-15. N must keep away from the negative real
// axis: |N| is below 100, or |arg N| is below 150°.
#pragma once

#include <complex>
#include <functional>

namespace beamgrid::dglap {

using Complex = std::complex<double>;

inline constexpr double zeta2 = 1.6449340668482264365;
inline constexpr double zeta3 = 1.2020569031595942854;

/// ψ and its first two derivatives.
struct Polygamma {
  Complex psi;
  Complex psi1;
  Complex psi2;
};

Polygamma polygamma(Complex z);

/// Σ (-1)^(k-1) term(N+k) over k ≥ 1, for a term that is a Mellin moment, such as a power of
/// 1/(N+k). `term` is called with N+1, N+2, ... in this order, so it may keep a running sum.
Complex alternating_sum(Complex N, const std::function<Complex(Complex)>& term);

}  // namespace beamgrid::dglap
