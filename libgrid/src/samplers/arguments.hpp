// The checks that the samplers share.
#pragma once

#include <array>

#include "grid_data.hpp"

namespace beamgrid::sampling {

[[noreturn]] void refuse_random(double number);

template <std::size_t N>
void check_random(const std::array<double, N>& random) {
  for (const double number : random) {
    if (!(number >= 0 && number <= 1)) refuse_random(number);
  }
}

/// The PDG codes, with `own_lepton` replaced.
PerBeam<int> resolve(const Metadata& grid, PerBeam<int> codes);

}  // namespace beamgrid::sampling
