// Weak penalties that keep a model smooth and tame where events say nothing.
#pragma once

#include <cstddef>
#include <vector>

#include "tools/fit/model.hpp"

namespace beamgrid::fit {

/// Adds r²/2 to the cost, with r = Σ_j slope_j parameter_{start+j}.
struct Penalty {
  std::size_t start = 0;
  std::vector<double> slopes;
};

std::vector<Penalty> penalties(const Model& model);

}  // namespace beamgrid::fit
