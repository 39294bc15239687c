// The choice of instruction set, made when a grid is opened.
#pragma once

#include <vector>

#include "kernels/kernels.hpp"

namespace beamgrid::detail {

struct Isa {
  const char* name;
  kernels::Kernels (*kernels)(const kernels::Block& block);
};

/// Those that this processor has, the fastest first.
std::vector<Isa> available_isas();

/// The fastest, or the one that BEAMGRID_ISA names. Throws if that is not available.
Isa chosen_isa();

}  // namespace beamgrid::detail
