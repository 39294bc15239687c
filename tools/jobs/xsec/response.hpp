// The integrals of a cross section, done before the cross section is known.
#pragma once

#include <string>
#include <vector>

#include "beamgrid/grid.hpp"
#include "tools/jobs/xsec/request.hpp"

namespace beamgrid::xsec {

struct Weights {
  /// A row for each energy of the request.
  std::vector<double> values;
  std::vector<std::string> warnings;
};

/// The weight of each of the rising masses `nodes` in the full cross section. σ is 0 below the
/// first, and constant above the last. Between two, it is the polynomial in √ŝ through the nearest
/// ones.
Weights response(const Grid& grid, const Request& request, const std::vector<double>& nodes,
                 int degree, bool with_isr = true);

/// The luminosity in each bin between the rising masses `edges`. A bin holds its upper edge.
Weights spectrum(const Grid& grid, const Request& request, const std::vector<double>& edges,
                 bool with_isr = true);

}  // namespace beamgrid::xsec
