// A function σ of λ = ln ŝ + constant, 0 below its first edge, smeared by the energy spread.
#pragma once

#include "tools/physics/luminosity/piecewise.hpp"
#include "tools/physics/luminosity/spread_kernel.hpp"

namespace beamgrid::luminosity {

/// ∫du K(u) σ(λ + u), for each kernel K in turn. Both ends of the range fall by reach(kernels).
/// `kinks` counts those that σ is known to have, each of which may need panels of its own.
Piecewise smear(const Piecewise& sigma, const std::vector<SpreadKernel>& kernels,
                std::size_t kinks = 0);

}  // namespace beamgrid::luminosity
