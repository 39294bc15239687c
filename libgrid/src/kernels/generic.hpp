// The kernels, written once and compiled for each instruction set. `Isa` keeps the copies apart for
// the linker, and gives the native vector types.
// Nothing from the standard library is instantiated here, for the reason given in kernels.hpp.
#pragma once

#include "vectors.hpp"

namespace beamgrid::kernels {

/// `Degree` 0 takes the degree from the block, at some cost. A `Usual` block is logarithmic and
/// aligned in t, and has `Usual` lanes in use. With 0, all that is looked up too.
template <class Isa, int Degree, int Usual>
class Generic {
  using Doubles = typename Isa::Doubles;
  using Bits = typename Isa::Bits;
  /// A value in each lane.
  using Four = typename Isa::Four;

 public:
  static int point(const Block& block, double x, double omx, double mu2, double* phi_bar,
                   double* kappa_bar) {
    const double t = smaller(block.t, x, omx);
    const std::size_t cell = find<Usual != 0>(block.t, t, x <= omx);
    const std::size_t mu2_cell = find<false>(block.mu2, mu2, false);
    const Double2 centres{block.t.centre[cell], block.mu2.centre[mu2_cell]};
    const Double2 logs = log_minus(Double2{t, mu2}, centres);
    const double u = logarithmic(block.t) ? logs[0] : t - centres[0];
    const double v = logs[1];

    const int degree = degree_of(block);
    const std::size_t terms = (degree + 1) * (degree + 2) / 2;
    const Lanes* c = block.coefficients + (cell * block.mu2_cells + mu2_cell) * terms;
    Four sum = load<Four>(c++);
#pragma GCC unroll 16
    for (int row = 1; row <= degree; ++row) {
      sum = sum * v + horner(c, row, u);
      c += row + 1;
    }
    store_lanes(sum, block.count, phi_bar);

    if (kappa_bar == nullptr) return 0;
    const Lanes* k = block.kappa_bar + mu2_cell * block.kappa_terms;
    Four kappa = horner(k, 1, v);
    // κ̄ is linear in ln μ² at LL. A running α makes it longer.
    if (__builtin_expect(block.kappa_terms > 2, 0)) {
#pragma GCC unroll 1
      for (std::size_t j = 2; j < block.kappa_terms; j += kappa_step) {
        kappa = kappa * (v * (v * v) * (v * v)) + horner(k + j, kappa_step - 1, v);
      }
    }
    store_lanes(kappa, block.count, kappa_bar);
    return 0;
  }

  static void slice_point(const Block& block, double x, double omx, double* phi_bar) {
    const double t = smaller(block.t, x, omx);
    const std::size_t cell = find<Usual != 0>(block.t, t, x <= omx);
    const double coordinate = logarithmic(block.t) ? log_minus(Double2{t, t}, Double2{})[0] : t;
    const int degree = degree_of(block);
    const Lanes* c = block.coefficients + cell * (degree + 2);
    store_lanes(horner(c + 1, degree, coordinate - c->lane[0]), block.count, phi_bar);
  }

  // Two passes over a chunk: vectors run across points for the checks, slots and logarithms, and
  // then across components for the polynomials.
  static bool slice_batch(const Block& block, double x_min, std::size_t count, const double* x,
                          const double* omx, double* phi_bar, std::size_t stride) {
    Chunk chunk;
    for (std::size_t start = 0; start < count; start += chunk_size) {
      const std::size_t size = count - start < chunk_size ? count - start : chunk_size;
      if (!prepare(block.t, x_min, size, x + start, omx + start, chunk)) return false;
      if (Usual != 0 && stride == Usual) {
        finish(block, chunk, size, phi_bar + start * stride, Usual);
      } else {
        finish(block, chunk, size, phi_bar + start * stride, stride);
      }
    }
    return true;
  }

 private:
  static constexpr std::size_t width = sizeof(Doubles) / sizeof(double);
  static constexpr std::size_t chunk_size = 128;

  struct alignas(32) Chunk {
    double t[chunk_size];
    double coordinate[chunk_size];
    double s[chunk_size];
    std::uint64_t slot[chunk_size];
  };

  /// What decides whether all points of a chunk are in range.
  struct Extremes {
    Doubles least_x = Doubles{} + 1;
    Doubles most_x{};
    Doubles least_omx{};
    /// How far x + omx lies above 1 - 2^-21, in units of the last place, or-ed. A NaN lies far.
    Bits sum{};
  };

  BEAMGRID_INLINE int degree_of(const Block& block) {
    return Degree == 0 ? block.degree : Degree;
  }
  BEAMGRID_INLINE bool logarithmic(const Axis& axis) {
    return Usual != 0 || axis.logarithmic;
  }

  BEAMGRID_INLINE void store_lanes(Four values, int count, double* to) {
    if (Usual != 0) count = Usual;
    if (count == lanes) return store(values, to);
    to[0] = values[0];
    if (count > 1) to[1] = values[1];
    if (count > 2) to[2] = values[2];
  }

  BEAMGRID_INLINE Four horner(const Lanes* c, int degree, double u) {
    Four sum = load<Four>(c);
#pragma GCC unroll 16
    for (int i = 1; i <= degree; ++i) sum = sum * u + load<Four>(c + i);
    return sum;
  }

  BEAMGRID_INLINE double smaller(const Axis& axis, double x, double omx) {
    const double t = x < omx ? x : omx;
    return t > axis.lowest ? t : axis.lowest;
  }

  template <bool Aligned>
  BEAMGRID_INLINE std::size_t find(const Axis& axis, double t, bool side) {
    std::size_t cell =
        axis.cell_of_slot[(cast<std::int64_t>(t) >> slot_shift) + axis.slot_offset[side]];
    while (!Aligned && __builtin_expect(t >= axis.upper[cell], 0)) ++cell;
    return cell;
  }

  static constexpr std::uint64_t lowest_sum = 0x3FEFFFFF00000000;

  BEAMGRID_INLINE void prepare_vector(const Axis& axis, Doubles x, Doubles omx, Chunk& chunk,
                                      std::size_t at, Extremes& seen) {
    seen.least_x = Isa::min(seen.least_x, x);
    seen.most_x = Isa::max(seen.most_x, x);
    seen.least_omx = Isa::min(seen.least_omx, omx);
    seen.sum |= cast<Bits>(x + omx) - lowest_sum;

    const Doubles t = Isa::max(Isa::min(x, omx), Doubles{} + axis.lowest);
    const auto offset = static_cast<std::uint64_t>(axis.slot_offset[0]);
    const auto step = static_cast<std::uint64_t>(axis.slot_offset[1] - axis.slot_offset[0]);
    store((cast<Bits>(t) >> slot_shift) + offset + (cast<Bits>(x <= omx) & step), chunk.slot + at);
    const auto log = logarithmic(axis) ? log_parts<Bits>(t, Doubles{}) : LogParts<Doubles>{t, {}};
    store(log.base, chunk.coordinate + at);
    store(log.s, chunk.s + at);
    if (Usual == 0) store(t, chunk.t + at);
  }

  // The axis is a copy, so that the compiler knows that no store changes it.
  BEAMGRID_INLINE bool prepare(const Axis axis, double x_min, std::size_t size, const double* x,
                               const double* omx, Chunk& chunk) {
    Extremes seen;
    std::size_t at = 0;
    for (; at + width <= size; at += width) {
      prepare_vector(axis, load<Doubles>(x + at), load<Doubles>(omx + at), chunk, at, seen);
    }
    if (at < size) {
      Doubles last_x = Doubles{} + 0.5;
      Doubles last_omx = last_x;
      for (std::size_t k = 0; at + k < size; ++k) {
        last_x[k] = x[at + k];
        last_omx[k] = omx[at + k];
      }
      prepare_vector(axis, last_x, last_omx, chunk, at, seen);
    }
    // A pass of its own, so that fewer instructions wait for each division.
    for (at = 0; at < size; at += width) {
      store(log_from<Doubles>({load<Doubles>(chunk.coordinate + at), load<Doubles>(chunk.s + at)}),
            chunk.coordinate + at);
    }

    // Below 2^33, the sum is less than 1 + 2^-20: all within sum_slack.
    const Bits outside = cast<Bits>(seen.least_x < x_min) | cast<Bits>(seen.most_x > 1) |
                         cast<Bits>(seen.least_omx < 0) | (seen.sum >> 33);
    std::uint64_t any = 0;
    for (std::size_t k = 0; k < width; ++k) any |= outside[k];
    return any == 0;
  }

  // One polynomial is a chain of dependent steps, too long for the processor to overlap with enough
  // others. So the polynomials of `Count` points advance together.
  template <std::size_t Count>
  BEAMGRID_INLINE void finish_group(const Block& block, const Chunk& chunk, std::size_t at,
                                    double* phi_bar, std::size_t stride) {
    const int degree = degree_of(block);
    const Lanes* c[Count];
    Four u[Count];
    Four sum[Count];
#pragma GCC unroll 8
    for (std::size_t k = 0; k < Count; ++k) {
      std::size_t cell = block.t.cell_of_slot[chunk.slot[at + k]];
      while (Usual == 0 && __builtin_expect(chunk.t[at + k] >= block.t.upper[cell], 0)) ++cell;
      c[k] = block.coefficients + cell * (degree + 2);
    }
#pragma GCC unroll 8
    for (std::size_t k = 0; k < Count; ++k) {
      u[k] = chunk.coordinate[at + k] - load<Four>(c[k]);
      sum[k] = load<Four>(c[k] + 1);
    }
#pragma GCC unroll 16
    for (int i = 2; i <= degree + 1; ++i) {
#pragma GCC unroll 8
      for (std::size_t k = 0; k < Count; ++k) sum[k] = sum[k] * u[k] + load<Four>(c[k] + i);
    }
#pragma GCC unroll 8
    for (std::size_t k = 0; k < Count; ++k)
      store_lanes(sum[k], block.count, phi_bar + (at + k) * stride);
  }

  BEAMGRID_INLINE void finish(const Block block, const Chunk& chunk, std::size_t size,
                              double* phi_bar, std::size_t stride) {
    // As many as the registers hold.
    constexpr std::size_t group = width == lanes ? 8 : 4;
    std::size_t at = 0;
    for (; at + group <= size; at += group) finish_group<group>(block, chunk, at, phi_bar, stride);
#pragma GCC unroll 1
    for (; at < size; ++at) finish_group<1>(block, chunk, at, phi_bar, stride);
  }
};

template <class Chosen>
Kernels kernels_of() {
  return {Chosen::point, Chosen::slice_point, Chosen::slice_batch};
}

/// The kernels for a block. Degrees from 2 to `Highest` are unrolled.
template <class Isa, int Highest = 10>
Kernels select(const Block& block) {
  if constexpr (Highest < 2) {
    return kernels_of<Generic<Isa, 0, 0>>();
  } else {
    if (block.degree != Highest) return select<Isa, Highest - 1>(block);
    // These are the degrees of the default tolerances.
    if constexpr (Highest >= 4 && Highest <= 7) {
      const bool usual = block.t.logarithmic && block.t.aligned;
      if (usual && block.count == lanes) return kernels_of<Generic<Isa, Highest, lanes>>();
      if (usual && block.count == 1) return kernels_of<Generic<Isa, Highest, 1>>();
    }
    return kernels_of<Generic<Isa, Highest, 0>>();
  }
}

}  // namespace beamgrid::kernels
