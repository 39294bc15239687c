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

/// The points of one batch call: enough to pay for the call, and few enough that the processor
/// prefetches the next ones meanwhile.
constexpr std::size_t stretch_size = 128;

/// One value for each point, or one for all.
class Column {
 public:
  Column(const Input& values, std::size_t count)
      : values_(values.data()), step_(values.size() == 1 ? 0 : 1) {
    if (values.size() != 1 && values.size() != count) throw ArgumentError("the sizes differ");
  }

  double operator[](std::size_t point) const { return values_[point * step_]; }

  /// `size` values from `start` on, or 1 minus each. They are valid until the next call.
  const double* stretch(std::size_t start, std::size_t size, bool complement = false) {
    const double* values = values_ + start * step_;
    if (step_ == 0) {
      std::fill_n(buffer_.begin(), size, complement ? 1 - *values : *values);
    } else if (complement) {
      std::transform(values, values + size, buffer_.begin(), [](double x) { return 1 - x; });
    } else {
      return values;
    }
    return buffer_.data();
  }

 private:
  const double* values_;
  std::size_t step_;
  std::array<double, stretch_size> buffer_{};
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

  const double* x(std::size_t start, std::size_t size) { return x_.stretch(start, size, !has_x_); }
  const double* omx(std::size_t start, std::size_t size) {
    return omx_.stretch(start, size, !has_omx_);
  }

 private:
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

/// Calls batch(start, size) on stretches of the points. If a batch fails, one(point) is called for
/// each of its points, so that the error names the bad one.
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
