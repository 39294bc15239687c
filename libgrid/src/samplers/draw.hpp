// What the samplers share: the check of random numbers, and the choice of a component.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <vector>

#include "grid_data.hpp"
#include "text.hpp"

namespace beamgrid::sampling {

[[noreturn, gnu::noinline]] inline void refuse_random(double number) {
  throw ArgumentError("a random number is " + to_text(number) + ", and must lie in [0, 1]");
}

template <std::size_t N>
void check_random(const std::array<double, N>& random) {
  for (const double number : random) {
    if (!(number >= 0 && number <= 1)) refuse_random(number);
  }
}

/// A fraction with ln(1-x), which stays finite where 1-x underflows.
struct Leg {
  Fraction x;
  double log_omx;
};

/// Below this a, 1 - e^-a would lose digits, and its series is exact to rounding.
inline constexpr double series_reach = 0.03;

/// The leg at x = e^-a. `log_a` is used only below `series_reach`, and `x_min` only above.
inline Leg leg_at(double a, double log_a, double x_min = 0) {
  if (a < series_reach) {
    const double a2 = a * a;
    const double omx = a * (1 - a / 2 + a2 * (1.0 / 6 - a * (1.0 / 24)) +
                            a2 * a2 * (1.0 / 120 - a * (1.0 / 720) + a2 * (1.0 / 5040)));
    return {Fraction::from_omx(omx),
            log_a - a / 2 + a2 * (1.0 / 24 - a2 * (1.0 / 2880 - a2 * (1.0 / 181440)))};
  }
  const Fraction x = Fraction::from_x(std::max(std::exp(-a), x_min));
  return {x, std::log(x.omx())};
}

/// A draw holds one value for each component on the stack.
inline constexpr int most_components = 1024;
using PerComponent = std::array<double, most_components>;

/// The components that have a table for both partons. Throws if the grid has too many components.
inline std::vector<int> components_with(const GridData& data, PerBeam<int> partons) {
  if (data.metadata.components.size() > most_components) {
    throw ArgumentError(about(data.metadata) + "sampling is limited to " +
                        std::to_string(most_components) + " components");
  }
  std::vector<int> components;
  for (int n = 0; n < static_cast<int>(data.metadata.components.size()); ++n) {
    if (data.table(Beam::plus, partons.plus, Kind::full, n) &&
        data.table(Beam::minus, partons.minus, Kind::full, n))
      components.push_back(n);
  }
  return components;
}

struct Pick {
  int component;
  /// Σ |term|, with the sign of the term picked. Its mean is Σ term.
  double signed_sum;
};

/// Picks one of `count` terms in proportion to its size.
inline Pick pick(const PerComponent& terms, int count, double random) {
  double sum = 0;
  for (int n = 0; n < count; ++n) sum += std::fabs(terms[n]);
  double left = random * sum;
  // The last non-zero term that starts at or below `left`. It is found without a branch, which the
  // processor would mispredict on most draws.
  int picked = 0;
  for (int n = 0; n < count; ++n) {
    picked = std::max(
        picked, n * (static_cast<int>(left >= 0) & static_cast<int>(std::fabs(terms[n]) > 0)));
    left -= std::fabs(terms[n]);
  }
  return {picked, std::copysign(sum, terms[picked] + 0.0)};
}

}  // namespace beamgrid::sampling
