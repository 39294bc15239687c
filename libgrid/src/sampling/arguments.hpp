// The checks that the samplers share.
#pragma once

#include <array>
#include <string>

#include "../grid_data.hpp"

namespace beamgrid::sampling {

constexpr Beam other(Beam beam) {
  return beam == Beam::plus ? Beam::minus : Beam::plus;
}

[[noreturn]] void refuse_random(double number);

template <std::size_t N>
void check_random(const std::array<double, N>& random) {
  for (const double number : random) {
    if (!(number >= 0 && number <= 1)) refuse_random(number);
  }
}

/// The PDG codes, with `own_lepton` replaced.
PerBeam<int> resolve(const Metadata& grid, PerBeam<int> codes);

/// The same, but throws ArgumentError unless a component holds both partons.
PerBeam<int> held_partons(const GridData& data, PerBeam<int> partons);

/// "grid NAME: ", which starts a message.
std::string about(const Metadata& grid);

}  // namespace beamgrid::sampling
