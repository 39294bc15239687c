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

/// With t = 2^e m and 1 ≤ m < 2, ln t = (e + ½) ln 2 + 2 artanh s, where s = (m - √2)/(m + √2) and
/// s² < 0.03. `base` is the first term, less a centre. The sum errs by about an ulp of max(1, |ln
/// t|).
template <class D>
struct LogParts {
  D base;
  D s;
};

/// For a positive, normal t.
template <class B, class D>
BEAMGRID_INLINE LogParts<D> log_parts(D t, D centre) {
  const LogConstants& k = log_constants;
  const B bits = cast<B>(t);
  const D e = cast<D>((bits >> 52) | load<B>(&k.two_to_52)) - load<D>(&k.exponent_bias);
  const D m = cast<D>((bits & load<B>(&k.mantissa)) | load<B>(&k.one));
  return {e * load<D>(&k.ln_two) + (load<D>(&k.half_ln_two) - centre),
          (m - load<D>(&k.root_two)) / (m + load<D>(&k.root_two))};
}

/// The coefficient of s^(2 power + 1).
template <class D = Double2>
BEAMGRID_INLINE D series(int power) {
  return load<D>(log_constants.series + power);
}

/// ln t - centre, in the fewest dependent steps.
BEAMGRID_INLINE Double2 log_minus(Double2 t, Double2 centre) {
  const auto [base, s] = log_parts<Bits2>(t, centre);
  const Double2 s2 = s * s;
  const Double2 s4 = s2 * s2;
  const Double2 low = (series(1) + series(2) * s2) + (series(3) + series(4) * s2) * s4;
  return (base + series(0) * s) + (s * s2) * (low + (series(5) + series(6) * s2) * (s4 * s4));
}

/// The sum of the parts, in the fewest steps.
template <class D>
BEAMGRID_INLINE D log_from(LogParts<D> parts) {
  const D s2 = parts.s * parts.s;
  D sum = series<D>(6);
#pragma GCC unroll 8
  for (int power = 5; power >= 0; --power) sum = sum * s2 + series<D>(power);
  return parts.base + parts.s * sum;
}

}  // namespace beamgrid::kernels
