// A cross section as a function of λ = ln(ŝ/s_ref), with its peaks and thresholds resolved. Below
// the first edge it is 0.
#pragma once

#include "tools/jobs/xsec/process.hpp"
#include "tools/physics/numerics/piecewise.hpp"

namespace beamgrid::xsec {

/// σ at each ŝ. Throws ArgumentError if one is not a finite number.
std::vector<double> checked_sigma(const Process& process, const std::vector<double>& s);

/// Polynomials that follow σ from `low` to `high` in λ.
Piecewise resolve(const Process& process, double s_ref, double low, double high);

}  // namespace beamgrid::xsec
