// The kernels that need no compiler flag: those for any processor, which on x86-64 are SSE2, and
// those for 64-bit ARM, where every processor has NEON.
#if defined(__aarch64__)
#include <arm_neon.h>
#endif

#include "instruction_set.hpp"

namespace beamgrid::kernels {
namespace {

struct Portable : TwoLanes {
  static constexpr std::size_t interleaved = 4;
};

#if defined(__aarch64__)
struct Neon : TwoLanes {
  static constexpr std::size_t interleaved = 8;

  BEAMGRID_INLINE Doubles min(Doubles a, Doubles b) { return vminq_f64(a, b); }
  BEAMGRID_INLINE Doubles max(Doubles a, Doubles b) { return vmaxq_f64(a, b); }
  BEAMGRID_INLINE Doubles sums(const Four* f) {
    return vpaddq_f64(f[0].low + f[0].high, f[1].low + f[1].high);
  }
};
#endif

}  // namespace

const Kernels portable = kernels_for<Portable>("portable");
#if defined(__aarch64__)
const Kernels neon = kernels_for<Neon>("neon");
#endif

}  // namespace beamgrid::kernels
