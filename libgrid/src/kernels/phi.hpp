// The kernels for φ = φ̄ 2^(-κ̄ ln(1-x) / ln 2) of a whole density. Its blocks share the logarithms.
#pragma once

#include "steps.hpp"

namespace beamgrid::kernels {

template <class Isa>
class PhiKernels {
  using Step = Steps<Isa>;
  using Four = typename Isa::Four;

 public:
  static bool point(const DensityBlocks& density, double x, double omx, double mu2, double* phi) {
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

  static bool batch(const DensityBlocks& density, std::size_t count, Fractions x, const double* mu2,
                    double* phi, std::size_t stride) {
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
  static constexpr std::size_t unrolled = 10;
};

}  // namespace beamgrid::kernels
