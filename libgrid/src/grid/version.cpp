#include "beamgrid/grid.hpp"

namespace beamgrid {

const char* version() noexcept {
  return BEAMGRID_VERSION;
}

}  // namespace beamgrid
