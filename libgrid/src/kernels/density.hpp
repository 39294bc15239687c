// The kernels for φ̄ and κ̄ of one block.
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
      store(log_sum(Step::parts_at(points, at)), points.log_t + at);
    Step::with_degree(block.usual_degree,
                      [&](auto n) { all_lines<n.value>(block, points, count, values); });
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
