// Four lanes on a processor whose vectors have two.
#pragma once

#include "vectors.hpp"

namespace beamgrid::kernels {

/// GCC takes a vector wider than the registers through memory. It keeps these two halves in them.
struct Halves {
  Double2 low;
  Double2 high;

  double operator[](int k) const { return k < 2 ? low[k] : high[k - 2]; }
  Halves operator+(Halves other) const { return {low + other.low, high + other.high}; }
  Halves operator-(Halves other) const { return {low - other.low, high - other.high}; }
  Halves operator*(Halves other) const { return {low * other.low, high * other.high}; }
};

/// What the kernels need of an instruction set. Each set starts from this or restates it.
struct TwoLanes {
  /// The widest native vector.
  using Doubles = Double2;
  /// A value in each lane of a block.
  using Four = Halves;

  BEAMGRID_INLINE Doubles min(Doubles a, Doubles b) { return a < b ? a : b; }
  BEAMGRID_INLINE Doubles max(Doubles a, Doubles b) { return a > b ? a : b; }
  /// Whether the lanes have their highest bit set, as those of a comparison that holds do.
  BEAMGRID_INLINE bool all(Bits2 holds) { return (holds[0] & holds[1]) >> 63 != 0; }
  BEAMGRID_INLINE bool any(Bits2 holds) { return (holds[0] | holds[1]) >> 63 != 0; }

  BEAMGRID_INLINE Four join(Double2 low, Double2 high) { return {low, high}; }
  BEAMGRID_INLINE Double2 add_halves(Four f) { return f.low + f.high; }
  template <Way W>
  BEAMGRID_INLINE Four log(Four t, Four centre) {
    return {logarithm<W>(t.low, centre.low), logarithm<W>(t.high, centre.high)};
  }
  template <Way W, std::size_t Count>
  BEAMGRID_INLINE void exp2(Four* z) {
    BEAMGRID_EACH(k, Count) {
      Double2 both[]{z[k].low, z[k].high};
      two_to<W, 2>(both);
      z[k] = {both[0], both[1]};
    }
  }
  /// For as many Fours as the native vector has lanes, the sum (0 + 2) + (1 + 3) of each.
  BEAMGRID_INLINE Doubles sums(const Four* f) {
    const Doubles a = f[0].low + f[0].high;
    const Doubles b = f[1].low + f[1].high;
    return Doubles{a[0], b[0]} + Doubles{a[1], b[1]};
  }
};

template <>
[[gnu::always_inline]] inline Halves splat<Halves>(double value) {
  return {splat<Double2>(value), splat<Double2>(value)};
}

}  // namespace beamgrid::kernels
