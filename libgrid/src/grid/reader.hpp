// What stands behind a Grid and a Slice: the tables as blocks, and the calls of their kernels.
//
// Each call has a fast path for an ordinary point, and a checked one that clamps or refuses a
// point, and takes x = 1 and tables that don't suit the kernels.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <deque>
#include <memory>
#include <mutex>
#include <vector>

#include "domain.hpp"
#include "fraction.hpp"
#include "parton_pair.hpp"
#include "shared_blocks.hpp"

namespace beamgrid::detail {

/// Finds an object by two integers, such as a beam and a PDG code: a hash table with linear
/// probing. It is so sparse that nearly every key takes one step.
template <class T>
class PairIndex {
 public:
  explicit PairIndex(std::size_t capacity) {
    while (mask_ < 8 * capacity) mask_ = 2 * mask_ + 1;
    slots_.resize(mask_ + 1 + capacity);
  }

  void add(int first, int second, const T* object) {
    const std::uint64_t key = key_of(first, second);
    std::size_t place = place_of(first, second);
    while (slots_[place].object != nullptr) ++place;
    slots_[place] = {key, object};
  }

  const T* find(int first, int second) const noexcept {
    const std::uint64_t key = key_of(first, second);
    const Slot* slot = &slots_[place_of(first, second)];
    while (__builtin_expect(slot->key != key, 0) && slot->object != nullptr) ++slot;
    return slot->object;
  }

 private:
  struct Slot {
    std::uint64_t key = 0;
    const T* object = nullptr;
  };

  static std::uint64_t key_of(int first, int second) {
    return std::uint64_t{static_cast<std::uint32_t>(first)} << 32U |
           static_cast<std::uint32_t>(second);
  }
  /// Every call of the reader waits for this hash, so it has no real multiplication. It separates
  /// all pairs of leptons and photons, and nearly all states of both beams.
  std::size_t place_of(int first, int second) const {
    return (33 * static_cast<unsigned>(first) + static_cast<unsigned>(second)) & mask_;
  }

  unsigned mask_ = 63;
  std::vector<Slot> slots_;
};

/// The blocks of one parton in one beam. The base is a copy of the block if there is just one, as
/// is usual, so that `eval` can be that block's own kernel.
struct ReadyDensity : Block {
  /// Writes φ̄ and κ̄ of all components. Null if a component is a δ function.
  kernels::Point eval;
  /// Points to `blocks`. Its range is empty if a component is a δ function.
  kernels::DensityBlocks view;
  Beam beam;
  int parton;
  std::vector<Block> blocks;
  /// Where the blocks are shared with other densities, the lane of each component. Otherwise this
  /// is empty, and the components are the lanes in order.
  std::vector<SharedLane> lanes;
};

/// Evaluates the components of a density, a block at a time, without allocating. It is fastest for
/// components in rising order.
class ComponentWalk {
 public:
  /// `density` is null for a parton that is not held.
  ComponentWalk(const ReadyDensity* density, const Point& point)
      : density_(density), point_{point.x, point.omx, point.mu2} {}

  Value at(int component) {
    if (density_ == nullptr) return {};
    const Block* first = density_->blocks.data();
    if (!density_->lanes.empty()) {
      const auto [lane, factor] = density_->lanes[component];
      if (factor == 0) return {};
      const Value value = of_lane(first + lane / kernels::lanes, lane % kernels::lanes);
      return {factor * value.phi_bar, value.kappa_bar};
    }
    const Block* block =
        evaluated_ != nullptr && evaluated_->first <= component ? evaluated_ : first;
    while (component >= block->first + block->count) ++block;
    return block->point == nullptr ? Value{} : of_lane(block, component - block->first);
  }

 private:
  Value of_lane(const Block* block, std::size_t lane) {
    if (block != evaluated_)
      block->point(*block, point_.x, point_.omx, point_.mu2, phi_bar_.data(), kappa_bar_.data());
    evaluated_ = block;
    return {phi_bar_[lane], kappa_bar_[lane]};
  }

  const ReadyDensity* density_;
  /// The block whose values are in the arrays.
  const Block* evaluated_ = nullptr;
  Point point_;
  std::array<double, kernels::lanes> phi_bar_{};
  std::array<double, kernels::lanes> kappa_bar_{};
};

/// The densities and pairs of partons of a grid, at any scale or at a fixed one. In the second case
/// every μ² that is passed must be that scale, and a batch passes it just once.
///
/// A grid with few partons has blocks for each density and for each pair of partons. A grid with
/// many has neither, but blocks that its densities share: see shared_blocks.hpp.
class Layout {
 public:
  Layout(const Domain& domain, const kernels::Kernels& kernels);
  Layout(const Layout& other, double mu2);

  const kernels::Kernels& kernels() const { return store_.kernels(); }
  bool shares_blocks() const { return shares_blocks_; }
  /// Null where the blocks are shared, or the luminosity must be summed component by component.
  const PartonPair* pair(PerBeam<int> partons) const noexcept {
    return pair_index_.find(partons.plus, partons.minus);
  }
  /// For a point that lies in the grid. A δ function gives zeros.
  ComponentWalk walk(Beam beam, int parton, const Point& point) const {
    return {density(beam, parton), point};
  }

  /// The density, if its eval() can take this point with no further check, and otherwise null. A
  /// slice has checked its scale already.
  template <bool Sliced = false>
  const ReadyDensity* unchecked(Beam beam, int parton, const Point& at) const noexcept {
    const ReadyDensity* found = density(beam, parton);
    const bool usual = found != nullptr && found->eval != nullptr && domain_.inside(at.x, at.omx) &&
                       (Sliced || domain_.has_scale(at.mu2));
    return __builtin_expect(usual, 1) ? found : nullptr;
  }
  template <bool Sliced = false>
  void eval(Beam beam, int parton, Point at, double* phi_bar, double* kappa_bar) const {
    if (const ReadyDensity* found = unchecked<Sliced>(beam, parton, at)) {
      found->eval(*found, at.x, at.omx, at.mu2, phi_bar, kappa_bar);
    } else {
      checked_eval(beam, parton, at.fraction(), at.mu2, phi_bar, kappa_bar);
    }
  }
  void eval_batch(Beam beam, int parton, std::size_t count, kernels::Fractions x, const double* mu2,
                  double* phi_bar, double* kappa_bar) const;
  void sliced_kappa_bar(Beam beam, int parton, double* kappa_bar) const;

  /// This and fast_luminosity() give false, and write nothing, unless the point is an ordinary one.
  bool fast_phi(Beam beam, int parton, const Point& at, double* phi) const noexcept {
    const ReadyDensity* found = density(beam, parton);
    if (found == nullptr) return false;
    return shares_blocks_ ? shared_phi(*found, at, phi)
                          : kernels().phi(found->view, at.x, at.omx, at.mu2, phi);
  }
  /// Here and below, `index` is that of the point in its batch.
  void checked_phi(Beam beam, int parton, Point at, double* phi,
                   std::size_t index = Domain::single) const;
  void phi_batch(Beam beam, int parton, std::size_t count, kernels::Fractions x, const double* mu2,
                 double* phi) const;
  void phi_all(Beam beam, const Point& at, double* phi) const;

  bool fast_luminosity(PerBeam<int> partons, Fraction plus, Fraction minus, double mu2,
                       double* value) const noexcept {
    if (shares_blocks_) return shared_luminosity(partons, plus, minus, mu2, value);
    const PartonPair* found = pair(partons);
    return __builtin_expect(
        found != nullptr && found->view.point(found->view, plus.x(), plus.omx(), minus.x(),
                                              minus.omx(), mu2, value),
        1);
  }
  double luminosity(PerBeam<int> partons, Fraction plus, Fraction minus, double mu2,
                    std::size_t index = Domain::single) const {
    double value = 0;
    if (fast_luminosity(partons, plus, minus, mu2, &value)) return value;
    return checked_luminosity(partons, plus, minus, mu2, index);
  }
  void luminosity_batch(PerBeam<int> partons, std::size_t count, kernels::Fractions plus,
                        kernels::Fractions minus, const double* mu2, double* values) const;

  /// Calls visit(n, φ̄_n+ φ̄_n-, exponent) for each non-zero term φ̄_n+ φ̄_n- e^exponent of the
  /// luminosity. ln(1-x) is raised to `lowest_log`.
  template <class Visit>
  void for_each_term(PerBeam<int> partons, const PerBeam<Point>& at, double lowest_log,
                     const Visit& visit) const {
    ComponentWalk plus = walk(Beam::plus, partons.plus, at.plus);
    ComponentWalk minus = walk(Beam::minus, partons.minus, at.minus);
    const double log_plus = std::max(std::log(exact_omx(at.plus.fraction())), lowest_log);
    const double log_minus = std::max(std::log(exact_omx(at.minus.fraction())), lowest_log);
    for (int n = 0; n < domain_.components(); ++n) {
      const Value p = plus.at(n);
      const Value m = minus.at(n);
      if (p.phi_bar == 0 || m.phi_bar == 0) continue;
      visit(n, p.phi_bar * m.phi_bar, -p.kappa_bar * log_plus - m.kappa_bar * log_minus);
    }
  }

 private:
  /// Null for a parton that is not held.
  const ReadyDensity* density(Beam beam, int parton) const noexcept {
    return density_index_.find(static_cast<int>(beam), parton);
  }
  void add_own_blocks();
  void add_shared_blocks();
  void add_density(ReadyDensity density, bool has_delta);
  bool shared_phi(const ReadyDensity& density, const Point& at, double* phi) const noexcept;
  bool shared_luminosity(PerBeam<int> partons, Fraction plus, Fraction minus, double mu2,
                         double* value) const noexcept;
  void checked_eval(Beam beam, int parton, Fraction x, double mu2, double* phi_bar,
                    double* kappa_bar, std::size_t index = Domain::single) const;
  double checked_luminosity(PerBeam<int> partons, Fraction plus, Fraction minus, double mu2,
                            std::size_t index) const;

  bool shares_blocks_;
  PairIndex<ReadyDensity> density_index_;
  PairIndex<PartonPair> pair_index_;
  const Domain& domain_;
  BlockStore store_;
  const kernels::ScaleKernels& scale_kernels_;
  /// The scale of point k of a batch is mu2[k * scale_step_].
  std::size_t scale_step_;
  std::deque<ReadyDensity> densities_;
  std::deque<PartonPair> pairs_;
  /// Where the blocks are shared: all that a beam lists, as one density with many components.
  PerBeam<ReadyDensity> whole_beam_{};
};

/// The blocks of one pair of partons, for a sampler: the grid's own, or else new ones.
class SampledPair {
 public:
  SampledPair(const Layout& layout, const GridData& data, PerBeam<int> partons)
      : store_(layout.kernels()), pair_(layout.pair(partons)) {
    if (layout.shares_blocks() && !own_.emplace(data, partons, store_).blocks.empty())
      pair_ = &*own_;
  }

  /// Null if the tables don't suit the kernels.
  const PartonPair* get() const { return pair_; }

 private:
  BlockStore store_;
  std::optional<PartonPair> own_;
  const PartonPair* pair_;
};

class Reader : public Domain {
 public:
  Reader(GridData data, OutOfRange out_of_range, const kernels::Kernels& kernels)
      : Domain(std::move(data), out_of_range), layout(*this, kernels) {}

  const Layout layout;
  /// Hashing takes as long as opening, so it waits until the id is asked for.
  mutable std::string id;
  mutable std::once_flag id_known;
};

class SliceReader {
 public:
  SliceReader(std::shared_ptr<const Reader> whole, double wanted_mu2)
      : grid(std::move(whole)), mu2(grid->admit(1, 0, wanted_mu2).mu2), layout(grid->layout, mu2) {}

  const std::shared_ptr<const Reader> grid;
  /// After clamping.
  const double mu2;
  const Layout layout;
};

}  // namespace beamgrid::detail
