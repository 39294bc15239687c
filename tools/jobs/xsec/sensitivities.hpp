// How far a cross section moves with each variation of the beams and the ISR.
#pragma once

#include "tools/jobs/xsec/cross_section.hpp"
#include "tools/physics/collider/variations.hpp"

namespace beamgrid::xsec {

struct Sensitivity {
  std::string name;
  std::string change;
  /// At each energy of the request.
  std::vector<Result> results;
};

/// The results with another scale, and with each of the `varied` grids that can serve the request.
std::vector<Sensitivity> sensitivities(const Grid& grid, const std::vector<Variation>& varied,
                                       const VariationSizes& sizes, const Process& process,
                                       const Request& request);

}  // namespace beamgrid::xsec
