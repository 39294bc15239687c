// The QED splitting functions at one and two loops, and the NLL initial condition, as moments
// f(N) = ∫ x^(N-1) f(x) dx. With a = α/4π, f± = f ± f̄, C₂ = Σ N_c e² and C₄ = Σ N_c e⁴, the
// anomalous dimension is γ₀ + aγ₁:
//
//     from → to                    γ₀              γ₁
//     f± → f±                      e² p_ff         e⁴ A± + e² C₂ B
//     any f'+ → f+, in addition    0               4 N_c e² e'² D
//     γ → f+                       2 N_c e² p_fγ   4 N_c e⁴ E
//     f+ → γ                       e² p_γf         4 (e⁴ F + e² C₂ G)
//     γ → γ                        -4 C₂/3         4 C₄ (H_regular - 1)
#pragma once

#include "tools/physics/collider/isr/mellin.hpp"

namespace beamgrid::dglap {

/// The coefficients of S₁ ≈ ln N in p_ff and in B, which make the lepton fall as N^(-ξ).
inline constexpr double p_ff_slope = -4;
inline constexpr double B_slope = 80.0 / 9;

struct Splittings {
  Complex p_ff, p_fg, p_gf;
  Complex A_minus;
  /// A+ - A-, to an absolute error of 1e-12/N³, though both tend to a constant.
  Complex A_difference;
  Complex B, D, E, F, G, H_regular;
  /// The O(a) terms of the lepton and of the photon.
  Complex J_l, J_g;
};

/// The splitting functions at N, for |N| up to 1e30. If |N| is above 1e20, they can stand for the
/// larger moment N exp(log_excess): apart from a leading power of N, only S₁ still changes there.
Splittings splittings_at(Complex N, double log_excess = 0);

/// The same for Δf, at one loop alone. A fermion keeps its helicity, so only p_fγ and p_γf differ.
Splittings helicity_splittings_at(Complex N, double log_excess = 0);

}  // namespace beamgrid::dglap
