#include "tools/physics/collider/isr/splittings.hpp"

#include <initializer_list>
#include <numbers>

namespace beamgrid::dglap {
namespace {

/// The polynomial with these coefficients, the highest power first.
Complex polynomial(Complex N, std::initializer_list<double> coefficients) {
  Complex sum = 0;
  for (const double coefficient : coefficients) sum = sum * N + coefficient;
  return sum;
}

// With M = N+1, the usual form of the two-loop kernel of f± is
//
//     A± = -½ [ 16 S₁ (2N+1)/(NM)² + 16 (2S₁ - 1/NM)(S₂ - T₂±) + 64 U± + 24 S₂ - 3 - 8 T₃±
//               - 8 (3N³+N²-1)/(NM)³ ∓ 16 (2N²+2N+1)/(NM)³ ],
//
// where, with Σ' = Σ (-1)^(k-1) over k ≥ 1,
//
//     S₂ - T₂± = ψ'(M) ∓ 2 Σ' 1/(N+k)²
//     T₃±      = ζ₃ + 2ψ''(M) ± 4 Σ' 1/(N+k)³
//     U±       = -5ζ₃/8 ± Σ' S₁(N+k)/(N+k)².
//
// The terms with ± are summed apart from the others. S₁(N) then drops out, and no term is larger
// than 1/N³, so that the antilepton keeps its precision at any N.
Complex A_difference(Complex N) {
  const Complex NM = N * (N + 1.0);
  Complex S1_rise = 0;
  const Complex sum = alternating_sum(N, [&](Complex N_plus_k) {
    const Complex r = 1.0 / N_plus_k;
    S1_rise += r;
    return (2.0 * S1_rise + 1.0 / NM - r) * r * r;
  });
  return 16.0 * polynomial(N, {2, 2, 1}) / (NM * NM * NM) - 32.0 * sum;
}

/// (A+ + A-)/2.
Complex A_mean(Complex N, Complex S1, Complex S2, const Polygamma& at_M) {
  const Complex NM = N * (N + 1.0);
  return -0.5 * (16.0 * S1 * (2.0 * N + 1.0) / (NM * NM) +
                 16.0 * (2.0 * S1 - 1.0 / NM) * at_M.psi1 - 48 * zeta3 + 24.0 * S2 - 3.0 -
                 16.0 * at_M.psi2 - 8.0 * polynomial(N, {3, 1, 0, -1}) / (NM * NM * NM));
}

}  // namespace

Splittings splittings_at(Complex N, double log_excess) {
  const Complex M = N + 1.0;
  const Polygamma at_M = polygamma(M);
  const Complex S1 = std::numbers::egamma + at_M.psi + log_excess;
  const Complex S2 = zeta2 - at_M.psi1;
  const Complex below = N - 1.0;
  const Complex above = N + 2.0;
  const Complex NM = N * M;
  const Complex NM3 = NM * NM * NM;
  const Complex Q = NM + 2.0;

  Splittings k;
  k.p_ff = 3.0 + p_ff_slope * S1 + 2.0 / NM;
  k.p_fg = 2.0 * Q / (NM * above);
  k.p_gf = 2.0 * Q / (below * NM);

  k.A_difference = A_difference(N);
  k.A_minus = A_mean(N, S1, S2, at_M) - k.A_difference / 2.0;
  k.B = B_slope * S1 - 16.0 / 3 * S2 - 2.0 / 3 - 8.0 / 9 * polynomial(N, {11, 5, -3}) / (NM * NM);
  k.D = 2.0 * polynomial(N, {5, 32, 49, 38, 28, 8}) / (below * NM3 * above * above);
  k.E = (2.0 * S1 * S1 - 2.0 * S2 + 5.0) * Q / (NM * above) - 4.0 * S1 / (N * N) +
        polynomial(N, {11, 26, 15, 8, 4}) / (NM3 * above);
  k.F = (5.0 * S1 - S1 * S1 - S2) * Q / (below * NM) - 2.0 * S1 / (M * M) -
        polynomial(N, {12, 30, 43, 28, -1, -12, -4}) / (2.0 * below * NM3);
  k.G = 4.0 / 3 * ((S1 - 8.0 / 3) * Q / (below * NM) + 1.0 / (M * M));
  k.H_regular = -2.0 * polynomial(N, {2, 4, 1, -10, -5, -4, -4}) / (below * NM3 * above);

  k.J_l = 2.0 * (1.0 / NM - 2.0 * S1 + 1.5 + 2.0 * (S1 * S1 + S2 - S1 / NM + 1.0 / (M * M) - 1.75));
  k.J_g = 2.0 * (2.0 / (below * N) + 1.0 / M +
                 2.0 * (2.0 / (N * N) - 2.0 / (below * below) - 1.0 / (M * M)));
  return k;
}

Splittings helicity_splittings_at(Complex N, double log_excess) {
  const Complex NM = N * (N + 1.0);
  Splittings k{};
  k.p_ff = splittings_at(N, log_excess).p_ff;
  k.p_fg = 2.0 * (N - 1.0) / NM;
  k.p_gf = 2.0 * (N + 2.0) / NM;
  return k;
}

}  // namespace beamgrid::dglap
