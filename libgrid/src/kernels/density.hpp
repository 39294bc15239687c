// The kernels for one beam: φ̄ and κ̄ of one block, and φ of all blocks of a density.
#pragma once

#include "steps.hpp"

namespace beamgrid::kernels {

template <class Isa>
class DensityKernels {
  using Step = Steps<Isa>;
  using Four = typename Isa::Four;

 public:
  static Point point_for(const Block& block) {
    return Step::with_degree(block.usual_degree, [](auto n) -> Point { return point<n.value>; });
  }

  static Point slice_point_for(const Block& block) {
    return Step::with_degree(block.usual_degree,
                             [](auto n) -> Point { return slice_point<n.value>; });
  }

  static bool batch(const Block& given, const Range& range, std::size_t count, Fractions x,
                    const double* mu2, Values values) {
    // A copy, so that the compiler knows that no store changes it.
    const Block block = given;
    Located points;
    typename Step::Scales scales;
    if (!Step::locate(range, block.t.lowest, count, x, points) ||
        !Step::locate_scales(range, block.mu2, count, mu2, scales))
      return false;

    const std::size_t size = Step::padded(count);
    alignas(32) double centre[chunk_size];
    const Lanes* c[chunk_size];
    for (std::size_t k = 0; k < size; ++k) {
      const std::size_t cell = Step::template cell_of<0>(block.t, points.index[k], points.t[k]);
      centre[k] = block.t.centre[cell];
      c[k] = Step::template triangle_at<0>(block, cell, scales.cell[k]);
    }
    double* u = points.t;
    if (block.t.logarithmic) {
      Step::logarithms(size, u, centre);
    } else {
      for (std::size_t k = 0; k < size; ++k) u[k] -= centre[k];
    }

    Four phi_bar[chunk_size];
    Step::with_degree(block.degree, [&](auto n) {
      Step::template all_triangles<n.value>(block.degree, size, c, u, scales.v, phi_bar);
    });
    for (std::size_t k = 0; k < count; ++k)
      Step::store_lanes(phi_bar[k], block.count, values.phi_bar + k * values.stride);
    for (std::size_t k = 0; values.kappa_bar != nullptr && k < count; ++k) {
      Step::store_lanes(Step::kappa_bar_of(block, scales.cell[k], splat<Four>(scales.v[k])),
                        block.count, values.kappa_bar + k * values.stride);
    }
    return true;
  }

  static bool slice_batch(const Block& block, const Range& range, std::size_t count, Fractions x,
                          const double* /*mu2*/, Values values) {
    Located points;
    if (!Step::locate(range, block.t.lowest, count, x, points)) return false;
    for (std::size_t at = 0; at < count; at += Step::width)
      store(horner_log_sum(Step::parts_at(points, at)), points.log_t + at);
    Step::with_degree(block.usual_degree,
                      [&](auto n) { all_lines<n.value>(block, points, count, values); });
    return true;
  }

  /// φ = φ̄ 2^(-κ̄ ln(1-x) / ln 2) of a whole density. Its blocks share the logarithms.
  static bool phi_point(const DensityBlocks& density, double x, double omx, double mu2,
                        double* phi) {
    const Range& range = density.range;
    if (!(x >= range.x_min && x <= 1 && omx >= range.least_omx && x + omx >= 1 - sum_slack &&
          x + omx <= 1 + sum_slack && mu2 >= range.mu2_min && mu2 <= range.mu2_max))
      return false;
    const Double2 both{x, omx};
    const Double2 turned{omx, x};
    const Double2 t = both < turned ? both : turned;
    const Bits2 low = bits(both <= turned);
    const Double2 exact_omx = both <= turned ? 1 - both : turned;
    const Four logs = Isa::log(Isa::join(Double2{t[0], mu2}, splat<Double2>(exact_omx[0])), Four{});
    const auto index = static_cast<std::int64_t>(Step::index_of(bits(t), low)[0]);
    const Four minus_log2 = splat<Four>(logs[2] * -log2_e);
    for (const Block* block = density.blocks; block != density.blocks + density.count; ++block) {
      Four value{};
      if (block->coefficients != nullptr) {
        const std::size_t mu2_cell = Step::mu2_cell_of(block->mu2, mu2);
        const Four v = splat<Four>(logs[1] - block->mu2.centre[mu2_cell]);
        // As in Step::times_powers, so that a batch gives the same bits.
        Four power = Step::kappa_bar_of(*block, mu2_cell, v) * minus_log2 + Four{};
        Isa::template exp2<1>(&power);
        Step::with_degree(
            block->usual_degree, [&](auto n) __attribute__((always_inline)) {
              const std::size_t cell = Step::template cell_of<n.value>(block->t, index, t[0]);
              const Four u =
                  splat<Four>((Step::template logarithmic<n.value>(*block) ? logs[0] : t[0]) -
                              block->t.centre[cell]);
              const Lanes* c = Step::template triangle_at<n.value>(*block, cell, mu2_cell);
              Step::template triangles<1, n.value != 0 ? n.value : unrolled>(
                  &c, Step::template degree_of<n.value>(*block), &u, &v, &value);
            });
        value = value * power;
      }
      Step::store_lanes(value, block->count, phi + block->first);
    }
    return true;
  }

  static bool phi_batch(const DensityBlocks& density, std::size_t count, Fractions x,
                        const double* mu2, double* phi, std::size_t stride) {
    Located points;
    if (!Step::locate_with_logs(density.range, count, x, points)) return false;
    const std::size_t size = Step::padded(count);
    alignas(32) double scale[chunk_size];
    alignas(32) double log_scale[chunk_size];
    if (!Step::take_scales(density.range, count, mu2, scale)) return false;
    for (std::size_t k = 0; k < size; k += Step::width)
      store(logarithm(load<typename Isa::Doubles>(scale + k)), log_scale + k);
    typename Step::Scales scales;
    Four values[chunk_size];
    for (const Block* block = density.blocks; block != density.blocks + density.count; ++block) {
      double* to = phi + block->first;
      if (block->coefficients == nullptr) {
        for (std::size_t k = 0; k < count; ++k)
          Step::store_lanes(Four{}, block->count, to + k * stride);
        continue;
      }
      for (std::size_t k = 0; k < size; ++k) {
        scales.cell[k] = Step::mu2_cell_of(block->mu2, scale[k]);
        scales.v[k] = log_scale[k] - block->mu2.centre[scales.cell[k]];
      }
      Step::triangles_of(*block, points, scales, size, values);
      Step::times_powers(*block, -log2_e, points, scales, size, values);
      for (std::size_t k = 0; k < count; ++k)
        Step::store_lanes(values[k], block->count, to + k * stride);
    }
    return true;
  }

 private:
  /// The highest degree that the builder chooses.
  static constexpr std::size_t unrolled = 10;

  template <int N>
  static int point(const Block& block, double x, double omx, double mu2, double* phi_bar,
                   double* kappa_bar) {
    const double t = smaller(block.t, x, omx);
    const std::size_t cell = cell_of<N>(block.t, t, x <= omx);
    const std::size_t mu2_cell = Step::mu2_cell_of(block.mu2, mu2);
    const Double2 centres{block.t.centre[cell], block.mu2.centre[mu2_cell]};
    const Double2 logs = log_sum(log_parts(Double2{t, mu2}, centres));
    const Four u = splat<Four>(Step::template logarithmic<N>(block) ? logs[0] : t - centres[0]);
    const Four v = splat<Four>(logs[1]);
    const Lanes* c = Step::template triangle_at<N>(block, cell, mu2_cell);
    Four sum;
    Step::template triangles<1, N != 0 ? N : unrolled>(&c, Step::template degree_of<N>(block), &u,
                                                       &v, &sum);
    Step::store_lanes(sum, block.count, phi_bar);
    if (kappa_bar != nullptr)
      Step::store_lanes(Step::kappa_bar_of(block, mu2_cell, v), block.count, kappa_bar);
    return 0;
  }

  template <int N>
  static int slice_point(const Block& block, double x, double omx, double /*mu2*/, double* phi_bar,
                         double* kappa_bar) {
    const double t = smaller(block.t, x, omx);
    const Lanes* c = Step::template line_at<N>(block, cell_of<N>(block.t, t, x <= omx));
    const Four coordinate =
        splat<Four>(Step::template logarithmic<N>(block) ? logarithm(Double2{t, t})[0] : t);
    Four sum;
    Step::template lines<1>(&c, Step::template degree_of<N>(block), &coordinate, &sum);
    Step::store_lanes(sum, block.count, phi_bar);
    if (__builtin_expect(kappa_bar != nullptr, 0))
      Step::store_lanes(load<Four>(block.kappa_bar), block.count, kappa_bar);
    return 0;
  }

  BEAMGRID_INLINE double smaller(const Axis& axis, double x, double omx) {
    const double t = x < omx ? x : omx;
    return t > axis.lowest ? t : axis.lowest;
  }

  template <int N>
  BEAMGRID_INLINE std::size_t cell_of(const Axis& axis, double t, bool low) {
    return Step::template cell_of<N>(axis,
                                     Step::index_of(cast<std::int64_t>(t), -std::int64_t{low}), t);
  }

  template <int N>
  BEAMGRID_PASS void all_lines(const Block& given, const Located& points, std::size_t count,
                               Values values) {
    constexpr std::size_t group = Isa::interleaved;
    const Block block = given;
    Four sum[group];
    std::size_t at = 0;
    for (; at + group <= count; at += group) {
      Step::template lines_at<N, group>(block, points, at, sum);
      double* to = values.phi_bar + at * values.stride;
      if (values.stride == lanes && block.count == lanes) {
        BEAMGRID_EACH(k, group) store(sum[k], to + k * lanes);
      } else if (values.stride == 1) {
        BEAMGRID_EACH(k, group) to[k] = sum[k][0];
      } else {
        BEAMGRID_EACH(k, group) Step::store_lanes(sum[k], block.count, to + k * values.stride);
      }
    }
#pragma GCC unroll 1
    for (; at < count; ++at) {
      Step::template lines_at<N, 1>(block, points, at, sum);
      Step::store_lanes(sum[0], block.count, values.phi_bar + at * values.stride);
    }
  }
};

}  // namespace beamgrid::kernels
