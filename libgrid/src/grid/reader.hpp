// What stands behind a Grid: the checks of a point, and the way to its kernels.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <memory>
#include <vector>

#include "beamgrid/grid.hpp"
#include "blocks.hpp"
#include "channels.hpp"
#include "pair_index.hpp"

namespace beamgrid::detail {

/// A point that is known to lie in the grid.
struct Point {
  double x;
  double omx;
  double mu2;

  Fraction fraction() const { return Fraction::from_both(x, omx); }
};

/// The blocks of one parton in one beam.
struct ReadyDensity {
  Beam beam;
  int parton;
  std::vector<Block> blocks;
  /// Refers to `blocks`.
  kernels::Whole whole{};
};

/// Throws ArgumentError unless it is +1 or -1.
void check_beam(Beam beam);

/// Null for a parton that is not held.
inline const ReadyDensity* find_density(const std::vector<ReadyDensity>& densities, Beam beam,
                                        int parton) {
  for (const ReadyDensity& density : densities) {
    if (density.beam == beam && density.parton == parton) return &density;
  }
  check_beam(beam);
  return nullptr;
}

/// Whether φ of this component is δ(1-x), which no table holds.
inline bool is_delta(const Metadata& grid, Beam beam, int parton, const Component& component) {
  return !grid.has_isr && parton == beam_lepton(beam, grid.lepton) && component.delta[beam] &&
         component.weight > 0;
}

/// Whether this component has a table or a δ function for the parton.
inline bool holds(const GridData& data, Beam beam, int parton, int n) {
  return data.table(beam, parton, Kind::full, n) ||
         is_delta(data.metadata, beam, parton, data.metadata.components[n]);
}

/// The block of each density that has just one, which is the usual case.
class Shortcuts {
 public:
  void add(const ReadyDensity& density) {
    if (density.blocks.size() != 1 || density.blocks.front().coefficients == nullptr) return;
    blocks_.add(static_cast<int>(density.beam), density.parton, density.blocks.data());
  }

  const Block* find(Beam beam, int parton) const noexcept {
    return blocks_.find(static_cast<int>(beam), parton);
  }

 private:
  PairIndex<Block> blocks_;
};

/// Calls all(start, size) on chunks of the points, and one(point) on those of a chunk for which it
/// gives false: to clamp them, to take them at x = 1, or to find the one that is refused.
template <class All, class One>
void for_each_chunk(std::size_t count, const All& all, const One& one) {
  for (std::size_t start = 0; start < count; start += kernels::chunk_size) {
    const std::size_t size = std::min(kernels::chunk_size, count - start);
    if (all(start, size)) continue;
    for (std::size_t point = start; point < start + size; ++point) one(point);
  }
}

class Reader : public std::enable_shared_from_this<Reader> {
 public:
  /// In place of a point's index in a batch.
  static constexpr std::size_t single = ~std::size_t{0};

  Reader(GridData data, OutOfRange out_of_range, const kernels::Kernels& kernels);

  const GridData& data() const { return data_; }
  OutOfRange out_of_range() const { return out_of_range_; }
  const kernels::Kernels& kernels() const { return store_.kernels(); }
  const std::vector<ReadyDensity>& densities() const { return densities_; }
  const Shortcuts& shortcuts() const { return shortcuts_; }
  /// Null unless the kernels can give φ of this density.
  const kernels::Whole* whole(Beam beam, int parton) const noexcept {
    return wholes_.find(static_cast<int>(beam), parton);
  }
  const Channels& channels() const { return channels_; }
  int components() const { return static_cast<int>(data_.metadata.components.size()); }
  /// Throws ArgumentError if there is no such component.
  const Component& component(int index) const;

  /// Each throws ArgumentError if φ is δ(1-x): in this component, in any, or in a term of the
  /// luminosity.
  void refuse_delta(Beam beam, int parton, int component) const;
  void refuse_delta(Beam beam, int parton) const {
    for (int n = 0; !data_.metadata.has_isr && n < components(); ++n) refuse_delta(beam, parton, n);
  }
  void refuse_delta(PerBeam<int> partons) const;

  /// Whether the point needs neither clamping nor a refusal. False for any NaN.
  bool inside(double x, double omx) const {
    // Where a NaN has already failed, the negated comparison saves an instruction.
    return x >= data_.metadata.x_min && !(x > 1) && omx >= 0 && adds_up(x, omx);
  }
  bool inside(double x, double omx, double mu2) const {
    return inside(x, omx) && mu2 >= data_.metadata.mu2_min && !(mu2 > data_.metadata.mu2_max);
  }
  Fraction nearest(Fraction x) const noexcept;
  /// The point, clamped if that was asked for. Throws RangeError, with the `index` in a batch.
  Point admit(double x, double omx, double mu2, std::size_t index = single) const {
    if (__builtin_expect(inside(x, omx, mu2), 1)) return {x, omx, mu2};
    return admit_outside(x, omx, mu2, index);
  }

  /// The general case, with all checks.
  void eval(Beam beam, int parton, Fraction x, double mu2, double* phi_bar,
            double* kappa_bar) const;
  /// With no check. A δ function gives zeros.
  void eval(const ReadyDensity* density, const Point& point, double* phi_bar,
            double* kappa_bar) const;
  /// With a slice's densities and kernel, `mu2` is null, and one(point) evaluates one point.
  template <class Kernel, class One>
  void eval_batch(const ReadyDensity* density, Kernel kernel, std::size_t count,
                  kernels::Fractions x, const double* mu2, kernels::Values values,
                  const One& one) const;

 private:
  static bool adds_up(double x, double omx) {
    return x + omx >= 1 - kernels::sum_slack && !(x + omx > 1 + kernels::sum_slack);
  }

  Point admit_outside(double x, double omx, double mu2, std::size_t index) const;
  int first_delta(PerBeam<int> partons, Beam beam) const;
  void add_channels();

  Shortcuts shortcuts_;
  PairIndex<kernels::Whole> wholes_;
  GridData data_;
  OutOfRange out_of_range_;
  BlockStore store_;
  std::vector<ReadyDensity> densities_;
  Channels channels_;
};

/// Writes a block's values for one point as zeros. `values` may be null.
inline void clear(const Block& block, double* values) {
  for (int lane = 0; values != nullptr && lane < kernels::lanes; ++lane) {
    if (lane < block.count) values[lane] = 0;
  }
}

template <class Kernel, class One>
void Reader::eval_batch(const ReadyDensity* density, Kernel kernel, std::size_t count,
                        kernels::Fractions x, const double* mu2, kernels::Values values,
                        const One& one) const {
  const Metadata& grid = data_.metadata;
  const kernels::Range range{grid.x_min, 0, grid.mu2_min, grid.mu2_max};
  const auto all = [&](std::size_t start, std::size_t size) {
    if (density == nullptr) return false;
    bool checked = false;
    for (const Block& block : density->blocks) {
      const std::size_t at = start * values.stride + block.first;
      const kernels::Values to{values.phi_bar + at,
                               values.kappa_bar == nullptr ? nullptr : values.kappa_bar + at,
                               values.stride};
      if (block.coefficients != nullptr) {
        checked = kernel(block, range, size, {x.x + start, x.omx + start},
                         mu2 == nullptr ? nullptr : mu2 + start, to);
        if (!checked) return false;
        continue;
      }
      for (std::size_t k = 0; k < size; ++k) {
        clear(block, to.phi_bar + k * to.stride);
        if (to.kappa_bar != nullptr) clear(block, to.kappa_bar + k * to.stride);
      }
    }
    return checked;
  };
  for_each_chunk(count, all, one);
}

/// Walks up through the components of a density, a block at a time, with no memory but its own.
class ComponentWalk {
 public:
  ComponentWalk(const Reader& reader, Beam beam, int parton, Fraction x, double mu2)
      : density_(find_density(reader.densities(), beam, parton)),
        point_(reader.admit(x.x(), x.omx(), mu2)) {}

  /// After clamping.
  Fraction x() const { return point_.fraction(); }

  Value at(int component) {
    if (density_ == nullptr) return {};
    if (block_ == nullptr || component >= block_->first + block_->count) {
      block_ = block_ == nullptr ? density_->blocks.data() : block_;
      while (component >= block_->first + block_->count) ++block_;
      if (block_->coefficients != nullptr) {
        block_->point(*block_, point_.x, point_.omx, point_.mu2, phi_bar_.data(),
                      kappa_bar_.data());
      }
    }
    if (block_->coefficients == nullptr) return {};
    return {phi_bar_[component - block_->first], kappa_bar_[component - block_->first]};
  }

 private:
  const ReadyDensity* density_;
  Point point_;
  const Block* block_ = nullptr;
  std::array<double, kernels::lanes> phi_bar_{};
  std::array<double, kernels::lanes> kappa_bar_{};
};

}  // namespace beamgrid::detail
