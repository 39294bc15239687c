// The kernels for x86-64 with AVX2 and FMA. Only this file is compiled with their flags.
#if defined(__x86_64__)
#include "instruction_set.hpp"

namespace beamgrid::kernels {
namespace {

// TwoLanes explains the members.
struct Avx2 {
  using Doubles = Double4;
  using Four = Double4;
  static constexpr std::size_t interleaved = 8;

  BEAMGRID_INLINE Doubles min(Doubles a, Doubles b) { return __builtin_ia32_minpd256(a, b); }
  BEAMGRID_INLINE Doubles max(Doubles a, Doubles b) { return __builtin_ia32_maxpd256(a, b); }
  BEAMGRID_INLINE bool all(Bits2 holds) {
    return __builtin_ia32_movmskpd(cast<Double2>(holds)) == 3;
  }
  BEAMGRID_INLINE bool any(Bits4 holds) {
    return __builtin_ia32_movmskpd256(cast<Double4>(holds)) != 0;
  }

  BEAMGRID_INLINE Four join(Double2 low, Double2 high) {
    return Four{low[0], low[1], high[0], high[1]};
  }
  BEAMGRID_INLINE Double2 add_halves(Four f) { return Double2{f[0], f[1]} + Double2{f[2], f[3]}; }
  BEAMGRID_INLINE Four log(Four t, Four centre) { return logarithm(t, centre); }
  template <std::size_t Count, bool Flush = false>
  BEAMGRID_INLINE void exp2(Four* z) {
    two_to<Count, Flush>(z);
  }
  BEAMGRID_INLINE Doubles sums(const Four* f) {
    const Four a = __builtin_ia32_vperm2f128_pd256(f[0], f[2], 0x21) +
                   __builtin_ia32_blendpd256(f[0], f[2], 0xC);
    const Four b = __builtin_ia32_vperm2f128_pd256(f[1], f[3], 0x21) +
                   __builtin_ia32_blendpd256(f[1], f[3], 0xC);
    return __builtin_ia32_shufpd256(a, b, 0) + __builtin_ia32_shufpd256(a, b, 0xF);
  }
};

}  // namespace

const Kernels avx2 = kernels_for<Avx2>("avx2");

}  // namespace beamgrid::kernels
#endif
