#include "tools/physics/luminosity/luminosity.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <utility>

#include "libgrid/internal/curve.hpp"
#include "tools/physics/numerics/parallel.hpp"

namespace beamgrid::luminosity {
namespace {

// Panels from `first` to `last`, in each of which the tables are one polynomial and the powers
// of v and of τ are close to one.
std::vector<double> density_edges(std::span<const TauTable> tables, double first, double last) {
  std::vector<double> edges;
  double steepest = 0;
  for (const TauTable& table : tables) {
    for (const double q : table.edges()) edges.push_back(-log_of(sampling::from_q(q)));
    steepest = std::max(steepest, std::ranges::max(table.exponents()));
  }
  const double step = 1 / std::ceil(std::max(steepest / 8, 1.0));
  for (int k = 0; std::exp2(-k * step) > 1.5 * first; ++k) edges.push_back(std::exp2(-k * step));
  for (int v = 2; v < last; ++v) edges.push_back(v);
  return partition(edges, first, last);
}

}  // namespace

Luminosity::Luminosity(DensityPairs pairs, Scope scope)
    : pairs_(std::move(pairs)),
      scope_(std::move(scope)),
      scales_(pairs_.grid, pairs_.has_isr, scope_),
      tables_(scales_.windows().size()) {
  const Metadata& grid = pairs_.grid.metadata();
  parallel_for(tables_.size(), scope_.threads, [&](std::size_t w) {
    std::vector<Scale> nodes;
    for (const double log_mu : scales_.windows()[w].nodes)
      nodes.push_back(
          Scale::from_mu2(std::clamp(std::exp(2 * log_mu), grid.mu2_min, grid.mu2_max)));
    for (const PairGroup& group : pairs_.groups) {
      tables_[w].emplace_back(pairs_.grid, group, nodes, lowest_tau(w), highest_tau(w));
      if (scope_.poll) scope_.poll();
    }
  });
}

// It is a power of two, so that a small change of the energy or of the spread moves no panel.
double Luminosity::lowest_tau(std::size_t w) const {
  const double mass = std::max(scope_.lowest_mass, scales_.windows()[w].low_mass);
  const double tau = std::pow(mass / highest_mass(pairs_.grid.metadata(), scope_), 2);
  return std::min(std::exp2(std::floor(std::log2(0.99 * tau))), 0.5);
}

double Luminosity::highest_tau(std::size_t w) const {
  const double mass = scales_.windows()[w].high_mass / std::ranges::min(scope_.energies);
  const double tau = 1.01 * mass * mass * std::exp(scope_.fall - pairs_.shift);
  // Near τ = 1 the saving is small, and a table is proved best as a whole.
  return tau < 0.9 && scope_.lowest_mass < scales_.windows()[w].high_mass ? tau : 1;
}

Piecewise Luminosity::density(std::size_t w, std::optional<std::size_t> group,
                              double end_width) const {
  const std::span<const TauTable> tables =
      group ? std::span(tables_[w]).subspan(*group, 1) : std::span(tables_[w]);
  const std::size_t nodes = scales_.windows()[w].nodes.size();
  const std::size_t columns = group ? tables[0].exponents().size() : nodes;

  std::vector<std::vector<TauTable::End>> ends;
  const bool has_end = highest_tau(w) == 1;
  for (const TauTable& table : tables) {
    if (has_end) ends.push_back(table.end(end_width));
  }
  const auto density = [&](double v, std::span<Estimate> sums) {
    std::ranges::fill(sums, Estimate{});
    const Fraction tau = from_log(-v);
    for (std::size_t k = 0; k < tables.size(); ++k) {
      const std::vector<Estimate> scaled = tables[k].scaled(tau);
      for (std::size_t n = 0; n < scaled.size(); ++n) {
        Estimate& sum = sums[n * columns / scaled.size()];
        if (v > end_width) {
          sum.add(tau.x() / tau.omx(), scaled[n]);
          continue;
        }
        const auto& [integral, first_moment] = ends[k][n];
        const double slope = 12 * (first_moment / end_width - integral.value / 2);
        sum.add(1 / end_width, {integral.value + slope * (v / end_width - 0.5), integral.error});
      }
    }
  };
  const double last = std::min(-std::log(lowest_tau(w)), error().last_v + continued_e_folds);
  const double first = has_end ? end_width : std::min(-std::log(highest_tau(w)), last / 2);
  std::vector<double> edges = density_edges(tables, first, last);
  if (has_end) edges.insert(edges.begin(), 0);
  return {density,
          edges,
          {.tolerance = 1e-9,
           .floors = std::vector(columns, 1e-290),
           .most_splits = 100,
           .unit = 0,
           .rules = !group}};
}

double Luminosity::scaled(Fraction tau) const {
  const double sqrt_s = scope_.energies.front();
  const double mass = sqrt_s * std::sqrt(tau.x() * std::exp(pairs_.shift));
  std::size_t w = 0;
  while (mass > scales_.windows()[w].high_mass) ++w;
  const std::vector<double> weights = scales_.weights(w, sqrt_s, mass);
  double sum = 0;
  for (const TauTable& table : tables_[w]) {
    const std::vector<Estimate> columns = table.scaled(tau);
    for (std::size_t n = 0; n < columns.size(); ++n)
      sum += weights[n * weights.size() / columns.size()] * columns[n].value;
  }
  return sum;
}

}  // namespace beamgrid::luminosity
