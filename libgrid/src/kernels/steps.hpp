// The steps that all kernels share: the checks of points, their cells, and the polynomials.
//
// A batch goes over its points in several short passes. Vectors run across points for the checks
// and the logarithms, and across components for the polynomials. Horner's scheme is a long chain
// of dependent operations, so the polynomials of several points advance together.
#pragma once

#include "vectors.hpp"

namespace beamgrid::kernels {

/// The points of one beam in a batch, padded with x = 1/2 to a multiple of `lanes`.
struct alignas(32) Located {
  /// The smaller of x and 1-x.
  double t[chunk_size];
  /// The index into Axis::cell_of_slot.
  std::int64_t index[chunk_size];
  /// At first the two LogParts of ln t. A later pass puts their sum, ln t, in `log_t`.
  double log_t[chunk_size];
  double s[chunk_size];
};

template <int N>
struct Degree {
  static constexpr int value = N;
};

template <class Isa>
struct Steps {
  using Doubles = typename Isa::Doubles;
  using Four = typename Isa::Four;
  static constexpr std::size_t width = sizeof(Doubles) / sizeof(double);

  /// Calls `run` with a block's `usual_degree` as a constant N. Only the degrees of the default
  /// tolerance have code of their own. The code for N = 0 reads the degree from the block.
  template <class Run>
  BEAMGRID_INLINE auto with_degree(int degree, const Run& run) {
    return degree == 6 ? run(Degree<6>()) : degree == 7 ? run(Degree<7>()) : run(Degree<0>());
  }

  BEAMGRID_INLINE std::size_t padded(std::size_t count) {
    if (count == 0 || count > chunk_size) __builtin_unreachable();
    return (count + lanes - 1) / lanes * lanes;
  }

  /// `low` has all bits set where t is x, and none where it is 1-x.
  template <class B>
  BEAMGRID_INLINE B index_of(B t, B low) {
    return (middle_slot - (t >> slot_shift)) ^ low;
  }

  BEAMGRID_INLINE std::size_t step_on(const Axis& axis, std::size_t cell, double t) {
    while (__builtin_expect(t >= axis.upper[cell], 0)) ++cell;
    return cell;
  }

  template <int N>
  BEAMGRID_INLINE std::size_t cell_of(const Axis& axis, std::int64_t index, double t) {
    const std::size_t cell = axis.cell_of_slot[index];
    return N != 0 || axis.usual ? cell : step_on(axis, cell, t);
  }

  BEAMGRID_INLINE std::size_t mu2_cell_of(const Axis& axis, double mu2) {
    if (__builtin_expect(axis.cells == 1, 1)) return 0;
    const std::int64_t slot = cast<std::int64_t>(mu2) >> slot_shift;
    return step_on(axis, axis.cell_of_slot[slot - axis.first_slot], mu2);
  }

  template <int N>
  BEAMGRID_INLINE std::size_t degree_of(const Block& block) {
    return N != 0 ? N : block.degree;
  }

  template <int N>
  BEAMGRID_INLINE bool logarithmic(const Block& block) {
    return N != 0 || block.t.logarithmic;
  }

  template <int N>
  BEAMGRID_INLINE const Lanes* triangle_at(const Block& block, std::size_t cell,
                                           std::size_t mu2_cell) {
    const std::size_t terms = (degree_of<N>(block) + 1) * (degree_of<N>(block) + 2) / 2;
    return block.coefficients + (cell * block.mu2.cells + mu2_cell) * terms;
  }

  template <int N>
  BEAMGRID_INLINE const Lanes* line_at(const Block& block, std::size_t cell) {
    return block.coefficients + cell * (degree_of<N>(block) + 2);
  }

  /// Horner's scheme in u for `Count` points, on the coefficients from `first` on.
  template <std::size_t Count>
  BEAMGRID_INLINE void horner(const Lanes* const* c, std::size_t first, std::size_t degree,
                              const Four* u, Four* sum) {
    BEAMGRID_EACH(k, Count) sum[k] = load<Four>(c[k] + first);
    if (__builtin_constant_p(degree)) {
      BEAMGRID_EACH(i, degree) {
        BEAMGRID_EACH(k, Count) sum[k] = sum[k] * u[k] + load<Four>(c[k] + first + i + 1);
      }
    } else {
#pragma GCC unroll 1
      for (std::size_t i = first + 1; i <= first + degree; ++i) {
        BEAMGRID_EACH(k, Count) sum[k] = sum[k] * u[k] + load<Four>(c[k] + i);
      }
    }
  }

  template <std::size_t Count>
  BEAMGRID_INLINE void add_row(const Lanes* const* c, std::size_t row, const Four* u, const Four* v,
                               Four* sum) {
    Four in_u[Count];
    horner<Count>(c, row * (row + 1) / 2, row, u, in_u);
    BEAMGRID_EACH(k, Count) sum[k] = sum[k] * v[k] + in_u[k];
  }

  /// The polynomials in u and v of `Count` cells, whose coefficients form a triangle. The first
  /// `Unrolled` rows are unrolled, and a lower degree leaves them early.
  template <std::size_t Count, std::size_t Unrolled>
  BEAMGRID_INLINE void triangles(const Lanes* const* c, std::size_t degree, const Four* u,
                                 const Four* v, Four* sum) {
    BEAMGRID_EACH(k, Count) sum[k] = load<Four>(c[k]);
    unrolled_rows<Count, 1, Unrolled>(c, degree, u, v, sum);
#pragma GCC unroll 1
    for (std::size_t row = Unrolled + 1; row <= degree; ++row) add_row<Count>(c, row, u, v, sum);
  }

  template <std::size_t Count, std::size_t Row, std::size_t Last>
  BEAMGRID_INLINE void unrolled_rows(const Lanes* const* c, std::size_t degree, const Four* u,
                                     const Four* v, Four* sum) {
    if constexpr (Row <= Last) {
      if (Row > lowest_degree && Row > degree) return;
      add_row<Count>(c, Row, u, v, sum);
      unrolled_rows<Count, Row + 1, Last>(c, degree, u, v, sum);
    }
  }

  /// The polynomials in u alone of `Count` cells of a slice.
  template <std::size_t Count>
  BEAMGRID_INLINE void lines(const Lanes* const* c, std::size_t degree, const Four* coordinate,
                             Four* sum) {
    Four u[Count];
    BEAMGRID_EACH(k, Count) u[k] = coordinate[k] - load<Four>(c[k]);
    horner<Count>(c, 1, degree, u, sum);
  }

  /// lines() for the points of a batch from `at` on.
  template <int N, std::size_t Count>
  BEAMGRID_INLINE void lines_at(const Block& block, const Located& points, std::size_t at,
                                Four* sum) {
    const double* from = logarithmic<N>(block) ? points.log_t : points.t;
    const Lanes* c[Count];
    Four coordinate[Count];
    BEAMGRID_EACH(k, Count)
    c[k] = line_at<N>(block, cell_of<N>(block.t, points.index[at + k], points.t[at + k]));
    BEAMGRID_EACH(k, Count) coordinate[k] = splat<Four>(from[at + k]);
    lines<Count>(c, degree_of<N>(block), coordinate, sum);
  }

  /// The polynomials of a padded batch.
  template <int N>
  BEAMGRID_PASS void all_triangles(std::size_t degree, std::size_t size, const Lanes* const* c,
                                   const double* u, const double* v, Four* values) {
    constexpr std::size_t group = Isa::interleaved / 2;
    for (std::size_t at = 0; at < size; at += group) {
      Four us[group];
      Four vs[group];
      Four sum[group];
      BEAMGRID_EACH(k, group) us[k] = splat<Four>(u[at + k]);
      BEAMGRID_EACH(k, group) vs[k] = splat<Four>(v[at + k]);
      triangles<group, N>(c + at, N != 0 ? N : degree, us, vs, sum);
      BEAMGRID_EACH(k, group) values[at + k] = sum[k];
    }
  }

  BEAMGRID_INLINE Four kappa_bar_of(const Block& block, std::size_t mu2_cell, Four v) {
    const Lanes* k = block.kappa_bar + mu2_cell * block.kappa_terms;
    Four kappa;
    horner<1>(&k, 0, 1, &v, &kappa);
    if (__builtin_expect(block.kappa_terms > 2, 0)) {
#pragma GCC unroll 1
      for (std::size_t j = 2; j < block.kappa_terms; j += kappa_step) {
        Four next;
        horner<1>(&k, j, kappa_step - 1, &v, &next);
        kappa = kappa * (v * (v * v) * (v * v)) + next;
      }
    }
    return kappa;
  }

  /// Prefetches the next chunk's input: the hardware prefetcher stops during the other passes.
  BEAMGRID_INLINE void prefetch(const double* value) {
    __builtin_prefetch(
        cast<const void*>(cast<std::uintptr_t>(value) + chunk_size * sizeof(double)));
  }

  /// The last values of a batch, and `padding` after them.
  BEAMGRID_INLINE void pad(const double* values, std::size_t count, double padding, double* to) {
    BEAMGRID_EACH(k, lanes) to[k] = k < count % lanes ? values[count / lanes * lanes + k] : padding;
  }

  /// The extreme values, which decide whether all points of a chunk are in range.
  struct Extremes {
    Doubles least_x = splat<Doubles>(1);
    Doubles most_x{};
    Doubles least_omx = splat<Doubles>(1);
    /// The bitwise OR of (x + omx) - (1 - 2^-21), in ulps. A NaN sets its high bits.
    decltype(bits(Doubles{})) sum{};
  };

  BEAMGRID_INLINE void locate_vector(Doubles x, Doubles omx, double lowest, std::size_t at,
                                     Located& to, Extremes& seen) {
    constexpr std::uint64_t lowest_sum = 0x3FEFFFFF00000000;
    seen.least_x = Isa::min(seen.least_x, x);
    seen.most_x = Isa::max(seen.most_x, x);
    seen.least_omx = Isa::min(seen.least_omx, omx);
    seen.sum |= bits(x + omx) - lowest_sum;
    const Doubles t = Isa::max(Isa::min(x, omx), splat<Doubles>(lowest));
    store(t, to.t + at);
    store(index_of(bits(t), bits(x <= omx)), to.index + at);
    const LogParts<Doubles> parts = log_parts(t);
    store(parts.base, to.log_t + at);
    store(parts.s, to.s + at);
  }

  /// False if a point may be out of range. Raises t to `lowest`. The parts of ln t are left for
  /// another pass to sum, so that fewer instructions wait for each division.
  BEAMGRID_PASS bool locate(const Range& range, double lowest, std::size_t count, Fractions from,
                            Located& to) {
    Extremes seen;
    std::size_t at = 0;
    for (; at < count / lanes * lanes; at += width) {
      prefetch(from.x + at);
      prefetch(from.omx + at);
      locate_vector(load<Doubles>(from.x + at), load<Doubles>(from.omx + at), lowest, at, to, seen);
    }
    if (at < count) {
      double x[lanes];
      double omx[lanes];
      pad(from.x, count, 0.5, x);
      pad(from.omx, count, 0.5, omx);
      for (std::size_t k = 0; k < lanes; k += width)
        locate_vector(load<Doubles>(x + k), load<Doubles>(omx + k), lowest, at + k, to, seen);
    }
    // Below 2^33, the sum is less than 1 + 2^-20: all within sum_slack.
    return !Isa::any(bits(seen.least_x < range.x_min) | bits(seen.most_x > 1) |
                     bits(seen.least_omx < range.least_omx) | bits((seen.sum >> 33) != 0));
  }

  BEAMGRID_INLINE LogParts<Doubles> parts_at(const Located& points, std::size_t at) {
    return {load<Doubles>(points.log_t + at), load<Doubles>(points.s + at)};
  }

  /// Copies the scales of a batch, padded. False if one is out of range.
  BEAMGRID_PASS bool take_scales(const Range& range, std::size_t count, const double* mu2,
                                 double* to) {
    const Doubles least = splat<Doubles>(range.mu2_min);
    const Doubles most = splat<Doubles>(range.mu2_max);
    const std::size_t whole = count / lanes * lanes;
    if (whole < count) pad(mu2, count, range.mu2_min, to + whole);
    auto inside = ~bits(Doubles{});
    for (std::size_t at = 0; at < padded(count); at += width) {
      const double* from = (at < whole ? mu2 : to) + at;
      prefetch(from);
      const Doubles scale = load<Doubles>(from);
      inside &= bits(scale >= least) & bits(scale <= most);
      store(scale, to + at);
    }
    return !Isa::any(~inside);
  }

  /// Replaces each t of a padded batch by ln t - centre.
  BEAMGRID_PASS void logarithms(std::size_t size, double* t, const double* centre) {
    alignas(32) double s[chunk_size];
    for (std::size_t at = 0; at < size; at += width) {
      const auto parts = log_parts(load<Doubles>(t + at), load<Doubles>(centre + at));
      store(parts.base, t + at);
      store(parts.s, s + at);
    }
    for (std::size_t at = 0; at < size; at += width) {
      store(log_sum(LogParts<Doubles>{load<Doubles>(t + at), load<Doubles>(s + at)}), t + at);
    }
  }

  /// The scales of a padded batch.
  struct alignas(32) Scales {
    double v[chunk_size];
    std::size_t cell[chunk_size];
  };

  /// Finds the cell and v of each scale. False if a scale is out of range.
  BEAMGRID_PASS bool locate_scales(const Range& range, const Axis& given, std::size_t count,
                                   const double* mu2, Scales& to) {
    if (!take_scales(range, count, mu2, to.v)) return false;
    const Axis axis = given;
    alignas(32) double centre[chunk_size];
    for (std::size_t k = 0; k < padded(count); ++k) {
      to.cell[k] = mu2_cell_of(axis, to.v[k]);
      centre[k] = axis.centre[to.cell[k]];
    }
    logarithms(padded(count), to.v, centre);
    return true;
  }

  /// As locate(), but it leaves ln t in `log_t`, and ln(1-x) in `s`.
  BEAMGRID_PASS bool locate_with_logs(const Range& range, std::size_t count, Fractions x,
                                      Located& points) {
    if (!locate(range, 0, count, x, points)) return false;
    // Where t is x, 1-x needs a logarithm of its own. Few events have such an x, so the vectors
    // that hold one are listed, without a branch.
    std::size_t listed[chunk_size / width];
    std::size_t found = 0;
    for (std::size_t at = 0; at < padded(count); at += width) {
      const Doubles log_t = log_sum(parts_at(points, at));
      store(log_t, points.log_t + at);
      store(log_t, points.s + at);
      listed[found] = at;
      found += Isa::any(load<decltype(bits(Doubles{}))>(points.index + at));
    }
    for (std::size_t k = 0; k < found; ++k) {
      const auto low = load<decltype(Doubles{} < 0)>(points.index + listed[k]) < 0;
      const Doubles t = load<Doubles>(points.t + listed[k]);
      store(logarithm(low ? 1 - t : t), points.s + listed[k]);
    }
    return true;
  }

  BEAMGRID_PASS void triangles_of(const Block& given, const Located& points, const Scales& scales,
                                  std::size_t size, Four* phi_bar) {
    const Block block = given;
    const double* coordinate = block.t.logarithmic ? points.log_t : points.t;
    const Lanes* c[chunk_size];
    double u[chunk_size];
    for (std::size_t k = 0; k < size; ++k) {
      const std::size_t cell = cell_of<0>(block.t, points.index[k], points.t[k]);
      c[k] = triangle_at<0>(block, cell, scales.cell[k]);
      u[k] = coordinate[k] - block.t.centre[cell];
    }
    with_degree(block.degree, [&](auto n) {
      all_triangles<n.value>(block.degree, size, c, u, scales.v, phi_bar);
    });
  }

  /// Multiplies each value of a padded batch by 2^(κ̄ ln(1-x) factor).
  BEAMGRID_PASS void times_powers(const Block& given, double factor, const Located& points,
                                  const Scales& scales, std::size_t size, Four* values) {
    const Block block = given;
    constexpr std::size_t group = 2;
    for (std::size_t at = 0; at < size; at += group) {
      Four z[group];
      BEAMGRID_EACH(k, group) {
        // The sum with 0 leaves the compiler no choice of which product to fuse.
        z[k] = kappa_bar_of(block, scales.cell[at + k], splat<Four>(scales.v[at + k])) *
                   splat<Four>(points.s[at + k] * factor) +
               Four{};
      }
      Isa::template exp2<group>(z);
      BEAMGRID_EACH(k, group) values[at + k] = values[at + k] * z[k];
    }
  }

  BEAMGRID_INLINE void store_lanes(Four values, int count, double* to) {
    if (__builtin_expect(count == lanes, 1)) return store(values, to);
    to[0] = values[0];
    if (count > 1) to[1] = values[1];
    if (count > 2) to[2] = values[2];
  }
};

}  // namespace beamgrid::kernels
