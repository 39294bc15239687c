#pragma once

#include <cmath>

namespace beamgrid {

/// A number, and how far it may be off.
struct Estimate {
  double value = 0;
  double error = 0;

  /// Adds weight × term. Errors add up linearly, as bounds do.
  void add(double weight, Estimate term) {
    value += weight * term.value;
    error += std::fabs(weight) * term.error;
  }
};

}  // namespace beamgrid
