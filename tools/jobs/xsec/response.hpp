// The luminosity as weights that fold any cross section. Results have a row for each energy.
#pragma once

#include <vector>

#include "beamgrid/grid.hpp"
#include "tools/jobs/xsec/request.hpp"

namespace beamgrid::xsec {

/// The weight of each of the rising masses `nodes` in the full cross section. σ is 0 below the
/// first, and constant above the last. Between two nodes, σ is the polynomial in √ŝ of this
/// degree through the nearest nodes.
std::vector<double> response(const Grid& grid, const Request& request,
                             const std::vector<double>& nodes, int degree, bool with_isr = true);

/// The luminosity in each bin between the rising masses `edges`. A bin holds its upper edge.
std::vector<double> spectrum(const Grid& grid, const Request& request,
                             const std::vector<double>& edges, bool with_isr = true);

}  // namespace beamgrid::xsec
