// The luminosity in τ = x+x-, for each component:
//
//     L_n(τ) = ∫dx+/x+ φ_n+(x+) φ_n-(τ/x+) = L̄_n(τ) (1-τ)^(e-1),    e = (1-κ̄+) + (1-κ̄-).
#pragma once

#include <vector>

#include "tools/physics/luminosity/piecewise.hpp"
#include "tools/physics/luminosity/scale_windows.hpp"
#include "tools/physics/luminosity/terms.hpp"

namespace beamgrid::luminosity {

/// That of one TermGroup.
struct LuminosityPart {
  std::vector<int> components;
  /// L̄_n, as a function of the q of τ, from τ = x_min up. Past the last edge it is constant.
  Piecewise regular;
  /// e of each component.
  std::vector<double> exponents;
};

struct Luminosity {
  std::size_t components;
  std::vector<LuminosityPart> parts;

  /// (1-τ) Σ_n L_n(τ).
  double scaled(Fraction tau) const;
};

/// Leaves out τ below `tau_min`. Without ISR, the scale is not used.
Luminosity tabulate_luminosity(const Terms& terms, Scale scale, double tau_min);

/// The same at many scales, for little more than the cost of one.
class LuminosityOfScale {
 public:
  LuminosityOfScale(const Terms& terms, const std::vector<double>& scales, double tau_min,
                    int threads);

  /// At one of the `scales`.
  Luminosity at(double mu) const;

 private:
  std::vector<ScaleWindow> windows_;
  /// For each window. A part has the columns and exponents of each node in turn.
  std::vector<Luminosity> stacked_;
};

}  // namespace beamgrid::luminosity
