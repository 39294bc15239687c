// What a user must be told about a cross section that may not be the one they meant.
#pragma once

#include "tools/jobs/xsec/cross_section.hpp"

namespace beamgrid::xsec {

/// Warns of a choice of energy or partons that does not suit the grid.
void warn_of_beams(const Metadata& grid, const Request& request, bool with_isr = true);

/// Warns of what the grid's ISR, or a built-in process, leaves out of these results by a per cent
/// or more. Each warning names the way to do better.
void warn_of_model(const Metadata& grid, const Process& process, const Request& request,
                   const std::vector<Result>& results);

/// All warnings about these results. Each cause is named once, with the energies at which it holds.
void warn_of_results(const Metadata& grid, const Process& process, const Request& request,
                     const std::vector<Result>& results);

/// For weights that serve any σ. Throws ArgumentError if polarised beams need a set of weights for
/// each pair of helicities, and otherwise warns that σ must hold the polarisation.
void check_polarised_weights(const Metadata& grid, const Request& request, bool with_isr);

}  // namespace beamgrid::xsec
