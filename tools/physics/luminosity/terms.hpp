// The products of two densities that make up a luminosity, selected from a grid's tables.
#pragma once

#include <vector>

#include "libgrid/internal/selection.hpp"

namespace beamgrid::luminosity {

/// What the particles lose before they collide. In a grid without ISR, `all` is `beams_alone`.
enum class Losses { all, isr_alone, beams_alone };

/// Some components that hold both partons. ISR alone counts as a component 0 of weight 1.
struct TermGroup {
  std::vector<int> components;
  /// φ̄ of each. Without a table, the density is the factor times δ(1-x).
  PerBeam<std::vector<ScaledTable>> tables;
  /// The edges of the tables' cells in q (libgrid/internal/curve.hpp), from x_min to at least 20.
  std::vector<double> edges;
};

struct Terms {
  /// Throws ArgumentError unless a component holds both partons. `helicity` puts Δφ for a beam's φ.
  Terms(const Grid& whole, PerBeam<int> partons, Losses losses = Losses::all,
        PerBeam<bool> helicity = {});

  Grid grid;
  /// Whether the densities depend on the scale.
  bool has_isr;
  /// Also those that lack a parton, and so are in no group.
  std::size_t components;
  /// A group is integrated as one, on the cells of all its tables. Groups are kept small, so that
  /// the work grows only as the number of components.
  std::vector<TermGroup> groups;
};

}  // namespace beamgrid::luminosity
