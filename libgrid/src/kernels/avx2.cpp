// The kernels for x86-64 with AVX2 and FMA. Only this file is compiled with their flags.
#if defined(__x86_64__)
#include "generic.hpp"

namespace beamgrid::kernels {
namespace {

struct Avx2 {
  using Doubles = Double4;
  using Bits = Bits4;
  using Four = Double4;
  static Doubles min(Doubles a, Doubles b) { return __builtin_ia32_minpd256(a, b); }
  static Doubles max(Doubles a, Doubles b) { return __builtin_ia32_maxpd256(a, b); }
};

}  // namespace

Kernels avx2(const Block& block) {
  return select<Avx2>(block);
}

}  // namespace beamgrid::kernels
#endif
