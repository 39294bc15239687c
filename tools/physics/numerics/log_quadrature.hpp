// Integrals of densities, which spread over hundreds of decades of 1-x. Good to about 1e-6.
#pragma once

#include <functional>
#include <vector>

#include "beamgrid/grid.hpp"

namespace beamgrid {

struct LogNode {
  double t;
  double weight;
};

/// Nodes for ∫ f(t) dt from `low` to `high`, in panels of ln t that widen towards `low`.
std::vector<LogNode> log_nodes(double low, double high);

/// ∫ φ dx over 1-x ≤ `omx`.
double integral_below(const std::function<Value(Fraction)>& density, double omx);

}  // namespace beamgrid
