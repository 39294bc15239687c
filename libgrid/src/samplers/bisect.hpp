// A search without a branch, which the processor would mispredict on every other step. It takes
// quarters, whose three comparisons run at once.
#pragma once

#include <cstddef>

namespace beamgrid::sampling {

/// The last of `count` rising values that is not above `at`, or else the first.
inline std::size_t last_not_above(const double* values, std::size_t count, double at) {
  const double* first = values;
  const auto passes = [&](std::size_t k) { return static_cast<std::size_t>(first[k] <= at); };
  for (std::size_t quarter = count / 4; quarter > 0; quarter = count / 4) {
    first += quarter * (passes(quarter) + passes(2 * quarter) + passes(3 * quarter));
    count -= 3 * quarter;
  }
  std::size_t found = first - values;
  for (std::size_t k = 1; k < count; ++k) found += passes(k);
  return found;
}

}  // namespace beamgrid::sampling
