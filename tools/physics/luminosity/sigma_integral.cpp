#include "tools/physics/luminosity/sigma_integral.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace beamgrid::luminosity {

LineShape::LineShape(Piecewise whole, double reference_mass, const ScaleNodes& scales)
    : LineShape(std::move(whole), reference_mass) {
  const std::vector<double>& edges = sigma.edges();
  for (std::size_t w = 0; scales.follow_mass() && w < scales.windows().size(); ++w) {
    const ScaleWindow& window = scales.windows()[w];
    const double low = std::max(2 * std::log(window.low_mass / reference), edges.front());
    const double high = std::min(2 * std::log(window.high_mass / reference), edges.back());
    if (high - low < 1e-12) continue;
    std::vector<double> own = partition(edges, low, high);
    if (high < edges.back()) own.push_back(edges.back());
    const auto weighted = [&](double lambda, std::span<Estimate> columns) {
      std::ranges::fill(columns, Estimate{});
      if (lambda >= high) return;
      const std::vector<double> weights = scales.weights(w, 0, reference * std::exp(lambda / 2));
      const Estimate value = sigma(lambda);
      for (std::size_t k = 0; k < columns.size(); ++k) columns[k].add(weights[k], value);
    };
    // The weights are polynomials of low degree, so the panels of σ serve. Near a zero of a weight,
    // the product needs no relative accuracy.
    layers.push_back({w, {weighted, own, {.floors = std::vector(window.nodes.size(), 1.0)}}});
  }
}

LineShape LineShape::smeared(const Smearing& smearing, std::size_t kinks) const {
  LineShape result(smearing(sigma, {kinks}), reference);
  for (const Layer& layer : layers)
    result.layers.push_back({layer.window, smearing(layer.sigma, {kinks})});
  return result;
}

Estimate LineShape::at(double mass) const {
  const double lambda = 2 * std::log(mass / reference);
  return lambda > sigma.edges().front() ? sigma(lambda) : Estimate{};
}

SigmaIntegrator::SigmaIntegrator(Luminosity luminosity)
    : luminosity_(std::move(luminosity)), densities_(scales().windows().size()) {
  for (std::size_t w = 0; w < densities_.size(); ++w) {
    for (std::size_t group = 0; group < luminosity_.pairs().groups.size(); ++group)
      densities_[w].push_back(luminosity_.density(w, group, Luminosity::narrowest_end));
  }
}

std::vector<Integral> SigmaIntegrator::by_component(const LineShape& shape, double sqrt_s) const {
  std::vector<Integral> integrals(luminosity_.pairs().components);
  const double lambda_s = 2 * std::log(sqrt_s / shape.reference) + luminosity_.pairs().shift;
  if (scales().follow_mass()) {
    for (const LineShape::Layer& layer : shape.layers) {
      for (std::size_t node = 0; node < layer.sigma.columns(); ++node) {
        std::vector<double> weights(node + 1);
        weights.back() = 1;
        add(layer.sigma, node, lambda_s, layer.window, weights, integrals);
      }
    }
    return integrals;
  }
  for (std::size_t w = 0; w < densities_.size(); ++w) {
    if (scales().uses(w, sqrt_s))
      add(shape.sigma, 0, lambda_s, w, scales().weights(w, sqrt_s, sqrt_s), integrals);
  }
  return integrals;
}

Integral SigmaIntegrator::total(const LineShape& shape, double sqrt_s) const {
  Integral sum;
  for (const Integral& component : by_component(shape, sqrt_s)) sum.add(component);
  return sum;
}

// σ is the weight function of the quadrature, and the density is one polynomial in each panel. So
// the error is that of the two fits alone, which is integrated alongside.
void SigmaIntegrator::add(const Piecewise& sigma, std::size_t column, double lambda_s,
                          std::size_t window, const std::vector<double>& node_weights,
                          std::vector<Integral>& integrals) const {
  // σ reaches to λ_s but for rounding, and a fifth of the luminosity can lie within that rounding.
  lambda_s = std::min(lambda_s, sigma.edges().back());
  const DensityError error = luminosity_.error();
  for (std::size_t group = 0; group < densities_[window].size(); ++group) {
    const Piecewise& density = densities_[window][group];
    const std::vector<int>& components = luminosity_.pairs().groups[group].components;
    const std::vector<double>& edges = density.edges();
    std::vector<Estimate> values(components.size());
    for (std::size_t panel = 0; panel + 1 < edges.size(); ++panel) {
      const double middle = (edges[panel] + edges[panel + 1]) / 2;
      const bool continued = error.continued(scales().windows()[window], middle);
      const double relative = error(scales().windows()[window], middle);
      const auto add_node = [&](Estimate weight, double t) {
        if (weight.value == 0 && weight.error == 0) return;
        density.combine(panel, -t, node_weights, values);
        for (std::size_t n = 0; n < values.size(); ++n) {
          const double term = weight.value * values[n].value;
          const double size = std::fabs(term);
          const double of_sigma = weight.error * std::fabs(values[n].value);
          const double of_density = std::fabs(weight.value) * values[n].error + relative * size;
          integrals[components[n]].add(
              {{term, of_sigma + of_density}, size, continued ? size : 0, of_sigma});
        }
      };
      sigma.for_nodes(lambda_s, -edges[panel + 1], -edges[panel], add_node, column);
    }
  }
}

}  // namespace beamgrid::luminosity
