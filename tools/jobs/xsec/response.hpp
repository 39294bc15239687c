// The luminosity as weights that fold any cross section. response() and spectrum() give a row for
// each energy.
#pragma once

#include <vector>

#include "beamgrid/grid.hpp"
#include "tools/jobs/xsec/request.hpp"

namespace beamgrid::xsec {

/// The weight of each of the rising masses `nodes` in the full cross section. σ is 0 below the
/// first, and constant above the last. Between two nodes, σ is the polynomial in √ŝ of this
/// degree through the nearest nodes. No polynomial reaches across one of the `breaks`, which must
/// be nodes. Such a node takes the value of σ from above.
std::vector<double> response(const Grid& grid, const Request& request,
                             const std::vector<double>& nodes, int degree, bool with_isr = true,
                             const std::vector<double>& breaks = {});

/// The luminosity in each bin between the rising masses `edges`. A bin holds its upper edge.
std::vector<double> spectrum(const Grid& grid, const Request& request,
                             const std::vector<double>& edges, bool with_isr = true);

/// The energies of the two colliding partons in GeV, and the luminosity that each point stands for.
/// They are those of a head-on collision, so that ŝ = 4 E+ E- also with a crossing angle.
struct Collisions {
  std::vector<double> energy_plus;
  std::vector<double> energy_minus;
  std::vector<double> weight;
};

/// Quasi-random points at the request's one energy, with the spread. They are the same in every
/// call.
Collisions collisions(const Grid& grid, const Request& request, std::size_t count,
                      bool with_isr = true);

}  // namespace beamgrid::xsec
