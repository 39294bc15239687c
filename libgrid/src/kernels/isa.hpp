// The choice of instruction set, made when a grid is opened.
#pragma once

#include "kernels.hpp"

namespace beamgrid::detail {

/// The fastest that this processor has, or those that BEAMGRID_ISA names. Throws if it lacks them.
const kernels::Kernels& chosen_kernels();

}  // namespace beamgrid::detail
