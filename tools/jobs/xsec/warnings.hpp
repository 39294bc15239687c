// What a user must be told about a cross section that may not be the one they meant.
#pragma once

#include "tools/jobs/xsec/cross_section.hpp"

namespace beamgrid::xsec {

/// Each cause once, with the energies at which it holds.
std::vector<std::string> warnings_of(const Metadata& grid, const Process& process,
                                     const Request& request, const std::vector<Result>& results);

}  // namespace beamgrid::xsec
