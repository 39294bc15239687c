// Where a formula may hide a feature that no scan of its values would meet.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "tools/physics/numerics/interval.hpp"

namespace beamgrid {

/// Values of t in one half.
struct Hints {
  /// They close in on each place where a part of the formula, such as the y - 5/7 in
  /// exp(-((y - 5/7)/1e-9)^2), passes 0 or 1, or turns.
  std::vector<double> points;
  /// Where a part passes 0. Every kink and jump stands at one of these.
  std::vector<double> zeros;
};

/// For a valid `formula` in y and omy. None if the search would take more than seconds.
std::optional<Hints> formula_hints(const std::string& formula, Half half, double lowest);

}  // namespace beamgrid
