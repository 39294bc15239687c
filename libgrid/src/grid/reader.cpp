#include "reader.hpp"

#include <map>
#include <numeric>
#include <utility>

namespace beamgrid::detail {
namespace {

// Calls all(start, size) on each chunk of a batch. Where that gives false, calls one(point) on each
// point of the chunk: to clamp it, to take it at x = 1, or to find the point that is refused.
template <class All, class One>
void for_each_chunk(std::size_t count, const All& all, const One& one) {
  for (std::size_t start = 0; start < count; start += kernels::chunk_size) {
    const std::size_t size = std::min(kernels::chunk_size, count - start);
    if (all(start, size)) continue;
    for (std::size_t point = start; point < start + size; ++point) one(point);
  }
}

// Writes zeros for a block that has no table. The loop's fixed length keeps memset out of it.
void clear(const Block& block, double* values) {
  for (int lane = 0; values != nullptr && lane < kernels::lanes; ++lane) {
    if (lane < block.count) values[lane] = 0;
  }
}

double* shifted(double* values, std::size_t offset) {
  return values == nullptr ? nullptr : values + offset;
}

// The two forms of ReadyDensity::eval for any number of blocks.
int eval_own_blocks(const Block& density, double x, double omx, double mu2, double* phi_bar,
                    double* kappa_bar) {
  for (const Block& block : static_cast<const ReadyDensity&>(density).blocks) {
    double* exponents = shifted(kappa_bar, block.first);
    if (block.point != nullptr) {
      block.point(block, x, omx, mu2, phi_bar + block.first, exponents);
    } else {
      clear(block, phi_bar + block.first);
      clear(block, exponents);
    }
  }
  return 0;
}

int eval_shared_blocks(const Block& density, double x, double omx, double mu2, double* phi_bar,
                       double* kappa_bar) {
  const auto& shared = static_cast<const ReadyDensity&>(density);
  ComponentWalk values(&shared, {x, omx, mu2});
  for (std::size_t n = 0; n < shared.lanes.size(); ++n) {
    const Value value = values.at(static_cast<int>(n));
    phi_bar[n] = value.phi_bar;
    if (kappa_bar != nullptr) kappa_bar[n] = value.kappa_bar;
  }
  return 0;
}

// The most pairs of partons that get blocks of their own.
constexpr std::size_t most_pairs = 16;
// The most shared blocks whose values a call keeps on the stack: for one density, and for a beam.
constexpr std::size_t most_density_blocks = 16;
constexpr std::size_t most_beam_blocks = 256;

std::size_t pairs_of(const Metadata& grid) {
  return grid.partons.plus.size() * grid.partons.minus.size();
}

// Writes φ of each component of a density with shared blocks, unless there are more than `Most`.
template <std::size_t Most>
bool gather_phi(const kernels::Kernels& kernels, const ReadyDensity& density, const Point& at,
                double* phi) {
  std::array<double, Most * kernels::lanes> values;
  if (density.blocks.size() > Most ||
      !kernels.phi(density.view, at.x, at.omx, at.mu2, values.data()))
    return false;
  for (const auto [lane, factor] : density.lanes) *phi++ = factor == 0 ? 0 : factor * values[lane];
  return true;
}

}  // namespace

Layout::Layout(const Domain& domain, const kernels::Kernels& kernels)
    : shares_blocks_(
          domain.data().metadata.has_isr &&
          (has_states(domain.data().metadata) || pairs_of(domain.data().metadata) > most_pairs)),
      density_index_(domain.data().of_kind(Kind::full).size()),
      pair_index_(most_pairs),
      domain_(domain),
      store_(kernels),
      scale_kernels_(kernels.moving),
      scale_step_(1) {
  shares_blocks_ ? add_shared_blocks() : add_own_blocks();
}

void Layout::add_own_blocks() {
  const GridData& data = domain_.data();
  const Metadata& grid = data.metadata;
  std::vector<int> all(grid.components.size());
  std::iota(all.begin(), all.end(), 0);
  for (const Density& held : data.of_kind(Kind::full)) {
    const auto delta = [&](const Component& c) {
      return is_delta(grid, held.beam, held.parton, c);
    };
    add_density({{},
                 nullptr,
                 {nullptr, 0, kernel_range(data, {&held})},
                 held.beam,
                 held.parton,
                 store_.blocks(data, scaled_tables(data, held, all)),
                 {}},
                std::any_of(grid.components.begin(), grid.components.end(), delta));
  }
  if (pairs_of(grid) > most_pairs) return;
  for (const int plus : grid.partons.plus) {
    for (const int minus : grid.partons.minus) {
      if (domain_.first_delta({plus, minus}, Beam::plus) >= 0 ||
          domain_.first_delta({plus, minus}, Beam::minus) >= 0)
        continue;
      const PartonPair& added = pairs_.emplace_back(data, PerBeam<int>{plus, minus}, store_);
      if (!added.blocks.empty()) pair_index_.add(plus, minus, &added);
    }
  }
}

// The states are placed before the plain codes, so that phi_all() evaluates no block for those.
void Layout::add_shared_blocks() {
  const GridData& data = domain_.data();
  auto held = data.of_kind(Kind::full);
  std::stable_partition(held.begin(), held.end(),
                        [](const Density& d) { return is_state(d.parton); });
  const SharedBlocks shared(data, held, store_);
  const auto ready = [&](Beam beam, int parton, const DensityList& parts) {
    ReadyDensity density{{}, nullptr, {nullptr, 0, {}}, beam, parton, {}, {}};
    density.view.range = shared.select(parts, density.blocks, density.lanes);
    return density;
  };
  std::map<std::pair<Beam, int>, const Density*> by_key;
  for (const Density& one : held) {
    add_density(ready(one.beam, one.parton, {one}), false);
    by_key[{one.beam, one.parton}] = &one;
  }
  for (const Beam beam : both_beams) {
    DensityList listed;
    for (const int parton : data.metadata.partons[beam])
      listed.emplace_back(*by_key.at({beam, parton}));
    ReadyDensity& whole = whole_beam_[beam] = ready(beam, 0, listed);
    whole.view = {whole.blocks.data(), whole.blocks.size(), whole.view.range};
  }
}

Layout::Layout(const Layout& other, double mu2)
    : shares_blocks_(other.shares_blocks_),
      density_index_(other.densities_.size()),
      pair_index_(other.pairs_.size()),
      domain_(other.domain_),
      store_(other.kernels()),
      scale_kernels_(kernels().sliced),
      scale_step_(0) {
  for (ReadyDensity held : other.densities_) {
    for (Block& block : held.blocks) block = store_.slice(block, mu2);
    const bool has_delta = held.eval == nullptr;
    add_density(std::move(held), has_delta);
  }
  for (const PartonPair& held : other.pairs_) {
    if (held.blocks.empty()) continue;
    pair_index_.add(held.partons.plus, held.partons.minus, &pairs_.emplace_back(held, mu2, store_));
  }
}

void Layout::add_density(ReadyDensity density, bool has_delta) {
  ReadyDensity& kept = densities_.emplace_back(std::move(density));
  kept.view = {kept.blocks.data(), kept.blocks.size(), kept.view.range};
  if (has_delta) kept.view.range.least_omx = 2;
  kept.eval = has_delta ? nullptr : shares_blocks_ ? eval_shared_blocks : eval_own_blocks;
  if (kept.eval == eval_own_blocks && kept.blocks.size() == 1 && kept.blocks[0].point != nullptr) {
    static_cast<Block&>(kept) = kept.blocks[0];
    kept.eval = kept.point;
  }
  density_index_.add(static_cast<int>(kept.beam), kept.parton, &kept);
}

bool Layout::shared_phi(const ReadyDensity& density, const Point& at, double* phi) const noexcept {
  return gather_phi<most_density_blocks>(kernels(), density, at, phi);
}

void Layout::phi_all(Beam beam, const Point& at, double* phi) const {
  check_beam(beam);
  const Point point = domain_.admit(at.x, at.omx, at.mu2);
  if (shares_blocks_ && gather_phi<most_beam_blocks>(kernels(), whole_beam_[beam], point, phi))
    return;
  for (const int parton : domain_.data().metadata.partons[beam]) {
    checked_phi(beam, parton, point, phi);
    phi += domain_.components();
  }
}

bool Layout::shared_luminosity(PerBeam<int> partons, Fraction plus, Fraction minus, double mu2,
                               double* value) const noexcept {
  const ReadyDensity* p = density(Beam::plus, partons.plus);
  const ReadyDensity* m = density(Beam::minus, partons.minus);
  if (p == nullptr || m == nullptr || p->view.count == 0 || m->view.count == 0) return false;
  const std::size_t count = std::max(p->view.count, m->view.count);
  if (count > most_density_blocks) return false;
  kernels::Range range = p->view.range;
  range.least_omx = std::max(range.least_omx, m->view.range.least_omx);
  // [block][beam]. The beam with fewer blocks repeats its last one.
  std::array<std::array<kernels::Lanes, 2>, most_density_blocks> phi;
  for (std::size_t k = 0; k < count; ++k) {
    if (!scale_kernels_.both_beams(p->blocks[std::min(k, p->view.count - 1)],
                                   m->blocks[std::min(k, m->view.count - 1)], range, plus.x(),
                                   plus.omx(), minus.x(), minus.omx(), mu2, phi[k].data()))
      return false;
  }
  const auto of = [&](SharedLane at, std::size_t side) {
    return at.factor * phi[at.lane / kernels::lanes][side].lane[at.lane % kernels::lanes];
  };
  double sum = 0;
  for (std::size_t n = 0; n < p->lanes.size(); ++n) sum += of(p->lanes[n], 0) * of(m->lanes[n], 1);
  if (!std::isfinite(sum)) return false;
  *value = sum;
  return true;
}

void Layout::checked_eval(Beam beam, int parton, Fraction x, double mu2, double* phi_bar,
                          double* kappa_bar, std::size_t index) const {
  domain_.refuse_delta(beam, parton);
  const Point at = domain_.admit(x.x(), x.omx(), mu2, index);
  if (const ReadyDensity* found = density(beam, parton)) {
    found->eval(*found, at.x, at.omx, at.mu2, phi_bar, kappa_bar);
    return;
  }
  std::fill_n(phi_bar, domain_.components(), 0.0);
  if (kappa_bar != nullptr) std::fill_n(kappa_bar, domain_.components(), 0.0);
}

void Layout::eval_batch(Beam beam, int parton, std::size_t count, kernels::Fractions x,
                        const double* mu2, double* phi_bar, double* kappa_bar) const {
  domain_.refuse_delta(beam, parton);
  const ReadyDensity* found = density(beam, parton);
  const Metadata& grid = domain_.data().metadata;
  const kernels::Range range{grid.x_min, 0, grid.mu2_min, grid.mu2_max};
  const std::size_t stride = grid.components.size();
  const auto all = [&](std::size_t start, std::size_t size) {
    if (found == nullptr || shares_blocks_) return false;
    bool checked = false;
    for (const Block& block : found->blocks) {
      const std::size_t at = start * stride + block.first;
      if (block.point != nullptr) {
        checked = scale_kernels_.batch(block, range, size, {x.x + start, x.omx + start},
                                       mu2 + start * scale_step_,
                                       {phi_bar + at, shifted(kappa_bar, at), stride});
        if (!checked) return false;
        continue;
      }
      for (std::size_t k = at; k < at + size * stride; k += stride) {
        clear(block, phi_bar + k);
        clear(block, shifted(kappa_bar, k));
      }
    }
    return checked;
  };
  for_each_chunk(count, all, [&](std::size_t k) {
    checked_eval(beam, parton, Fraction::from_both(x.x[k], x.omx[k]), mu2[k * scale_step_],
                 phi_bar + k * stride, shifted(kappa_bar, k * stride), k);
  });
}

void Layout::sliced_kappa_bar(Beam beam, int parton, double* kappa_bar) const {
  std::fill_n(kappa_bar, domain_.components(), 0.0);
  const ReadyDensity* found = density(beam, parton);
  if (found == nullptr) return;
  if (shares_blocks_) {
    ComponentWalk values(found, {0.5, 0.5, 1});
    for (int n = 0; n < domain_.components(); ++n) kappa_bar[n] = values.at(n).kappa_bar;
    return;
  }
  for (const Block& block : found->blocks) {
    if (block.point != nullptr)
      std::copy_n(block.kappa_bar->lane, block.count, kappa_bar + block.first);
  }
}

void Layout::checked_phi(Beam beam, int parton, Point at, double* phi, std::size_t index) const {
  domain_.refuse_delta(beam, parton);
  at = domain_.admit(at.x, at.omx, at.mu2, index);
  // The kernel is tried again, so that a clamped point gives the same bits as the edge itself.
  if (fast_phi(beam, parton, at, phi)) return;
  ComponentWalk values = walk(beam, parton, at);
  for (int n = 0; n < domain_.components(); ++n) phi[n] = values.at(n).phi(at.fraction());
}

void Layout::phi_batch(Beam beam, int parton, std::size_t count, kernels::Fractions x,
                       const double* mu2, double* phi) const {
  const ReadyDensity* found = density(beam, parton);
  const auto stride = static_cast<std::size_t>(domain_.components());
  const auto all = [&](std::size_t start, std::size_t size) {
    return found != nullptr && !shares_blocks_ &&
           kernels().phi_batch(found->view, size, {x.x + start, x.omx + start}, mu2 + start,
                               phi + start * stride, stride);
  };
  for_each_chunk(count, all, [&](std::size_t k) {
    checked_phi(beam, parton, {x.x[k], x.omx[k], mu2[k]}, phi + k * stride, k);
  });
}

double Layout::checked_luminosity(PerBeam<int> partons, Fraction plus, Fraction minus, double mu2,
                                  std::size_t index) const {
  const Point p = domain_.admit(plus.x(), plus.omx(), mu2, index);
  const Point m = domain_.admit(minus.x(), minus.omx(), mu2, index);
  double sum = 0;
  // As in checked_phi().
  if (fast_luminosity(partons, p.fraction(), m.fraction(), p.mu2, &sum)) return sum;
  domain_.refuse_delta(partons);
  // The sum is held as a factor of exp(largest), so that it overflows only if its value does, and
  // terms of both signs never meet as ∞ - ∞. The bound on ln(1-x) avoids 0 × ∞, and is low enough
  // to give the limit at 1-x = 0.
  double largest = -HUGE_VAL;
  for_each_term(partons, {p, m}, -1e300, [&](int, double product, double exponent) {
    if (exponent > largest) sum *= std::exp(std::exchange(largest, exponent) - exponent);
    sum += product * std::exp(exponent - largest);
  });
  const double root = std::exp(largest / 2);
  return sum == 0 ? 0 : sum * root * root;
}

void Layout::luminosity_batch(PerBeam<int> partons, std::size_t count, kernels::Fractions plus,
                              kernels::Fractions minus, const double* mu2, double* values) const {
  const PartonPair* found = pair(partons);
  const auto all = [&](std::size_t start, std::size_t size) {
    return found != nullptr &&
           scale_kernels_.luminosity_batch(found->view, size, {plus.x + start, plus.omx + start},
                                           {minus.x + start, minus.omx + start},
                                           mu2 + start * scale_step_, values + start);
  };
  for_each_chunk(count, all, [&](std::size_t k) {
    values[k] = luminosity(partons, Fraction::from_both(plus.x[k], plus.omx[k]),
                           Fraction::from_both(minus.x[k], minus.omx[k]), mu2[k * scale_step_], k);
  });
}

}  // namespace beamgrid::detail
