// A grid's beams, with their spread and without ISR, as the histograms of CIRCE2.
#pragma once

#include <vector>

#include "formats/beams/circe2.hpp"
#include "libgrid/internal/grid_data.hpp"

namespace beamgrid {

/// A channel for each pair of particles, whose luminosity is Σ w_n. The two spreads are taken as
/// independent.
std::vector<Circe2Channel> beam_histograms(const GridData& data);

}  // namespace beamgrid
