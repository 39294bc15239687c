// The kernels for any processor: SSE2 on x86-64, NEON on ARM.
#include "generic.hpp"

namespace beamgrid::kernels {
namespace {

// GCC takes a vector wider than the registers through memory. It keeps these two halves in them.
struct Halves {
  Double2 low;
  Double2 high;

  double operator[](int k) const { return k < 2 ? low[k] : high[k - 2]; }
  Halves operator+(Halves other) const { return {low + other.low, high + other.high}; }
  Halves operator*(Halves other) const { return {low * other.low, high * other.high}; }
  Halves operator*(double factor) const { return {low * factor, high * factor}; }
  friend Halves operator-(double a, Halves b) { return {a - b.low, a - b.high}; }
};

struct Portable {
  using Doubles = Double2;
  using Bits = Bits2;
  using Four = Halves;
  static Doubles min(Doubles a, Doubles b) { return a < b ? a : b; }
  static Doubles max(Doubles a, Doubles b) { return a > b ? a : b; }
};

}  // namespace

Kernels portable(const Block& block) {
  return select<Portable>(block);
}

}  // namespace beamgrid::kernels
