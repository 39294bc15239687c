// The luminosity in τ = x+x-, for each component, and last for ISR alone:
//
//     L_n(τ) = ∫dx+/x+ φ_n+(x+) φ_n-(τ/x+) = L̄_n(τ) (1-τ)^(e-1),    e = (1-κ̄+) + (1-κ̄-).
#pragma once

#include <vector>

#include "beamgrid/grid.hpp"
#include "tools/luminosity/piecewise.hpp"

namespace beamgrid::luminosity {

enum class Radiation { with_isr, without_isr };

/// The densities of one pair of partons, with ISR alone as one more component. Without ISR, which
/// is so in any grid that has none, they are the profiles, and the last is δ(1-x) for a lepton.
struct Densities {
  /// Throws ArgumentError unless a component holds both partons. `helicity` puts Δφ for a beam's φ.
  Densities(const Grid& original, PerBeam<int> colliding, Radiation wanted = Radiation::with_isr,
            PerBeam<bool> helicity = {});

  PerBeam<int> partons;
  Radiation radiation;
  /// With ISR, it has the last component as well.
  Grid grid;
  std::size_t components;
  /// The edges of the tables' cells in q (libgrid/internal/curve.hpp), and the whole numbers near
  /// q = 0.
  std::vector<double> edges;
};

struct Luminosity {
  /// L̄_n, as a function of the q of τ, from τ = x_min up. Past the last edge it is constant.
  Piecewise regular;
  /// e of each component.
  std::vector<double> exponents;

  /// (1-τ) L_n(τ) of each component.
  std::vector<double> scaled(Fraction tau) const;
};

/// Leaves out τ below `tau_min`.
Luminosity tabulate_luminosity(const Densities& densities, Scale scale, double tau_min);

}  // namespace beamgrid::luminosity
