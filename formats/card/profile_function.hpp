// The function f(y) that a card's profile describes, before it is normalised.
#pragma once

#include <functional>
#include <vector>

#include "formats/card/card.hpp"

namespace beamgrid {

struct ProfileFunction {
  /// Safe to call from many threads. 1-y may be 0, and y as small as 1e-100.
  std::function<double(Fraction y)> f;
  /// Places where f is known not to be smooth.
  std::vector<Fraction> knots;
};

/// For a profile that is not a delta.
ProfileFunction profile_function(const ProfileCard& profile);

}  // namespace beamgrid
