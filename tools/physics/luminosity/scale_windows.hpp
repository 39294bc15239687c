// A luminosity is smooth in ln μ. So it is found at a few scales, and interpolated between them.
#pragma once

#include <vector>

#include "beamgrid/grid.hpp"

namespace beamgrid::luminosity {

/// A range of μ in GeV, in which one polynomial in ln μ through the `nodes` errs by less than 1e-8.
struct ScaleWindow {
  double low;
  double high;
  std::vector<double> nodes;

  /// Of node k, at this μ.
  double weight(std::size_t k, double mu) const;
};

/// Rising windows that join, from `low` to `high`.
std::vector<ScaleWindow> windows_between(const Grid& grid, double low, double high);

/// Rising windows that hold these scales. A scale has one of its own where that needs fewer nodes.
std::vector<ScaleWindow> windows_for(const Grid& grid, std::vector<double> scales);

/// The index of the first window that reaches μ, or of the last.
std::size_t window_of(const std::vector<ScaleWindow>& windows, double mu);

}  // namespace beamgrid::luminosity
