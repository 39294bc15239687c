#include "reader.hpp"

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

}  // namespace

Layout::Layout(const Domain& domain, const kernels::Kernels& kernels)
    : domain_(domain), store_(kernels), scale_kernels_(kernels.moving), scale_step_(1) {
  const GridData& data = domain.data();
  const Metadata& grid = data.metadata;
  std::vector<int> all(grid.components.size());
  std::iota(all.begin(), all.end(), 0);
  for (const Density& held : data.of_kind(Kind::full)) {
    const auto delta = [&](const Component& c) {
      return is_delta(grid, held.beam, held.parton, c);
    };
    add_density(held.beam, held.parton, store_.blocks(data, scaled_tables(data, held, all)),
                kernel_range(data, {&held}),
                std::any_of(grid.components.begin(), grid.components.end(), delta));
  }
  for (const int plus : grid.partons.plus) {
    for (const int minus : grid.partons.minus) {
      if (domain.first_delta({plus, minus}, Beam::plus) >= 0 ||
          domain.first_delta({plus, minus}, Beam::minus) >= 0)
        continue;
      const PartonPair& added = pairs_.emplace_back(data, PerBeam<int>{plus, minus}, store_);
      if (!added.blocks.empty()) pair_index_.add(plus, minus, &added);
    }
  }
}

Layout::Layout(const Layout& other, double mu2)
    : domain_(other.domain_),
      store_(other.kernels()),
      scale_kernels_(kernels().sliced),
      scale_step_(0) {
  for (const ReadyDensity& held : other.densities_) {
    std::vector<Block> blocks = held.blocks;
    for (Block& block : blocks) block = store_.slice(block, mu2);
    add_density(held.beam, held.parton, std::move(blocks), {}, held.only.point == nullptr);
  }
  for (const PartonPair& held : other.pairs_) {
    if (held.blocks.empty()) continue;
    pair_index_.add(held.partons.plus, held.partons.minus, &pairs_.emplace_back(held, mu2, store_));
  }
}

void Layout::add_density(Beam beam, int parton, std::vector<Block> blocks, kernels::Range range,
                         bool has_delta) {
  if (has_delta) range.least_omx = 2;
  const Block only = blocks.size() == 1 && !has_delta ? blocks.front() : Block{};
  densities_.push_back(
      {only, {blocks.data(), blocks.size(), range}, beam, parton, std::move(blocks)});
  density_index_.add(static_cast<int>(beam), parton, &densities_.back());
}

void Layout::checked_eval(Beam beam, int parton, Fraction x, double mu2, double* phi_bar,
                          double* kappa_bar, std::size_t index) const {
  domain_.refuse_delta(beam, parton);
  const Point at = domain_.admit(x.x(), x.omx(), mu2, index);
  const ReadyDensity* found = density(beam, parton);
  if (found == nullptr) {
    std::fill_n(phi_bar, domain_.components(), 0.0);
    if (kappa_bar != nullptr) std::fill_n(kappa_bar, domain_.components(), 0.0);
    return;
  }
  for (const Block& block : found->blocks) {
    double* exponents = shifted(kappa_bar, block.first);
    if (block.point != nullptr) {
      block.point(block, at.x, at.omx, at.mu2, phi_bar + block.first, exponents);
    } else {
      clear(block, phi_bar + block.first);
      clear(block, exponents);
    }
  }
}

void Layout::eval_batch(Beam beam, int parton, std::size_t count, kernels::Fractions x,
                        const double* mu2, double* phi_bar, double* kappa_bar) const {
  domain_.refuse_delta(beam, parton);
  const ReadyDensity* found = density(beam, parton);
  const Metadata& grid = domain_.data().metadata;
  const kernels::Range range{grid.x_min, 0, grid.mu2_min, grid.mu2_max};
  const std::size_t stride = grid.components.size();
  const auto all = [&](std::size_t start, std::size_t size) {
    if (found == nullptr) return false;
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
    return found != nullptr && kernels().phi_batch(found->view, size, {x.x + start, x.omx + start},
                                                   mu2 + start, phi + start * stride, stride);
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
