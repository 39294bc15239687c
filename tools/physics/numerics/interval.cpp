#include "tools/physics/numerics/interval.hpp"

#include <fmt/format.h>

namespace beamgrid {

std::string describe(Fraction x, const char* name) {
  if (x.omx() < 0.01) return fmt::format("1-{} = {:.6g}", name, x.omx());
  return fmt::format("{} = {:.6g}", name, x.x());
}

}  // namespace beamgrid
