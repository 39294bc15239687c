#include "parton_pair.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <tuple>

namespace beamgrid::detail {
namespace {

// The blocks of a pair may repeat a grid's tables. Past this size, a pair is summed slowly instead.
constexpr std::size_t most_pair_bytes = std::size_t{256} << 20;
// The kernels compute powers from 2^-1000 to 2^1000.
constexpr double most_doublings = 1000;
// The limit on |κ̄+| + |κ̄-|: far above any real value, and low enough for 1-x = 1/2 to be in range.
constexpr double largest_exponent = 100;

// A component's term of the luminosity.
struct Summand {
  int component;
  /// The coefficients of κ̄+ and κ̄-, and the sets of both tables.
  std::tuple<std::vector<double>, std::vector<double>> exponents;
  std::pair<int, int> sets;
};

std::vector<double> exponent_of(const GridData& data, TableRef ref) {
  const TableSet& set = data.set(ref);
  const double* first = set.kappa_polynomial(ref.table, 0);
  return {first, first + set.mu2_cells() * set.kappa_terms};
}

// An upper bound on |κ̄| at any scale.
double bound_of(const GridData& data, TableRef ref) {
  const TableSet& set = data.set(ref);
  double bound = 0;
  for (std::size_t m = 0; m < set.mu2_cells(); ++m) {
    double sum = 0;
    for (std::size_t j = 0; j < set.kappa_terms; ++j)
      sum += std::fabs(set.kappa_polynomial(ref.table, m)[j]);
    bound = std::max(bound, sum);
  }
  return bound;
}

// The terms with the commonest exponents come last, where they can reuse the powers of the block
// before. Terms that fit into one block keep their order, and so share the blocks of the densities.
std::vector<Summand> summands_of(const GridData& data, PerBeam<const Density*> densities) {
  std::vector<Summand> summands;
  std::map<decltype(Summand::exponents), int> counts;
  for (int n = 0; n < static_cast<int>(data.metadata.components.size()); ++n) {
    const TableRef plus = densities.plus->tables[n];
    const TableRef minus = densities.minus->tables[n];
    if (!plus || !minus) continue;
    summands.push_back(
        {n, {exponent_of(data, plus), exponent_of(data, minus)}, {plus.set, minus.set}});
    ++counts[summands.back().exponents];
  }
  if (summands.size() <= kernels::lanes) return summands;
  std::sort(summands.begin(), summands.end(), [&](const Summand& a, const Summand& b) {
    return std::tie(a.sets, counts[a.exponents], a.exponents, a.component) <
           std::tie(b.sets, counts[b.exponents], b.exponents, b.component);
  });
  return summands;
}

std::optional<kernels::Bilinear> bilinear_of(const GridData& data,
                                             PerBeam<const Density*> densities,
                                             const std::vector<Summand>& summands,
                                             BlockStore& store) {
  kernels::Bilinear form{};
  PerBeam<std::vector<ScaledTable>> tables;
  for (const Summand& summand : summands) {
    PerBeam<std::size_t> lane;
    for (const Beam beam : both_beams) {
      const TableRef ref = densities[beam]->tables[summand.component];
      std::vector<ScaledTable>& known = tables[beam];
      while (lane[beam] < known.size() && known[lane[beam]].ref.table != ref.table) ++lane[beam];
      if (lane[beam] == known.size()) known.push_back({ref, 1});
      if (known.size() > kernels::lanes || ref.set != known.front().ref.set) return std::nullopt;
    }
    form.weights[lane.minus].lane[lane.plus] += data.metadata.components[summand.component].weight;
  }
  form.tables.plus = store.with_kappa_bar_times(-kernels::log2_e, store.block(data, tables.plus));
  form.tables.minus = store.with_kappa_bar_times(-kernels::log2_e, store.block(data, tables.minus));
  return form;
}

}  // namespace

kernels::Range kernel_range(const GridData& data, const std::vector<const Density*>& densities) {
  const Metadata& grid = data.metadata;
  const TableSet* first = nullptr;
  double exponent = 1;
  double lowest = 0;
  bool alike = true;
  for (std::size_t n = 0; n < grid.components.size(); ++n) {
    const auto lacks = [&](const Density* density) { return !density->tables[n]; };
    if (std::any_of(densities.begin(), densities.end(), lacks)) continue;
    double sum = 0;
    for (const Density* density : densities) {
      const TableSet& set = data.set(density->tables[n]);
      if (first == nullptr) first = &set;
      alike = alike && set.mu2_edges == first->mu2_edges &&
              set.omx_edges.front() == first->omx_edges.front();
      lowest = std::max(lowest, set.omx_edges.front());
      sum += bound_of(data, density->tables[n]);
    }
    exponent = std::max(exponent, sum);
  }
  // The luminosity's kernels find the cell in μ² once for all blocks.
  const bool suits = exponent <= largest_exponent && (alike || densities.size() == 1);
  return {grid.x_min, suits ? std::max(std::exp2(-most_doublings / exponent), lowest) : 2,
          grid.mu2_min, grid.mu2_max};
}

PartonPair::PartonPair(const GridData& data, PerBeam<int> codes, BlockStore& store)
    : partons(codes) {
  const PerBeam<const Density*> densities{data.density(Beam::plus, codes.plus),
                                          data.density(Beam::minus, codes.minus)};
  const std::vector<Summand> summands = summands_of(data, densities);
  const kernels::Range range = kernel_range(data, {densities.plus, densities.minus});
  if (summands.empty() || range.least_omx > 1) return;

  for (auto next = summands.begin(); next != summands.end();) {
    if (store.bytes() > most_pair_bytes) {
      blocks.clear();
      return;
    }
    const auto start = next;
    bool repeats = !components.empty() && components.back() >= 0;
    std::vector<int> lanes;
    for (; next != summands.end() && next - start < kernels::lanes && next->sets == start->sets;
         ++next) {
      lanes.push_back(next->component);
      repeats = repeats && next->exponents == start[-1].exponents;
    }
    const auto block = [&](Beam beam) {
      return store.with_kappa_bar_times(
          -kernels::log2_e, store.block(data, scaled_tables(data, *densities[beam], lanes)));
    };
    blocks.push_back({block(Beam::plus), block(Beam::minus), repeats});
    lanes.resize(kernels::lanes, -1);
    components.insert(components.end(), lanes.begin(), lanes.end());
  }
  if (blocks.size() > 1) bilinear = bilinear_of(data, densities, summands, store);
  view = {nullptr, blocks.data(), blocks.size(), range, bilinear ? &*bilinear : nullptr};
  view.point = store.kernels().moving.luminosity_for(view);
}

PartonPair::PartonPair(const PartonPair& other, double mu2, BlockStore& store)
    : partons(other.partons), blocks(other.blocks), components(other.components) {
  for (kernels::BlockPair& pair : blocks) {
    pair.plus = store.slice(pair.plus, mu2);
    pair.minus = store.slice(pair.minus, mu2);
  }
  view = {nullptr, blocks.data(), blocks.size(), other.view.range, nullptr};
  view.point = store.kernels().sliced.luminosity_for(view);
}

std::vector<std::size_t> PartonPair::lanes_of(const std::vector<int>& wanted) const {
  std::vector<std::size_t> lanes;
  lanes.reserve(wanted.size());
  for (const int n : wanted)
    lanes.push_back(std::find(components.begin(), components.end(), n) - components.begin());
  return lanes;
}

}  // namespace beamgrid::detail
