// The largest change in value between two grids, whatever their nodes.
#pragma once

#include <optional>

#include "beamgrid/grid.hpp"

namespace beamgrid {

/// A change and its place.
struct Change {
  double size = 0;
  int component = 0;
  Beam beam = Beam::plus;
  int parton = 0;
  Fraction x = Fraction::from_x(1);
  double mu2 = 0;
  /// The value in each grid.
  double a = 0;
  double b = 0;
  /// Whether the table is that of Δφ.
  bool helicity = false;
};

struct ValueDiff {
  /// The range that both grids cover.
  double x_min = 0;
  double mu2_min = 0;
  double mu2_max = 0;
  /// The error of b's φ̄, with a's as the truth. A density that one grid lacks has changed by 1.
  /// For a φ that is δ(1-x), the value is its factor √w.
  Change phi_bar{};
  /// The absolute change of κ̄, in densities that both hold.
  Change kappa_bar{};
  /// The largest change of φ̄, where each counts over the factor by which its parton's tolerance
  /// exceeds the grid's.
  double weighted = 0;
};

/// Samples each cell that the two grids' edges form together, and closes in on the largest change.
/// Gives nothing if the grids share no scale.
std::optional<ValueDiff> diff_values(const Grid& a, const Grid& b, int threads);

}  // namespace beamgrid
