// The building blocks of the kernels: the vector extensions of GCC and Clang, a logarithm and a
// power. All of it is forced inline, and nothing from the standard library is instantiated, for the
// reason given in kernels.hpp.
#pragma once

#include "kernels.hpp"

#define BEAMGRID_INLINE [[gnu::always_inline]] static inline

// A pass over a batch, which is compiled once for all its callers. GCC 12 must not analyse it
// across calls: GCC takes an address that its own loop optimiser made for a null pointer, and drops
// the call.
#if defined(__clang__)
#define BEAMGRID_PASS [[gnu::noinline]] static
#else
#define BEAMGRID_PASS [[gnu::noipa]] static
#endif

// NOLINTNEXTLINE(bugprone-macro-parentheses): k is the name of a new variable.
#define BEAMGRID_EACH(k, count) _Pragma("GCC unroll 16") for (std::size_t k = 0; k < (count); ++k)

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

template <class V>
BEAMGRID_INLINE auto bits(V vector) {
  if constexpr (sizeof(V) == sizeof(Bits2)) {
    return cast<Bits2>(vector);
  } else {
    return cast<Bits4>(vector);
  }
}

template <class D>
BEAMGRID_INLINE D splat(double value) {
  if constexpr (sizeof(D) == sizeof(Double2)) {
    return D{value, value};
  } else {
    return D{value, value, value, value};
  }
}

/// With t = 2^e m and 1 ≤ m < 2, ln t = (e + ½) ln 2 + 2 artanh s, where s = (m - √2)/(m + √2) and
/// s² < 0.03. `base` is the first term, less a centre. The sum errs by about an ulp of
/// max(1, |ln t|).
template <class D>
struct LogParts {
  D base;
  D s;
};

/// For a positive, normal t.
template <class D>
BEAMGRID_INLINE LogParts<D> log_parts(D t, D centre = D{}) {
  using B = decltype(bits(t));
  const Constants& k = constants;
  const D e = cast<D>((bits(t) >> 52) | load<B>(&k.two_to_52)) - load<D>(&k.exponent_bias);
  const D m = cast<D>((bits(t) & load<B>(&k.mantissa)) | load<B>(&k.one));
  return {e * load<D>(&k.ln_two) + (load<D>(&k.half_ln_two) - centre),
          (m - load<D>(&k.root_two)) / (m + load<D>(&k.root_two))};
}

/// The sum of the parts, by Estrin's scheme, which has the shortest chain of dependent operations.
template <class D>
BEAMGRID_INLINE D log_sum(LogParts<D> parts) {
  const Lanes* c = constants.log_series;
  const D s = parts.s;
  const D s2 = s * s;
  const D s4 = s2 * s2;
  const D low =
      (load<D>(c + 1) + load<D>(c + 2) * s2) + (load<D>(c + 3) + load<D>(c + 4) * s2) * s4;
  return (parts.base + load<D>(c) * s) +
         (s * s2) * (low + (load<D>(c + 5) + load<D>(c + 6) * s2) * (s4 * s4));
}

/// The same by Horner's scheme, which has the fewest operations. That counts in a slice's batch.
template <class D>
BEAMGRID_INLINE D horner_log_sum(LogParts<D> parts) {
  const D s2 = parts.s * parts.s;
  D sum = load<D>(constants.log_series + 6);
  BEAMGRID_EACH(k, 6) sum = sum * s2 + load<D>(constants.log_series + 5 - k);
  return parts.base + parts.s * sum;
}

/// ln t - centre.
template <class D>
BEAMGRID_INLINE D logarithm(D t, D centre = D{}) {
  return log_sum(log_parts(t, centre));
}

/// For |z| < 2^51.
template <class D>
BEAMGRID_INLINE D nearest_integer(D z) {
#if defined(__AVX__)
  if constexpr (sizeof(D) == sizeof(Double4)) return __builtin_ia32_roundpd256(z, 0xC);
#endif
  return (z + load<D>(&constants.rounder)) - load<D>(&constants.rounder);
}

/// 2^f for |f| ≤ 1/2, by Estrin's scheme.
template <class D>
BEAMGRID_INLINE D power_series(D f) {
  const Lanes* c = constants.power_series;
  const D f2 = f * f;
  const D f4 = f2 * f2;
  D pairs[5];
  BEAMGRID_EACH(k, 5) pairs[k] = load<D>(c + 2 * k) + load<D>(c + 2 * k + 1) * f;
  return (pairs[0] + pairs[1] * f2) +
         ((pairs[2] + pairs[3] * f2) + (pairs[4] + load<D>(c + 10) * f2) * f4) * f4;
}

/// Replaces each z of `Count` vectors by 2^z = 2^n 2^f, with n the nearest integer. For |z| < 1020.
/// With `Flush`, z may be lower, and a power below 2^-900 gives 0.
template <std::size_t Count, bool Flush, class D>
BEAMGRID_INLINE void two_to(D* z) {
  // The product of 2^-900 with two densities is still a normal number.
  constexpr double negligible = -900;
  D power[Count];
  BEAMGRID_EACH(k, Count) power[k] = power_series(z[k] - nearest_integer(z[k]));
  BEAMGRID_EACH(k, Count) {
    // The sum with `rounder` has n in its last bits.
    auto result = bits(power[k]) + (bits(z[k] + load<D>(&constants.rounder)) << 52);
    if constexpr (Flush) result &= bits(z[k] > negligible);
    z[k] = cast<D>(result);
  }
}

}  // namespace beamgrid::kernels
