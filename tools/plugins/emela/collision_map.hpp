// Where the points of an NLO integration go: onto the grid's own peak, and onto a resonance.
#pragma once

#include <cstdint>
#include <vector>

#include "libgrid/internal/adapted_table.hpp"

namespace beamgrid::emela {

/// An s-channel resonance in units of s: M²/s and MΓ/s. A width of 0 stands for none.
struct Peak {
  double pole = 0;
  double width = 0;

  double breit_wigner(double tau) const {
    return 1 / ((tau - pole) * (tau - pole) + width * width);
  }
};

/// Maps the unit square to x+ and x-, with τ = x+ x- from the first number and the rapidity from
/// the second. The points are those of Mapping::adapted, whose weights hold the luminosity.
/// MadGraph needs the bare Jacobian.
class CollisionMap {
 public:
  struct Point {
    PerBeam<double> x;
    PerBeam<double> omx;
    /// dx+ dx- / ((1-x+)(1-x-)) over the area of the square.
    double jacobian;
  };

  /// τ starts at the emphasis's `tau0`. The table must outlive the map.
  CollisionMap(const sampling::AdaptedTable& table, const Emphasis& emphasis);

  Point operator()(double first, double second) const;

 private:
  const sampling::AdaptedTable* table_;
  /// For each step of `masses_`, the step of the table that holds it.
  std::vector<std::uint32_t> rows_;
  sampling::Staircase masses_;
  /// The integral of `masses_` above `tau0`.
  double allowed_;
};

/// An emission from a beam leaves its recoil with τ - r² (τ - τ_min). This moves the uniform number
/// r so that the recoil often lies on the resonance or its tail, and returns the Jacobian.
double favour_return(double& r, double tau, double tau_min, Peak resonance);

}  // namespace beamgrid::emela
