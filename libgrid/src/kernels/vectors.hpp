// What the kernels are written in: the vector extensions of GCC and Clang, and a logarithm.
// All of it is forced inline, for the reason given in kernels.hpp.
#pragma once

#include "kernels.hpp"

#define BEAMGRID_INLINE [[gnu::always_inline]] static inline

namespace beamgrid::kernels {

using Double2 = double __attribute__((vector_size(16)));
using Double4 = double __attribute__((vector_size(32)));
using Bits2 = std::uint64_t __attribute__((vector_size(16)));
using Bits4 = std::uint64_t __attribute__((vector_size(32)));

template <class To>
BEAMGRID_INLINE To load(const void* from) {
  To to;
  __builtin_memcpy(&to, from, sizeof to);
  return to;
}

template <class From>
BEAMGRID_INLINE void store(From from, void* to) {
  __builtin_memcpy(to, &from, sizeof from);
}

template <class To, class From>
BEAMGRID_INLINE To cast(From from) {
  return __builtin_bit_cast(To, from);
}

/// Whether the time of one result counts, or the number of instructions.
enum class Aim { latency, throughput };

/// ln t - centre for a positive, normal t, to about an ulp of max(1, |ln t|). With t = 2^e m and
/// 1 ≤ m < 2, ln t = (e + ½) ln 2 + 2 artanh s, where s = (m - √2)/(m + √2) and s² < 0.03.
template <Aim aim, class B, class D>
BEAMGRID_INLINE D log_minus(D t, D centre) {
  const LogConstants& k = log_constants;
  const auto c = [&k](int power) __attribute__((always_inline)) {
    return load<D>(k.series + power);
  };
  const B bits = cast<B>(t);
  const D e = cast<D>((bits >> 52) | load<B>(&k.two_to_52)) - load<D>(&k.exponent_bias);
  const D m = cast<D>((bits & load<B>(&k.mantissa)) | load<B>(&k.one));
  const D s = (m - load<D>(&k.root_two)) / (m + load<D>(&k.root_two));
  const D base = e * load<D>(&k.ln_two) + (load<D>(&k.half_ln_two) - centre);
  const D s2 = s * s;
  if constexpr (aim == Aim::latency) {
    const D s4 = s2 * s2;
    const D low = (c(1) + c(2) * s2) + (c(3) + c(4) * s2) * s4;
    return (base + c(0) * s) + (s * s2) * (low + (c(5) + c(6) * s2) * (s4 * s4));
  } else {
    return base +
           s * (c(0) +
                s2 * (c(1) + s2 * (c(2) + s2 * (c(3) + s2 * (c(4) + s2 * (c(5) + s2 * c(6)))))));
  }
}

}  // namespace beamgrid::kernels
