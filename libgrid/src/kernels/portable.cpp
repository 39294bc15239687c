// The kernels for any processor: SSE2 on x86-64, NEON on ARM.
#include "generic.hpp"

namespace beamgrid::kernels {
namespace {

struct Portable {
  using Doubles = Double2;
  using Bits = Bits2;
  static Doubles min(Doubles a, Doubles b) { return a < b ? a : b; }
  static Doubles max(Doubles a, Doubles b) { return a > b ? a : b; }
};

}  // namespace

Kernels portable(const Block& block) {
  return select<Portable>(block);
}

}  // namespace beamgrid::kernels
