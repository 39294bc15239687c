// The kernels, written once in the vector extensions of GCC and Clang, and compiled for each
// instruction set. `Isa` keeps the copies apart for the linker, and gives the native vector types.
// Nothing from the standard library is instantiated here, for the reason given in kernels.hpp.
#pragma once

#include "kernels.hpp"

namespace beamgrid::kernels {

using Double2 = double __attribute__((vector_size(16)));
using Double4 = double __attribute__((vector_size(32)));
using Bits2 = std::uint64_t __attribute__((vector_size(16)));
using Bits4 = std::uint64_t __attribute__((vector_size(32)));

/// `Degree` 0 takes the degree from the block, at some cost.
template <class Isa, int Degree>
class Generic {
 public:
  static void point(const Block& block, double x, double omx, double mu2, double* phi_bar,
                    double* kappa_bar) {
    const double t = smaller(block.t, x, omx);
    const std::size_t cell = find(block.t, t, x <= omx);
    const std::size_t mu2_cell = block.mu2_cells == 1 ? 0 : find(block.mu2, mu2, false);
    const Double2 logs = log<Bits2>(Double2{t, mu2});
    const double u = (block.t.logarithmic ? logs[0] : t) - block.t.centre[cell];
    const double v = logs[1] - block.mu2.centre[mu2_cell];

    const int degree = degree_of(block);
    const std::size_t terms = (degree + 1) * (degree + 2) / 2;
    const Lanes* c = block.coefficients + (cell * block.mu2_cells + mu2_cell) * terms;
    Double4 sum = load<Double4>(c++);
#pragma GCC unroll 16
    for (int row = 1; row <= degree; ++row) {
      sum = sum * v + horner(c, row, u);
      c += row + 1;
    }
    store(sum, block.count, phi_bar);

    if (kappa_bar == nullptr) return;
    const Lanes* k = block.kappa_bar + mu2_cell * block.kappa_terms;
    Double4 kappa = load<Double4>(k) * v + load<Double4>(k + 1);
#pragma GCC unroll 1
    for (int j = 2; j < block.kappa_terms; ++j) kappa = kappa * v + load<Double4>(k + j);
    store(kappa, block.count, kappa_bar);
  }

  static void slice_point(const Block& block, double x, double omx, double* phi_bar) {
    const double t = smaller(block.t, x, omx);
    const std::size_t cell = find(block.t, t, x <= omx);
    const double u =
        (block.t.logarithmic ? log<Bits2>(Double2{t, t})[0] : t) - block.t.centre[cell];
    const int degree = degree_of(block);
    store(horner(block.coefficients + cell * (degree + 1), degree, u), block.count, phi_bar);
  }

  // Two passes over a chunk: vectors run across points for the checks, slots and logarithms, and
  // then across components for the polynomials.
  static bool slice_batch(const Block& block, const Limits& limits, std::size_t count,
                          const double* x, const double* omx, double* phi_bar, std::size_t stride) {
    Chunk chunk;
    for (std::size_t start = 0; start < count; start += chunk_size) {
      const std::size_t size = count - start < chunk_size ? count - start : chunk_size;
      if (!prepare(block.t, limits, size, x + start, omx + start, chunk)) return false;
      if (block.t.aligned && block.count == lanes) {
        finish<true>(block, chunk, size, phi_bar + start * stride, stride);
      } else {
        finish<false>(block, chunk, size, phi_bar + start * stride, stride);
      }
    }
    return true;
  }

 private:
  using Doubles = typename Isa::Doubles;
  using Bits = typename Isa::Bits;
  static constexpr std::size_t width = sizeof(Doubles) / sizeof(double);
  static constexpr std::size_t chunk_size = 64;

  struct alignas(32) Chunk {
    double t[chunk_size];
    double coordinate[chunk_size];
    std::uint64_t slot[chunk_size];
  };

  static int degree_of(const Block& block) {
    return Degree == 0 ? block.degree : Degree;
  }

  template <class To>
  [[gnu::always_inline]] static To load(const void* from) {
    To to;
    __builtin_memcpy(&to, from, sizeof to);
    return to;
  }

  template <class To, class From>
  [[gnu::always_inline]] static To cast(From from) {
    return __builtin_bit_cast(To, from);
  }

  [[gnu::always_inline]] static void store(Double4 values, int count, double* to) {
    if (count == lanes) {
      __builtin_memcpy(to, &values, sizeof values);
      return;
    }
    to[0] = values[0];
    if (count > 1) to[1] = values[1];
    if (count > 2) to[2] = values[2];
  }

  [[gnu::always_inline]] static Double4 horner(const Lanes* c, int degree, double u) {
    Double4 sum = load<Double4>(c);
#pragma GCC unroll 16
    for (int i = 1; i <= degree; ++i) sum = sum * u + load<Double4>(c + i);
    return sum;
  }

  [[gnu::always_inline]] static double smaller(const Axis& axis, double x, double omx) {
    const double t = x < omx ? x : omx;
    return t > axis.lowest ? t : axis.lowest;
  }

  [[gnu::always_inline]] static std::size_t find(const Axis& axis, double t, bool side) {
    std::size_t cell =
        axis.cell_of_slot[(cast<std::int64_t>(t) >> slot_shift) + axis.slot_offset[side]];
    while (__builtin_expect(t >= axis.upper[cell], 0)) ++cell;
    return cell;
  }

  // ln t for a positive, normal t, to about an ulp. With t = 2^e m and 1/√2 ≤ m < √2,
  // ln m = 2 artanh s = 2s (1 + s²/3 + s⁴/5 + ...), where s = (m-1)/(m+1) and s² < 0.03.
  template <class B, class D>
  [[gnu::always_inline]] static D log(D t) {
    constexpr std::uint64_t one = 0x3FF0000000000000;
    constexpr std::uint64_t root_half = 0x3FE6A09E667F3BCD;
    constexpr std::uint64_t mantissa = 0x000FFFFFFFFFFFFF;
    constexpr std::uint64_t two_to_52 = 0x4330000000000000;
    const B shifted = cast<B>(t) + (one - root_half);
    const D e = cast<D>((shifted >> 52) | two_to_52) - (0x1p52 + 1023);
    const D m = cast<D>((shifted & mantissa) + root_half);
    const D s = (m - 1) / (m + 1);
    const D s2 = s * s;
    const D s4 = s2 * s2;
    const D low = (2.0 / 3 + 2.0 / 5 * s2) + (2.0 / 7 + 2.0 / 9 * s2) * s4;
    const D high = (2.0 / 11 + 2.0 / 13 * s2) + (2.0 / 15 + 2.0 / 17 * s2) * s4;
    return (e * 0.6931471805599453 + 2 * s) + (s * s2) * (low + high * (s4 * s4));
  }

  // Returns all ones in the lanes whose point is inside the limits.
  [[gnu::always_inline]] static Bits prepare_vector(const Axis& axis, const Limits& limits,
                                                    Doubles x, Doubles omx, Chunk& chunk,
                                                    std::size_t at) {
    const Doubles sum = x + omx;
    const Bits inside = cast<Bits>(x >= limits.x_low) & cast<Bits>(x <= limits.x_high) &
                        cast<Bits>(omx >= limits.omx_low) & cast<Bits>(sum >= 1 - sum_slack) &
                        cast<Bits>(sum <= 1 + sum_slack);
    const Bits low = cast<Bits>(x <= omx);
    const Doubles t =
        Isa::max(Isa::min(Isa::max(x, Doubles{} + limits.x_min), omx), Doubles{} + axis.lowest);
    const Doubles coordinate = axis.logarithmic ? log<Bits>(t) : t;
    const auto offset = static_cast<std::uint64_t>(axis.slot_offset[0]);
    const auto step = static_cast<std::uint64_t>(axis.slot_offset[1] - axis.slot_offset[0]);
    const Bits slot = (cast<Bits>(t) >> slot_shift) + offset + (low & step);
    __builtin_memcpy(chunk.t + at, &t, sizeof t);
    __builtin_memcpy(chunk.coordinate + at, &coordinate, sizeof coordinate);
    __builtin_memcpy(chunk.slot + at, &slot, sizeof slot);
    return inside;
  }

  // The arguments are copies, so that the compiler knows that no store changes them.
  [[gnu::always_inline]] static bool prepare(const Axis axis, const Limits limits, std::size_t size,
                                             const double* x, const double* omx, Chunk& chunk) {
    Bits inside = ~Bits{};
    std::size_t at = 0;
    for (; at + width <= size; at += width) {
      inside &=
          prepare_vector(axis, limits, load<Doubles>(x + at), load<Doubles>(omx + at), chunk, at);
    }
    if (at < size) {
      Doubles last_x = Doubles{} + 0.5;
      Doubles last_omx = last_x;
      for (std::size_t k = 0; at + k < size; ++k) {
        last_x[k] = x[at + k];
        last_omx[k] = omx[at + k];
      }
      inside &= prepare_vector(axis, limits, last_x, last_omx, chunk, at);
    }
    std::uint64_t all = inside[0];
    for (std::size_t k = 1; k < width; ++k) all &= inside[k];
    return all != 0;
  }

  template <bool AlignedAndFull>
  [[gnu::always_inline]] static void finish(const Block block, const Chunk& chunk, std::size_t size,
                                            double* phi_bar, std::size_t stride) {
    const int degree = degree_of(block);
#pragma GCC unroll 2
    for (std::size_t at = 0; at < size; ++at) {
      std::size_t cell = block.t.cell_of_slot[chunk.slot[at]];
      while (!AlignedAndFull && __builtin_expect(chunk.t[at] >= block.t.upper[cell], 0)) ++cell;
      const double u = chunk.coordinate[at] - block.t.centre[cell];
      store(horner(block.coefficients + cell * (degree + 1), degree, u),
            AlignedAndFull ? lanes : block.count, phi_bar + at * stride);
    }
  }
};

/// The kernels for this degree. Those up to `Highest` are unrolled.
template <class Isa, int Highest = 10>
Kernels select(int degree) {
  if constexpr (Highest > 0) {
    if (degree != Highest) return select < Isa, Highest == 2 ? 0 : Highest - 1 > (degree);
  }
  using Chosen = Generic<Isa, Highest>;
  return {Chosen::point, Chosen::slice_point, Chosen::slice_batch};
}

}  // namespace beamgrid::kernels
