// Numerical results with their errors, and the exception for an error that is too large.
#pragma once

#include <cmath>

#include "beamgrid/error.hpp"

namespace beamgrid {

/// A number, and a bound on its absolute error.
struct Estimate {
  double value = 0;
  double error = 0;

  /// Adds weight × term. Errors add up linearly, as bounds do.
  void add(double weight, Estimate term) {
    value += weight * term.value;
    error += std::fabs(weight) * term.error;
  }
};

/// √(a² + b²). std::hypot would make a program that is built on glibc 2.35 need that version, and
/// AlmaLinux 9 has 2.34.
inline double quadrature_sum(double a, double b) {
  return std::sqrt(a * a + b * b);
}

/// The input was sound, but a result misses the accuracy that was asked. The command exits with 1.
class CheckFailed : public Error {
 public:
  using Error::Error;
};

}  // namespace beamgrid
