// A beam of polarisation P holds ½(φ + h P Δφ) of a parton with helicity h = ±1, so that
//
//     σ = Σ_h-h+ ∫ ½(φ- + h- P- Δφ-) ½(φ+ + h+ P+ Δφ+) σ(h-, h+).
#pragma once

#include <vector>

#include "tools/jobs/xsec/process.hpp"

namespace beamgrid::xsec {

/// One product of two densities in that sum, and the cross section that multiplies it.
struct HelicityTerm {
  Process process;
  /// Whether a beam's density is Δφ.
  PerBeam<bool> helicity;
};

/// Up to four terms where the grid holds Δφ. Elsewhere Δφ is φ, and there is one. Throws
/// ArgumentError if the beams are polarised and the process or the grid does not know helicities.
std::vector<HelicityTerm> helicity_terms(const Metadata& grid, const Process& process,
                                         PerBeam<int> partons, PerBeam<double> polarisation);

}  // namespace beamgrid::xsec
