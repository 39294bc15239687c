// The scale μ of a luminosity. A luminosity is smooth in ln μ. So it is tabulated at a few scales,
// the nodes, and interpolated between them: at each energy of a scan, or at each collision's mass.
#pragma once

#include <cmath>
#include <functional>
#include <optional>
#include <vector>

#include "beamgrid/grid.hpp"

namespace beamgrid::luminosity {

/// The collisions that a luminosity must serve. Energies and masses are in GeV.
struct Scope {
  /// The machine's √s, one or more.
  std::vector<double> energies;
  /// Lower values of √ŝ are left out.
  double lowest_mass = 0;
  /// The logarithm of the largest factor by which the energy spread multiplies ŝ.
  double reach = 0;
  /// μ is `mu_factor` times `mu`, or else times √ŝ if `mu_is_mass`, or else times √s.
  std::optional<double> mu{};
  bool mu_is_mass = false;
  double mu_factor = 1;
  int threads = 1;
  /// Called now and then from any thread. It may throw, to stop the work.
  std::function<void()> poll{};
  /// The logarithm of the largest factor by which the energy spread divides ŝ.
  double fall = 0;
};

/// The highest √ŝ of any collision, with the spread, whether or not that is folded into the grid.
double highest_mass(const Metadata& grid, const Scope& scope);

/// The √ŝ at which τ is the grid's x_min.
double lowest_tabulated_mass(const Metadata& grid, double sqrt_s);

/// A range of μ in which one polynomial in ln μ through the nodes errs by less than 1e-8.
struct ScaleWindow {
  /// ln μ of each.
  std::vector<double> nodes;
  double highest_mu;
  /// The values of √ŝ that it serves.
  double low_mass = 0;
  double high_mass = HUGE_VAL;
  /// Whether these masses lie below the grid's scales, so that μ is held at the lowest of those.
  bool held = false;
};

class ScaleNodes {
 public:
  /// Without ISR there is one node, whose μ does not matter. Throws RangeError, with the remedies,
  /// unless the grid covers the scale at each energy of the scope.
  ScaleNodes(const Grid& grid, bool has_isr, const Scope& scope);

  const std::vector<ScaleWindow>& windows() const { return windows_; }
  bool follow_mass() const { return follow_mass_; }
  /// Whether collisions at this √s use window w. They use all windows where μ follows the mass.
  bool uses(std::size_t w, double sqrt_s) const;
  /// The Lagrange weight of each node of window w, for a collision of this √s and √ŝ.
  std::vector<double> weights(std::size_t w, double sqrt_s, double mass) const;

 private:
  double mu_at(double energy) const { return factor_ * fixed_.value_or(energy); }

  std::optional<double> fixed_;
  double factor_;
  bool follow_mass_;
  std::vector<ScaleWindow> windows_;
};

}  // namespace beamgrid::luminosity
