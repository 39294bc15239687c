#include "tools/jobs/xsec/layers.hpp"

#include <cmath>

#include "tools/jobs/xsec/request.hpp"
#include "tools/physics/luminosity/scale_windows.hpp"

namespace beamgrid::xsec {

std::vector<Layer> layers_of(const Piecewise& sigma, const Grid& grid, double mu_ref) {
  const std::vector<double>& edges = sigma.edges();
  const auto mu_at = [&](double lambda) { return mu_ref * std::exp(lambda / 2); };
  std::size_t first = 0;
  for (; first + 1 < edges.size(); ++first) {
    const Estimate inside = sigma(first, (edges[first] + edges[first + 1]) / 2);
    if (inside.value != 0 || inside.error != 0) break;
  }
  if (first + 1 == edges.size()) return {};
  const Metadata& metadata = grid.metadata();
  check_lowest_scale(metadata, mu_at(edges[first]));
  // Only a spread reaches above the grid's scales, and the last polynomial serves there.
  const double top = std::min(mu_at(edges.back()), std::sqrt(metadata.mu2_max));
  const double bottom =
      std::clamp(mu_at(edges[first]), std::sqrt(metadata.mu2_min), top * (1 - 1e-9));
  const auto windows = luminosity::windows_between(grid, bottom, top);
  std::vector<Layer> layers;
  double low = edges[first];
  for (const luminosity::ScaleWindow& window : windows) {
    const double high =
        &window == &windows.back() ? edges.back() : 2 * std::log(window.high / mu_ref);
    if (high - low < 1e-12) continue;
    std::vector<double> own = luminosity::partition(edges, low, high);
    if (high < edges.back()) own.push_back(edges.back());
    for (std::size_t k = 0; k < window.nodes.size(); ++k) {
      const auto weighted = [&](double lambda, std::span<Estimate> value) {
        value[0] = {};
        if (lambda < high)
          value[0].add(window.weight(k, mu_at(lambda)), sigma(sigma.panel_of(lambda), lambda));
      };
      layers.push_back(
          {window.nodes[k], Piecewise(weighted, own, {.tolerance = 1e-10, .most_splits = 200})});
    }
    low = high;
  }
  return layers;
}

}  // namespace beamgrid::xsec
