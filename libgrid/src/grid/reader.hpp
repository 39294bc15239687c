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

namespace beamgrid::detail {

/// Finds an object by two integers, such as a beam and a PDG code: a hash table with linear
/// probing.
template <class T>
class PairIndex {
 public:
  /// Once half of the slots are taken, the object is left out: a caller that finds nothing must
  /// take its general path.
  void add(int first, int second, const T* object) {
    if (++count_ > size / 2) return;
    std::size_t place = place_of(first, second);
    while (slots_[place].object != nullptr) place = (place + 1) % size;
    slots_[place] = {first, second, object};
  }

  const T* find(int first, int second) const noexcept {
    for (std::size_t place = place_of(first, second);; place = (place + 1) % size) {
      const Slot& slot = slots_[place];
      if (__builtin_expect(slot.first == first && slot.second == second, 1)) return slot.object;
      if (slot.object == nullptr) return nullptr;
    }
  }

 private:
  struct Slot {
    int first = 0;
    int second = 0;
    const T* object = nullptr;
  };

  static constexpr unsigned size = 512;

  /// Every call of the reader waits for this hash, so it is cheap. It separates all pairs
  /// of a beam, a lepton, its antiparticle, the photon, the W and the Z.
  static std::size_t place_of(int first, int second) {
    return (8 * static_cast<unsigned>(first) + static_cast<unsigned>(second)) % size;
  }

  std::array<Slot, size> slots_{};
  std::size_t count_ = 0;
};

/// The blocks of one parton in one beam.
struct ReadyDensity {
  /// A copy of the block where there is just one, as is usual. Otherwise its kernel is null.
  Block only;
  /// Points to `blocks`. Its range is empty if a component is a δ function.
  kernels::DensityBlocks view;
  Beam beam;
  int parton;
  std::vector<Block> blocks;
};

/// Evaluates the components of a density in rising order, a block at a time, without allocating.
class ComponentWalk {
 public:
  /// `density` is null for a parton that is not held.
  ComponentWalk(const ReadyDensity* density, const Point& point)
      : block_(density == nullptr ? nullptr : density->blocks.data()),
        point_{point.x, point.omx, point.mu2} {}

  Value at(int component) {
    if (block_ == nullptr) return {};
    if (component >= evaluated_) {
      while (component >= block_->first + block_->count) ++block_;
      evaluated_ = block_->first + block_->count;
      if (block_->point != nullptr)
        block_->point(*block_, point_.x, point_.omx, point_.mu2, phi_bar_.data(),
                      kappa_bar_.data());
    }
    if (block_->point == nullptr) return {};
    return {phi_bar_[component - block_->first], kappa_bar_[component - block_->first]};
  }

 private:
  const Block* block_;
  /// The components below this one have been passed or are in the arrays.
  int evaluated_ = 0;
  Point point_;
  std::array<double, kernels::lanes> phi_bar_{};
  std::array<double, kernels::lanes> kappa_bar_{};
};

/// The densities and pairs of partons of a grid, at any scale or at a fixed one. In the second case
/// every μ² that is passed must be that scale, and a batch passes it just once.
class Layout {
 public:
  Layout(const Domain& domain, const kernels::Kernels& kernels);
  Layout(const Layout& other, double mu2);

  const kernels::Kernels& kernels() const { return store_.kernels(); }
  /// Null where the luminosity must be summed component by component.
  const PartonPair* pair(PerBeam<int> partons) const noexcept {
    return pair_index_.find(partons.plus, partons.minus);
  }
  /// For a point that lies in the grid. A δ function gives zeros.
  ComponentWalk walk(Beam beam, int parton, const Point& point) const {
    return {density(beam, parton), point};
  }

  /// The one block that evaluates this density at this point with no further check, or null.
  const Block* only_block(Beam beam, int parton, const Point& at) const noexcept {
    const ReadyDensity* found = density(beam, parton);
    const bool usual =
        found != nullptr && found->only.point != nullptr && domain_.inside(at.x, at.omx, at.mu2);
    return __builtin_expect(usual, 1) ? &found->only : nullptr;
  }
  void eval(Beam beam, int parton, Point at, double* phi_bar, double* kappa_bar) const {
    if (const Block* only = only_block(beam, parton, at)) {
      only->point(*only, at.x, at.omx, at.mu2, phi_bar, kappa_bar);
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
    return found != nullptr && kernels().phi(found->view, at.x, at.omx, at.mu2, phi);
  }
  /// Here and below, `index` is that of the point in its batch.
  void checked_phi(Beam beam, int parton, Point at, double* phi,
                   std::size_t index = Domain::single) const;
  void phi_batch(Beam beam, int parton, std::size_t count, kernels::Fractions x, const double* mu2,
                 double* phi) const;

  bool fast_luminosity(PerBeam<int> partons, Fraction plus, Fraction minus, double mu2,
                       double* value) const noexcept {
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
  void add_density(Beam beam, int parton, std::vector<Block> blocks, kernels::Range range,
                   bool has_delta);
  void checked_eval(Beam beam, int parton, Fraction x, double mu2, double* phi_bar,
                    double* kappa_bar, std::size_t index = Domain::single) const;
  double checked_luminosity(PerBeam<int> partons, Fraction plus, Fraction minus, double mu2,
                            std::size_t index) const;

  PairIndex<ReadyDensity> density_index_;
  PairIndex<PartonPair> pair_index_;
  const Domain& domain_;
  BlockStore store_;
  const kernels::ScaleKernels& scale_kernels_;
  /// The scale of point k of a batch is mu2[k * scale_step_].
  std::size_t scale_step_;
  std::deque<ReadyDensity> densities_;
  std::deque<PartonPair> pairs_;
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
