// A fraction with ln(1-x), which stays finite where 1-x underflows.
#pragma once

#include <algorithm>
#include <cmath>

#include "beamgrid/types.hpp"

namespace beamgrid::sampling {

struct Leg {
  Fraction x;
  double log_omx;
};

/// Below this a, 1 - e^-a would lose digits, and its series is exact to rounding.
inline constexpr double series_reach = 0.03;

/// That of x = e^-a. `log_a` is used only below `series_reach`, and `x_min` only above.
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

}  // namespace beamgrid::sampling
