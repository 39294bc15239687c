#pragma once

#include <cmath>

namespace beamgrid {

/// √(a² + b²). std::hypot would make a program that is built on glibc 2.35 need that version, and
/// AlmaLinux 9 has 2.34.
inline double quadrature_sum(double a, double b) {
  return std::sqrt(a * a + b * b);
}

}  // namespace beamgrid
