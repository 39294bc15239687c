#include "tools/physics/luminosity/scale_nodes.hpp"

#include <algorithm>
#include <numbers>

#include "libgrid/internal/access.hpp"
#include "tools/physics/luminosity/collision.hpp"
#include "tools/physics/numerics/piecewise.hpp"

namespace beamgrid::luminosity {
namespace {

// The fastest change is that of (1-τ)^2β, whose logarithm moves by (4α/π) ln(1-τ) for each unit of
// ln μ: by 0.15 even at 1-τ = 1e-7. With that rate r, Chebyshev's n nodes over a half-width h err
// by 2 (rh/2)^n / n!.
ScaleWindow window_between(double low, double high) {
  constexpr double rate = 0.15;
  const double half_width = std::log(high / low) / 2;
  int count = 1;
  for (double error = rate * half_width; error > 1e-8;) error *= rate * half_width / 2 / ++count;
  ScaleWindow window{{}, high};
  for (int k = 0; k < count; ++k) {
    const double place = -std::cos(std::numbers::pi * (k + 0.5) / count);
    window.nodes.push_back(std::log(low) + half_width * (1 + place));
  }
  return window;
}

// Rising windows that join, from the scale `low` to the scale `high`.
std::vector<ScaleWindow> windows_between(const Grid& grid, double low, double high) {
  constexpr double widest = 2.5;
  // The tables have kinks between their cells, as at the mass of a fermion.
  std::vector<double> edges;
  for (const TableSet& set : detail::Access::data(grid).sets) {
    for (const double mu2 : set.mu2_edges) edges.push_back(std::sqrt(mu2));
  }
  edges = partition(edges, low, high);
  std::vector<ScaleWindow> windows;
  for (std::size_t k = 1; k < edges.size(); ++k) {
    const double width = std::log(edges[k] / edges[k - 1]);
    const int parts = static_cast<int>(width / widest) + 1;
    for (int part = 1; part <= parts; ++part) {
      windows.push_back(
          window_between(windows.empty() ? low : windows.back().highest_mu,
                         part == parts ? edges[k] : edges[k - 1] * std::exp(width * part / parts)));
    }
  }
  return windows;
}

// Rising windows that hold these scales. Where a window would have as many nodes as it has scales,
// each scale is a window of its own.
std::vector<ScaleWindow> windows_for(const Grid& grid, std::vector<double> scales) {
  const auto [low, high] = std::ranges::minmax(scales);
  if (low == high) return {window_between(low, low)};
  scales = partition(std::move(scales), low, high);
  std::vector<ScaleWindow> windows;
  auto first = scales.begin();
  for (const ScaleWindow& window : windows_between(grid, low, high)) {
    const auto end = std::upper_bound(first, scales.end(), window.highest_mu);
    if (end - first > std::ssize(window.nodes)) {
      windows.push_back(window);
      first = end;
    }
    for (; first != end; ++first) windows.push_back(window_between(*first, *first));
  }
  return windows;
}

}  // namespace

double highest_mass(const Metadata& grid, const Scope& scope) {
  return std::ranges::max(scope.energies) *
         std::exp(std::max(scope.reach + folding_shift(grid), 0.0) / 2);
}

double lowest_tabulated_mass(const Metadata& grid, double sqrt_s) {
  return sqrt_s * std::sqrt(grid.x_min * std::exp(folding_shift(grid)));
}

ScaleNodes::ScaleNodes(const Grid& grid, bool has_isr, const Scope& scope)
    : fixed_(scope.mu), factor_(scope.mu_factor), follow_mass_(has_isr && scope.mu_is_mass) {
  const Metadata& metadata = grid.metadata();
  std::vector<double> scales = has_isr ? scope.energies : std::vector{1.0};
  for (double& scale : scales) {
    if (has_isr) check_scale(metadata, scale = mu_at(scale));
  }
  if (!follow_mass_) {
    windows_ = windows_for(grid, scales);
    return;
  }
  const double bottom = std::sqrt(metadata.mu2_min);
  const double lowest = std::max(mu_at(scope.lowest_mass), bottom);
  // Only a spread reaches above the grid's scales, and the last window is extrapolated there.
  const double top = std::min(mu_at(highest_mass(metadata, scope)), std::sqrt(metadata.mu2_max));
  windows_ = windows_between(grid, std::min(lowest, top * (1 - 1e-9)), top);
  if (mu_at(scope.lowest_mass) < bottom * (1 - 1e-12))
    windows_.insert(windows_.begin(), window_between(bottom, bottom))->held = true;
  for (std::size_t w = 1; w < windows_.size(); ++w)
    windows_[w].low_mass = windows_[w - 1].high_mass = windows_[w - 1].highest_mu / factor_;
}

bool ScaleNodes::uses(std::size_t w, double sqrt_s) const {
  const auto reaches = [&](std::size_t k) { return mu_at(sqrt_s) <= windows_[k].highest_mu; };
  return follow_mass_ || ((w + 1 == windows_.size() || reaches(w)) && (w == 0 || !reaches(w - 1)));
}

std::vector<double> ScaleNodes::weights(std::size_t w, double sqrt_s, double mass) const {
  const std::vector<double>& nodes = windows_[w].nodes;
  const double log_mu = std::log(mu_at(follow_mass_ ? mass : sqrt_s));
  std::vector<double> weights(nodes.size());
  for (std::size_t k = 0; k < nodes.size(); ++k) {
    double numerator = 1;
    double denominator = 1;
    for (std::size_t j = 0; j < nodes.size(); ++j) {
      if (j == k) continue;
      numerator *= log_mu - nodes[j];
      denominator *= nodes[k] - nodes[j];
    }
    weights[k] = numerator / denominator;
  }
  return weights;
}

}  // namespace beamgrid::luminosity
