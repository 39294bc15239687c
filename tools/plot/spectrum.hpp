// The luminosity spectrum of a pair of partons, differential in τ = x+ x- = ŝ/s.
#pragma once

#include <functional>
#include <vector>

#include "beamgrid/grid.hpp"

namespace beamgrid::plot {

/// Fills φ̄ and κ̄ of each component of one beam.
using BeamDensity = std::function<void(Fraction x, double* phi_bar, double* kappa_bar)>;

/// dL/dτ = Σ_n ∫ dx+ dx- δ(τ - x+ x-) φ_n+(x+) φ_n-(x-), to about 1e-5.
double luminosity_spectrum(const PerBeam<BeamDensity>& beams, std::size_t components, Fraction tau);

}  // namespace beamgrid::plot
