// The flat arrays in which C and Fortran pass many points. A pair is beam +, then beam -.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>

#include "beamgrid/sampling.hpp"

namespace beamgrid::sampling {

template <std::size_t N>
std::array<double, N> numbers_at(const double* array, std::size_t point) {
  std::array<double, N> numbers{};
  std::copy_n(array + N * point, N, numbers.begin());
  return numbers;
}

inline PerBeam<double> pair_at(const double* array, std::size_t point) {
  return {array[2 * point], array[2 * point + 1]};
}

inline PerBeam<Fraction> fractions_at(const double* x, const double* omx, std::size_t point) {
  return {Fraction::from_both(x[2 * point], omx[2 * point]),
          Fraction::from_both(x[2 * point + 1], omx[2 * point + 1])};
}

/// This and what follows leave out an array that is null.
template <class T>
void put(T* array, std::size_t point, T value) {
  if (array != nullptr) array[point] = value;
}

inline void put(double* array, std::size_t point, PerBeam<double> pair) {
  put(array, 2 * point, pair.plus);
  put(array, 2 * point + 1, pair.minus);
}

inline void put(double* x, double* omx, std::size_t point, PerBeam<Fraction> pair) {
  put(x, point, PerBeam<double>{pair.plus.x(), pair.minus.x()});
  put(omx, point, PerBeam<double>{pair.plus.omx(), pair.minus.omx()});
}

struct MappedArrays {
  int* component;
  double *x, *omx, *log_omx, *weight;

  void set(std::size_t point, const MappedPoint& value) const {
    put(component, point, value.component);
    put(x, omx, point, value.x);
    put(log_omx, point, value.log_omx);
    put(weight, point, value.weight);
  }
};

struct RecoveredArrays {
  int* component;
  double *y, *omy, *z, *omz, *weight;

  void set(std::size_t point, const Recovered& value) const {
    put(component, point, value.component);
    put(y, omy, point, value.y);
    put(z, omz, point, value.z);
    put(weight, point, value.weight);
  }
};

struct BeamArrays {
  int* component;
  double *y, *omy, *spread;

  void set(std::size_t point, const BeamFractions& value) const {
    put(component, point, value.component);
    put(y, omy, point, value.y);
    put(spread, point, value.spread);
  }
};

}  // namespace beamgrid::sampling
