// The two halves of the range of a fraction, and intervals in them.
#pragma once

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <span>
#include <string>

#include "beamgrid/types.hpp"
#include "libgrid/internal/fraction.hpp"

namespace beamgrid {

/// In the half `low` the exact variable t is x, and in the half `high` it is 1-x.
enum class Half { low, high };
inline constexpr std::array<Half, 2> both_halves{Half::low, Half::high};

constexpr Fraction fraction_at(Half half, double t) {
  return half == Half::low ? Fraction::from_x(t) : Fraction::from_omx(t);
}

constexpr Half half_of(Fraction x) {
  return x.x() <= x.omx() ? Half::low : Half::high;
}

constexpr double exact_part(Fraction x) {
  return std::min(x.x(), x.omx());
}

/// 1-x, as a fraction of its own.
constexpr Fraction complement(Fraction x) {
  return Fraction::from_both(x.omx(), x.x());
}

/// "x = 0.25" or "1-x = 1e-09", with `name` for x.
inline std::string describe(Fraction x, const char* name = "x") {
  if (x.omx() < 0.01) return fmt::format("1-{} = {:.6g}", name, x.omx());
  return fmt::format("{} = {:.6g}", name, x.x());
}

/// The cell between rising `edges` that holds `value`, or the nearest one.
inline std::size_t cell_of(std::span<const double> edges, double value) {
  return std::upper_bound(edges.begin() + 1, edges.end() - 1, value) - edges.begin() - 1;
}

/// One value for each half.
template <class T>
struct PerHalf {
  T low{};
  T high{};

  T& operator[](Half half) { return half == Half::low ? low : high; }
  const T& operator[](Half half) const { return half == Half::low ? low : high; }
};

/// [a, b] with 0 < a < b, and on it a coordinate from -1 to 1 that is linear in the logarithm.
struct Interval {
  double a;
  double b;

  double width() const { return std::log(b / a); }
  double at(double coordinate) const {
    return coordinate < 0 ? a * std::exp((coordinate + 1) / 2 * width())
                          : b * std::exp((coordinate - 1) / 2 * width());
  }
  double coordinate(double t) const { return 2 * std::log(t / a) / width() - 1; }
};

}  // namespace beamgrid
