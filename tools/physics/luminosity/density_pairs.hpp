// The pairs of densities whose convolutions make up a luminosity: one pair for each component.
#pragma once

#include <span>
#include <vector>

#include "libgrid/internal/selection.hpp"

namespace beamgrid::luminosity {

/// What the particles lose before they collide. In a grid without ISR, `all` is `beams_alone`.
enum class Losses { all, isr_alone, beams_alone };

/// Some components that hold both partons. ISR alone counts as a component 0 of weight 1.
struct PairGroup {
  /// A component is listed once for each pair of partons that it holds.
  std::vector<int> components;
  /// φ̄ of each component. Where there is no table, the density is the factor times δ(1-x).
  PerBeam<std::vector<ScaledTable>> tables;
  /// The edges of the tables' cells in q (libgrid/internal/curve.hpp), from x_min to at least 20.
  std::vector<double> edges;
};

struct DensityPairs {
  /// The sum over these pairs of partons. Throws ArgumentError unless a component holds each pair.
  /// `helicity` puts Δφ for a beam's φ.
  DensityPairs(const Grid& whole, std::span<const PerBeam<int>> pairs, Losses losses = Losses::all,
               PerBeam<bool> helicity = {});
  DensityPairs(const Grid& whole, PerBeam<int> partons, Losses losses = Losses::all)
      : DensityPairs(whole, std::span(&partons, 1), losses) {}

  Grid grid;
  /// Whether the densities depend on the scale.
  bool has_isr;
  /// ln of the factor by which the s of x+ = x- = 1 is above the machine's, as in a folded grid.
  double shift;
  /// The number of components, with those that lack a parton and so are in no group.
  std::size_t components;
  /// A group is integrated as one, on the cells of all its tables. Groups are kept small, so that
  /// the work grows only as the number of components.
  std::vector<PairGroup> groups;
};

}  // namespace beamgrid::luminosity
