#include "channels.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <tuple>

namespace beamgrid::detail {
namespace {

// Channels may repeat a grid's tables. Past this size that memory is not spent.
constexpr std::size_t most_channel_bytes = std::size_t{256} << 20;
// The kernels take powers up to 2 to this, of either sign.
constexpr double most_doublings = 1000;
// Of κ̄+ + κ̄-. Far above any density's, and low enough to keep 1-x = 1/2 within those powers.
constexpr double largest_exponent = 100;

// A component's term of the luminosity.
struct Product {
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

// Of |κ̄|, at any scale.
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

// Those with the commonest exponents come last, where they can repeat the powers of a pair before.
// Few enough for one pair keep their order, and so have the very blocks of the densities.
std::vector<Product> products_of(const GridData& data, PerBeam<const Density*> densities) {
  std::vector<Product> products;
  std::map<decltype(Product::exponents), int> counts;
  for (int n = 0; n < static_cast<int>(data.metadata.components.size()); ++n) {
    const TableRef plus = densities.plus->tables[n];
    const TableRef minus = densities.minus->tables[n];
    if (!plus || !minus) continue;
    products.push_back(
        {n, {exponent_of(data, plus), exponent_of(data, minus)}, {plus.set, minus.set}});
    ++counts[products.back().exponents];
  }
  if (products.size() <= kernels::lanes) return products;
  std::sort(products.begin(), products.end(), [&](const Product& a, const Product& b) {
    return std::tie(a.sets, counts[a.exponents], a.exponents, a.component) <
           std::tie(b.sets, counts[b.exponents], b.exponents, b.component);
  });
  return products;
}

// The least 1-x is above 1 if the tables don't suit the kernels.
kernels::Range range_of_terms(const GridData& data, PerBeam<const Density*> densities,
                              const std::vector<Product>& products) {
  const Metadata& grid = data.metadata;
  const TableSet& first = data.sets[products.front().sets.first];
  double exponent = 0;
  bool alike = true;
  for (const Product& product : products) {
    double sum = 0;
    for (const Beam beam : both_beams) {
      const TableRef ref = densities[beam]->tables[product.component];
      const TableSet& set = data.set(ref);
      alike = alike && set.mu2_edges == first.mu2_edges &&
              set.omx_edges.front() == first.omx_edges.front();
      sum += bound_of(data, ref);
    }
    exponent = std::max(exponent, sum);
  }
  const double least_omx =
      std::max(std::exp2(-most_doublings / std::max(exponent, 1.0)), first.omx_edges.front());
  return {grid.x_min, alike && exponent <= largest_exponent ? least_omx : 2, grid.mu2_min,
          grid.mu2_max};
}

std::optional<kernels::Bilinear> bilinear_of(const GridData& data,
                                             PerBeam<const Density*> densities,
                                             const std::vector<Product>& products,
                                             BlockStore& store) {
  kernels::Bilinear form{};
  PerBeam<std::vector<ScaledTable>> tables;
  for (const Product& product : products) {
    PerBeam<std::size_t> lane;
    for (const Beam beam : both_beams) {
      const TableRef ref = densities[beam]->tables[product.component];
      std::vector<ScaledTable>& known = tables[beam];
      while (lane[beam] < known.size() && known[lane[beam]].ref.table != ref.table) ++lane[beam];
      if (lane[beam] == known.size()) known.push_back({ref, 1});
      if (known.size() > kernels::lanes || ref.set != known.front().ref.set) return std::nullopt;
    }
    form.weights[lane.minus].lane[lane.plus] += data.metadata.components[product.component].weight;
  }
  form.tables.plus = store.with_kappa_bar_times(-kernels::log2_e, store.block(data, tables.plus));
  form.tables.minus = store.with_kappa_bar_times(-kernels::log2_e, store.block(data, tables.minus));
  return form;
}

}  // namespace

kernels::Range range_of(const GridData& data, const Density& density) {
  double exponent = 1;
  double lowest = 0;
  for (const TableRef ref : density.tables) {
    if (!ref) continue;
    exponent = std::max(exponent, bound_of(data, ref));
    lowest = std::max(lowest, data.set(ref).omx_edges.front());
  }
  const Metadata& grid = data.metadata;
  return {
      grid.x_min,
      exponent <= largest_exponent ? std::max(std::exp2(-most_doublings / exponent), lowest) : 2,
      grid.mu2_min, grid.mu2_max};
}

std::vector<std::size_t> Channel::lanes_of(const std::vector<int>& wanted) const {
  std::vector<std::size_t> lanes;
  lanes.reserve(wanted.size());
  for (const int n : wanted)
    lanes.push_back(std::find(components.begin(), components.end(), n) - components.begin());
  return lanes;
}

void Channels::add(const GridData& data, PerBeam<const Density*> densities, BlockStore& store) {
  const std::vector<Product> products = products_of(data, densities);
  if (products.empty()) return;
  Channel channel{{densities.plus->parton, densities.minus->parton},
                  {},
                  {},
                  {nullptr, nullptr, 0, range_of_terms(data, densities, products), nullptr}};
  if (channel.kernel.range.least_omx > 1) return;

  for (auto next = products.begin(); next != products.end();) {
    if (store.bytes() > most_channel_bytes) return;
    const auto start = next;
    bool repeats = !channel.components.empty() && channel.components.back() >= 0;
    std::vector<int> components;
    for (; next != products.end() && next - start < kernels::lanes && next->sets == start->sets;
         ++next) {
      components.push_back(next->component);
      repeats = repeats && next->exponents == start[-1].exponents;
    }
    const auto block = [&](Beam beam) {
      return store.with_kappa_bar_times(
          -kernels::log2_e, store.block(data, scaled_tables(data, *densities[beam], components)));
    };
    channel.pairs.push_back({block(Beam::plus), block(Beam::minus), repeats});
    components.resize(kernels::lanes, -1);
    channel.components.insert(channel.components.end(), components.begin(), components.end());
  }
  if (channel.pairs.size() > 1) channel.bilinear = bilinear_of(data, densities, products, store);
  keep(std::move(channel));
}

void Channels::add_slices(const Channels& channels, double mu2, BlockStore& store) {
  for (Channel channel : channels.channels_) {
    channel.bilinear.reset();
    for (kernels::Pair& pair : channel.pairs) {
      pair.plus = store.slice(pair.plus, mu2);
      pair.minus = store.slice(pair.minus, mu2);
    }
    keep(std::move(channel));
  }
}

void Channels::keep(Channel channel) {
  Channel& kept = channels_.emplace_back(std::move(channel));
  kept.kernel.pairs = kept.pairs.data();
  kept.kernel.count = kept.pairs.size();
  kept.kernel.bilinear = kept.bilinear ? &*kept.bilinear : nullptr;
  kept.kernel.point = kernels_.point_for(kept.kernel);
  by_partons_.add(kept.partons.plus, kept.partons.minus, &kept);
}

}  // namespace beamgrid::detail
