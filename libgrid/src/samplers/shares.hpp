// The luminosity at a point, component by component, and the choice of one of them.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <vector>

#include "arguments.hpp"
#include "beamgrid/error.hpp"

namespace beamgrid::sampling {

/// A draw holds one value for each component on the stack.
inline constexpr int most_components = 1024;
using PerComponent = std::array<double, most_components>;

inline int checked_components(const Metadata& grid) {
  if (grid.components.size() <= most_components) return static_cast<int>(grid.components.size());
  throw ArgumentError(about(grid) + "sampling is limited to " + std::to_string(most_components) +
                      " components");
}

/// The components that have a table for both partons, which must be held.
inline std::vector<int> components_with(const GridData& data, PerBeam<int> partons) {
  std::vector<int> components;
  for (int n = 0; n < checked_components(data.metadata); ++n) {
    if (data.table(Beam::plus, partons.plus, Kind::full, n) &&
        data.table(Beam::minus, partons.minus, Kind::full, n))
      components.push_back(n);
  }
  return components;
}

struct Pick {
  int component;
  /// Σ |term|, with the sign of the term picked. Its mean is Σ term.
  double signed_sum;
};

/// Picks one of `count` terms in proportion to its size.
inline Pick pick(const PerComponent& terms, int count, double random) {
  double sum = 0;
  for (int n = 0; n < count; ++n) sum += std::fabs(terms[n]);
  double left = random * sum;
  // The last non-zero term that starts at or below `left`. It is found without a branch, which the
  // processor would mispredict on most draws.
  int picked = 0;
  for (int n = 0; n < count; ++n) {
    picked = std::max(
        picked, n * (static_cast<int>(left >= 0) & static_cast<int>(std::fabs(terms[n]) > 0)));
    left -= std::fabs(terms[n]);
  }
  return {picked, std::copysign(sum, terms[picked] + 0.0)};
}

}  // namespace beamgrid::sampling
