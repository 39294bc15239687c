// With μ = √ŝ, the luminosity at each mass is Σ_k weight_k(μ) L(μ_k), over the nodes of a window of
// scales. The weights go with σ, and so leave a sum of integrals at fixed scales.
#pragma once

#include "beamgrid/grid.hpp"
#include "tools/jobs/xsec/line_shape.hpp"

namespace beamgrid::xsec {

/// σ times the weight of one node, and 0 outside its window.
struct Layer {
  double mu;
  Piecewise sigma;
};

/// `mu_ref` is the scale at λ = 0. There is none where σ is 0 everywhere. Throws RangeError if σ
/// starts below the grid's scales.
std::vector<Layer> layers_of(const Piecewise& sigma, const Grid& grid, double mu_ref);

}  // namespace beamgrid::xsec
