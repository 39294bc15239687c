// The DGLAP equations of QED in Mellin space, from the beam lepton's mass upwards.
#pragma once

#include <span>
#include <vector>

#include "tools/physics/collider/isr/coupling.hpp"
#include "tools/physics/collider/isr/kernels.hpp"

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
  /// Without its δ(1-z), which a photon has in a photon. That too is evolved apart, since near x =
  /// 1 the rest is far below its rounding error.
  Complex photon;
  Complex kept;
};

/// The moments at each scale t = ln μ² (outer index) for each N (inner index). The scales rise, and
/// lie in the coupling's cells. All N take the same steps, so the error of the steps is analytic in
/// N, and an inversion does not amplify it.
std::vector<std::vector<Moments>> evolve(const Coupling& coupling, std::span<const Kernels> kernels,
                                         std::span<const double> scales);

/// The coefficient of δ(1-z) in a photon, at each of the rising scales.
std::vector<double> photons_kept(const Coupling& coupling, std::span<const double> scales);

/// The valence mixes with nothing, so it has a closed form: (1 + matching) exp(exponent).
Complex valence_exponent(const Running& running, const Kernels& kernels);
Complex valence_matching(const Coupling& coupling, const Running& running, const Kernels& kernels);

}  // namespace beamgrid::dglap
