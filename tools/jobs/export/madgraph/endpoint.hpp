// The value of a density at x = 1, for a consumer that passes x without 1-x.
#pragma once

#include "libgrid/internal/grid_data.hpp"

namespace beamgrid {

/// Below this 1-x, a double x is 1.
inline constexpr double omx_lost_to_rounding = 0x1p-54;

/// All of 1-x < omx_lost_to_rounding arrives as 1-x = 0. Where φ̄ varies so much in that range that
/// the integral of a density would move by 1e-6, this sets the value at 1-x = 0 to the mean of φ̄
/// with the weight (1-x)^-κ̄. Returns whether it did so anywhere.
bool average_endpoint(GridData& data);

}  // namespace beamgrid
