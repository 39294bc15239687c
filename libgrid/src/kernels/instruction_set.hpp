// The kernels are written once, as templates of an instruction set `Isa`, which keeps their copies
// apart for the linker. An `Isa` has the members of TwoLanes, and `interleaved`: the number of
// polynomials that its registers hold at once.
#pragma once

#include "density.hpp"
#include "luminosity.hpp"

namespace beamgrid::kernels {

/// Four lanes on a processor whose vectors have two. GCC would pass a Double4 through memory.
struct Halves {
  Double2 low;
  Double2 high;

  double operator[](int k) const { return k < 2 ? low[k] : high[k - 2]; }
  Halves operator+(Halves other) const { return {low + other.low, high + other.high}; }
  Halves operator-(Halves other) const { return {low - other.low, high - other.high}; }
  Halves operator*(Halves other) const { return {low * other.low, high * other.high}; }
};

/// The operations that the kernels need, for vectors of two doubles.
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
  BEAMGRID_INLINE Four log(Four t, Four centre) {
    return {logarithm(t.low, centre.low), logarithm(t.high, centre.high)};
  }
  template <std::size_t Count, bool Flush = false>
  BEAMGRID_INLINE void exp2(Four* z) {
    BEAMGRID_EACH(k, Count) {
      Double2 both[]{z[k].low, z[k].high};
      two_to<2, Flush>(both);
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

template <class Isa>
constexpr Kernels kernels_for(const char* name) {
  using OneBeam = DensityKernels<Isa>;
  using Moving = LuminosityKernels<Isa, false>;
  using Sliced = LuminosityKernels<Isa, true>;
  return {
      name,
      {OneBeam::point_for, OneBeam::batch, Moving::point_for, Moving::batch, Moving::both_beams},
      {OneBeam::slice_point_for, OneBeam::slice_batch, Sliced::point_for, Sliced::batch,
       Sliced::both_beams},
      Sliced::mapped_terms_for,
      Moving::terms_for,
      OneBeam::phi_point,
      OneBeam::phi_batch};
}

}  // namespace beamgrid::kernels
