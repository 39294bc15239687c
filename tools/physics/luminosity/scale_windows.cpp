#include "tools/physics/luminosity/scale_windows.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "libgrid/internal/access.hpp"
#include "tools/physics/luminosity/piecewise.hpp"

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
  ScaleWindow window{low, high, {}};
  for (int k = 0; k < count; ++k) {
    const double place = -std::cos(std::numbers::pi * (k + 0.5) / count);
    window.nodes.push_back(std::sqrt(low * high) * std::exp(half_width * place));
  }
  return window;
}

}  // namespace

double ScaleWindow::weight(std::size_t k, double mu) const {
  double product = 1;
  for (std::size_t j = 0; j < nodes.size(); ++j) {
    if (j != k) product *= std::log(mu / nodes[j]) / std::log(nodes[k] / nodes[j]);
  }
  return product;
}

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
          window_between(windows.empty() ? low : windows.back().high,
                         part == parts ? edges[k] : edges[k - 1] * std::exp(width * part / parts)));
    }
  }
  return windows;
}

std::vector<ScaleWindow> windows_for(const Grid& grid, std::vector<double> scales) {
  const auto [low, high] = std::ranges::minmax(scales);
  scales = partition(std::move(scales), low, high);
  if (low == high) return {{low, low, {low}}};
  std::vector<ScaleWindow> windows;
  auto first = scales.begin();
  for (const ScaleWindow& window : windows_between(grid, low, high)) {
    const auto end = std::upper_bound(first, scales.end(), window.high);
    if (end - first > std::ssize(window.nodes)) {
      windows.push_back(window);
      first = end;
    }
    for (; first != end; ++first) windows.push_back({*first, *first, {*first}});
  }
  return windows;
}

std::size_t window_of(const std::vector<ScaleWindow>& windows, double mu) {
  return std::partition_point(windows.begin(), windows.end() - 1,
                              [mu](const ScaleWindow& window) { return window.high < mu; }) -
         windows.begin();
}

}  // namespace beamgrid::luminosity
