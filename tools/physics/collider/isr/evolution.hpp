// The DGLAP equations of QED in Mellin space, from the beam lepton's mass upwards.
#pragma once

#include <span>
#include <vector>

#include "tools/physics/collider/isr/coupling.hpp"
#include "tools/physics/collider/isr/splittings.hpp"

namespace beamgrid::dglap {

/// One moment of the densities. Fermions of one charge evolve alike, so their sum is enough.
struct Moments {
  /// f- of the beam's lepton.
  Complex valence;
  /// f+ - f- of the beam's lepton: twice the antilepton. It is evolved as such, because near x = 1
  /// it is far below the rounding error of f+.
  Complex sea;
  /// Σ f+ over the other leptons, and over the quarks of each charge.
  Complex leptons, ups, downs;
  /// The photon without its δ(1-z), and the coefficient of that δ function, which only a beam
  /// photon has. They are evolved apart, since near x = 1 the regular part is far below the
  /// rounding error of the δ function's moment.
  Complex photon;
  Complex kept;
};

/// The moments at each scale t = ln μ² (outer index) for each N (inner index). The scales rise, and
/// lie in the coupling's cells. All N take the same steps, so the error of the steps is analytic in
/// N, and an inversion does not amplify it.
std::vector<std::vector<Moments>> evolve(const Coupling& coupling,
                                         std::span<const Splittings> splittings,
                                         std::span<const double> scales);

/// The coefficient of δ(1-z) in a photon, at each of the rising scales.
std::vector<double> photons_kept(const Coupling& coupling, std::span<const double> scales);

/// The valence mixes with nothing, so it has a closed form: (1 + matching) exp(exponent).
Complex valence_exponent(const Running& running, const Splittings& splittings);
Complex valence_matching(const Coupling& coupling, const Running& running,
                         const Splittings& splittings);

/// The photon and the antilepton are solved down to this u = ln ln(1/z), well past ln(1e-300) =
/// -691. The lepton has no such limit.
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
