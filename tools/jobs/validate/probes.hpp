// Where the validator looks.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "libgrid/internal/grid_data.hpp"

namespace beamgrid {

/// One x, and the scales at which it is tried.
struct Probe {
  Fraction x;
  std::vector<double> mu2;
};

/// In every cell, its four corners and a point inside, so that no wrong coefficient escapes; x = 1
/// itself; the `landmarks` of the table's profile, where a kink leaves its largest error; and
/// `random` more points, even in x, in ln x, and in ln(1-x) down to 1e-16 and to 1e-300.
std::vector<Probe> probes_for(const TableSet& set, std::span<const Fraction> landmarks,
                              std::size_t random, std::uint64_t seed);

}  // namespace beamgrid
