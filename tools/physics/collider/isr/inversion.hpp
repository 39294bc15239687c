// From moments to densities, by one method for every z. The variable is
//
//     u = ln ln(1/z),
//
// which is ln(1-z) near z = 1.
#pragma once

#include <span>
#include <vector>

#include "tools/physics/collider/isr/coupling.hpp"

namespace beamgrid::dglap {

/// The photon and the antilepton are solved down to this u, well past ln(1e-300) = -691. The lepton
/// has no such limit.
inline constexpr double lowest_singlet_u = -1024;

/// The densities without their leading powers of z and 1-z, so that all vary slowly with u.
/// The power p is Theory::pole(). In a photon, both leptons are z^p Γ, and the photon z^p Γ/(1-z).
struct Reduced {
  /// z^p (1-z)^(1-ξ) Γ
  double lepton;
  /// z^p Γ/(1-z)
  double antilepton;
  /// z^p Γ
  double photon;
};

/// The densities at u, for each of the rising scales t = ln μ².
std::vector<Reduced> solve_at(const Coupling& coupling, double u, std::span<const double> scales);

}  // namespace beamgrid::dglap
