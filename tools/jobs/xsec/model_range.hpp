// Warnings for a result that lies outside the range of its model.
#pragma once

#include <string>
#include <vector>

#include "tools/jobs/xsec/cross_section.hpp"

namespace beamgrid::xsec {

/// What the grid's ISR, or a built-in process, leaves out of these results by a per cent or more.
/// Each names the way to do better. Some may be empty.
std::vector<std::string> left_out(const Metadata& grid, const Process& process,
                                  const Request& request, const std::vector<Result>& results);

}  // namespace beamgrid::xsec
