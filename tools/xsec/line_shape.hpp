// A cross section as a function of λ = ln(ŝ/s_ref), with its peaks and thresholds resolved. Below
// the first edge it is 0.
#pragma once

#include "beamgrid/metadata.hpp"
#include "tools/xsec/piecewise.hpp"
#include "tools/xsec/process.hpp"

namespace beamgrid::xsec {

/// σ at ŝ. Throws ArgumentError if that is not a finite number.
double checked_sigma(const Process& process, double s);

/// σ itself, from `low` to `high` in λ.
Piecewise resolve(const Process& process, double s_ref, double low, double high);

/// ln f of the largest factor that a spread gives.
double reach(const Spread& spread);

/// ∫df S(f) σ(fŝ), for one beam's spread S. Both ends of the range fall by reach().
Piecewise smear(const Piecewise& sigma, const Spread& spread);

}  // namespace beamgrid::xsec
