// The integral of each component's luminosity against a cross section: ∫dτ L_n(τ, μ) σ(τs).
//
// The energy spread is a convolution in ln ŝ, and may be applied to either factor. Here it is
// applied to σ, which is one function where the luminosity has one for each component.
#pragma once

#include <vector>

#include "tools/physics/luminosity/luminosity.hpp"
#include "tools/physics/luminosity/smearing.hpp"

namespace beamgrid::luminosity {

/// σ as a function of λ = ln(ŝ/reference²). It is 0 below its first edge.
///
/// Where μ follows the mass, the luminosity is Σ_k weight_k(λ) L(μ_k) over the nodes of a window.
/// The weights depend on the mass after the spread, as σ does. So σ has a layer for each window,
/// with a column σ × weight_k for each node, and the integral is a sum of integrals at fixed
/// scales.
struct LineShape {
  LineShape(Piecewise whole, double reference_mass, const ScaleNodes& scales);

  /// `kinks` counts those that σ is known to have.
  LineShape smeared(const Smearing& smearing, std::size_t kinks) const;
  /// σ at this √ŝ.
  Estimate at(double mass) const;

  struct Layer {
    std::size_t window;
    Piecewise sigma;
  };
  Piecewise sigma;
  double reference;
  std::vector<Layer> layers;

 private:
  LineShape(Piecewise whole, double reference_mass)
      : sigma(std::move(whole)), reference(reference_mass) {}
};

struct Integral {
  Estimate sum;
  /// The integral of |integrand|, and the part of that where the luminosity is continued.
  double size = 0;
  double continued = 0;
  /// The part of the error that comes from σ.
  double sigma_error = 0;

  void add(const Integral& term) {
    sum.add(1, term.sum);
    size += term.size;
    continued += term.continued;
    sigma_error += term.sigma_error;
  }
};

/// Immutable, and safe to use from many threads.
class SigmaIntegrator {
 public:
  explicit SigmaIntegrator(Luminosity luminosity);

  const ScaleNodes& scales() const { return luminosity_.scales(); }
  /// For each component, at one of the scope's energies.
  std::vector<Integral> by_component(const LineShape& shape, double sqrt_s) const;
  Integral total(const LineShape& shape, double sqrt_s) const;

 private:
  void add(const Piecewise& sigma, std::size_t column, double lambda_s, std::size_t window,
           const std::vector<double>& node_weights, std::vector<Integral>& integrals) const;

  Luminosity luminosity_;
  /// [window][group]
  std::vector<std::vector<Piecewise>> densities_;
};

}  // namespace beamgrid::luminosity
