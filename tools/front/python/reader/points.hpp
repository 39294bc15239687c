// The points of one call, read where NumPy keeps them: a number that is the same for all is not
// repeated, and whichever of x and 1-x is missing is formed on the way.
#pragma once

#include <nanobind/stl/optional.h>

#include <algorithm>
#include <array>
#include <optional>
#include <string>

#include "binding.hpp"

namespace beamgrid::python {

/// One value for each point, or one for all.
class Column {
 public:
  Column(const Input& values, std::size_t count)
      : values_(values.data()), step_(values.size() == 1 ? 0 : 1) {
    if (values.size() != 1 && values.size() != count) throw ArgumentError("the sizes differ");
  }

  double operator[](std::size_t point) const { return values_[point * step_]; }

  /// `size` values from `start` on: in place if they are there, or else in `buffer`.
  const double* stretch(std::size_t start, std::size_t size, double* buffer) const {
    if (step_ == 1) return values_ + start;
    std::fill_n(buffer, size, *values_);
    return buffer;
  }

 private:
  const double* values_;
  std::size_t step_;
};

/// x and 1-x, of which at least one is given.
class Fractions {
 public:
  Fractions(const std::optional<Input>& x, const std::optional<Input>& omx, std::size_t count)
      : x_(x ? *x : omx.value(), count),
        omx_(omx ? *omx : x.value(), count),
        has_x_(x.has_value()),
        has_omx_(omx.has_value()) {}

  Fraction operator[](std::size_t point) const {
    return Fraction::from_both(has_x_ ? x_[point] : 1 - x_[point],
                               has_omx_ ? omx_[point] : 1 - omx_[point]);
  }

  const double* x(std::size_t start, std::size_t size, double* buffer) const {
    return complement_unless(has_x_, x_.stretch(start, size, buffer), size, buffer);
  }
  const double* omx(std::size_t start, std::size_t size, double* buffer) const {
    return complement_unless(has_omx_, omx_.stretch(start, size, buffer), size, buffer);
  }

 private:
  static const double* complement_unless(bool given, const double* values, std::size_t size,
                                         double* buffer) {
    if (given) return values;
    std::transform(values, values + size, buffer, [](double value) { return 1 - value; });
    return buffer;
  }

  Column x_;
  Column omx_;
  bool has_x_;
  bool has_omx_;
};

/// Calls one(point) for the points from `start` to `end`, of `count` in all. An error names its
/// point.
template <class One>
void for_each_point(std::size_t start, std::size_t end, std::size_t count, const One& one) {
  std::size_t point = start;
  try {
    for (; point < end; ++point) one(point);
  } catch (const RangeError& error) {
    if (count == 1) throw;
    throw RangeError(error.cause() + (" (point " + std::to_string(point) + ")"));
  }
}

template <class One>
void for_each_point(std::size_t count, const One& one) {
  for_each_point(0, count, count, one);
}

/// So many points that a batch call pays, and so few that the next are prefetched meanwhile.
constexpr std::size_t stretch_size = 128;
using Buffer = std::array<double, stretch_size>;

/// Calls batch(start, size) on stretches of the points. Where that fails, one(point) finds the
/// place.
template <class Batch, class One>
void for_each_stretch(std::size_t count, const Batch& batch, const One& one) {
  for (std::size_t start = 0; start < count; start += stretch_size) {
    const std::size_t size = std::min(stretch_size, count - start);
    try {
      batch(start, size);
    } catch (const RangeError&) {
      for_each_point(start, start + size, count, one);
      throw;
    }
  }
}

}  // namespace beamgrid::python
