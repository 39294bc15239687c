// The luminosity of two partons, as a density in v = -ln τ with τ = x+x-. Every job integrates this
// one density: against a cross section (sigma_integral.hpp), or over ranges of the mass
// (mass_spectrum.hpp).
#pragma once

#include <optional>
#include <vector>

#include "tools/physics/luminosity/scale_nodes.hpp"
#include "tools/physics/luminosity/tau_table.hpp"

namespace beamgrid::luminosity {

/// Below τ = x_min the luminosity is continued as a power of τ, for this many e-folds. That part is
/// taken to be good to a tenth. So is a part whose scale is held at the grid's lowest.
inline constexpr double continued_e_folds = 16;
inline constexpr double continued_error = 0.1;

/// The relative error of a luminosity in a window and at a v, beyond that of its polynomials: the
/// error of the convolution from which it was tabulated, or that of its continuation.
struct DensityError {
  /// -ln x_min
  double last_v;

  bool continued(const ScaleWindow& window, double v) const { return window.held || v > last_v; }
  double operator()(const ScaleWindow& window, double v) const {
    return continued(window, v) ? continued_error : 1e-9;
  }
};

/// Immutable, and safe to use from many threads.
class Luminosity {
 public:
  /// Throws RangeError unless the grid covers the scales of the scope.
  Luminosity(DensityPairs pairs, Scope scope);

  const DensityPairs& pairs() const { return pairs_; }
  const Scope& scope() const { return scope_; }
  const ScaleNodes& scales() const { return scales_; }
  DensityError error() const { return {-std::log(pairs_.grid.metadata().x_min)}; }

  /// The density in v at each node of window w: a column for each component of one group, or
  /// without a group one column for the sum of all components.
  ///
  /// The density goes as v^(e-1), and may hold a δ function. So its first panel, up to `end_width`,
  /// is a straight line with the same integral and the same mean. A window of low masses has no
  /// such panel, since its density starts above v = 0.
  Piecewise density(std::size_t w, std::optional<std::size_t> group, double end_width) const;
  /// An `end_width` below the resolution of any cross section or bin.
  static constexpr double narrowest_end = 0x1p-43;

  /// (1-τ) dL/dτ at any 1-τ, summed over the components. The scope must have a single energy.
  double scaled(Fraction tau) const;

 private:
  /// The range of τ that window w needs.
  double lowest_tau(std::size_t w) const;
  double highest_tau(std::size_t w) const;

  DensityPairs pairs_;
  Scope scope_;
  ScaleNodes scales_;
  /// [window][group]
  std::vector<std::vector<TauTable>> tables_;
};

}  // namespace beamgrid::luminosity
