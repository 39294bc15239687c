// The luminosity of all components as a distribution in the mass √ŝ, with the energy spread. It
// serves where the cross section is not known yet, so here the spread is applied to the luminosity.
#pragma once

#include <algorithm>
#include <cmath>
#include <optional>
#include <vector>

#include "tools/physics/luminosity/luminosity.hpp"
#include "tools/physics/luminosity/smearing.hpp"

namespace beamgrid::luminosity {

/// Masses are in GeV, and √s is the machine's, also in a folded grid. Immutable, and safe to use
/// from many threads.
class MassSpectrum {
 public:
  /// For the energies of the luminosity's scope, or for `only_sqrt_s`. It warns if its error is
  /// larger than the grid allows.
  MassSpectrum(const Luminosity& luminosity, const BeamSpread& spread,
               std::optional<double> only_sqrt_s = {});

  /// Calls body(weight, mass) at the nodes of a quadrature rule for ∫dL g(mass), where g is smooth
  /// from `low` to `high`. The range holds its upper end.
  template <class Body>
  void for_nodes(double sqrt_s, double low, double high, const Body& body) const {
    for (std::size_t w = 0; w < densities_.size(); ++w) {
      if (!scales_.uses(w, sqrt_s)) continue;
      const ScaleWindow& window = scales_.windows()[w];
      const auto v_of = [&](double mass) { return shift_ - 2 * std::log(mass / sqrt_s); };
      std::vector<double> weights;
      for_nodes_in_v(
          *densities_[w], v_of(std::min(high, window.high_mass)),
          v_of(std::max({low, window.low_mass, lowest_mass_})),
          [&](std::size_t panel, double v, double dv) {
            const double mass = sqrt_s * std::exp((shift_ - v) / 2);
            if (weights.empty() || scales_.follow_mass())
              weights = scales_.weights(w, sqrt_s, mass);
            Estimate d;
            densities_[w]->combine(panel, v, weights, {&d, 1});
            body(Estimate{dv * d.value, dv * (d.error + error_(window, v) * std::fabs(d.value))},
                 mass);
          });
    }
  }

  /// The luminosity in that range.
  Estimate between(double sqrt_s, double low, double high) const;

 private:
  // Calls body(panel, v, dv) at the Gauss nodes from `from` to `end`.
  template <class Body>
  void for_nodes_in_v(const Piecewise& density, double from, double end, const Body& body) const {
    const std::vector<double>& edges = density.edges();
    from = std::max(from, edges.front());
    end = std::min(end, edges.back());
    // Without a spread, the first panel counts as lying at the full energy, and is never divided.
    if (sharp_ && edges[0] == 0 && from < edges[1]) {
      if (from <= 0 && end > 0) body(0, edges[1] / 2, edges[1]);
      from = edges[1];
    }
    for (std::size_t panel = density.panel_of(from); from < end; ++panel) {
      const double to = std::min(end, edges[panel + 1]);
      const auto apply = [&](const auto& rule) {
        for (const sampling::GaussNode& node : rule)
          body(panel, from + node.place * (to - from), node.weight * (to - from));
      };
      // Over a small part of its panel, the density is as good as a cubic.
      if (64 * (to - from) < edges[panel + 1] - edges[panel]) {
        apply(sampling::gauss_nodes<4>());
      } else {
        apply(sampling::gauss_nodes<12>());
      }
      from = to;
    }
  }

  ScaleNodes scales_;
  DensityError error_;
  double shift_;
  double lowest_mass_;
  bool sharp_ = true;
  /// For each window that is used, a column for each node. The variable is v = shift - ln(ŝ/s).
  std::vector<std::optional<Piecewise>> densities_;
};

/// The scope of a spectrum in z = √ŝ/√s from `z_min` up, which is then asked at √s = 1. The scale
/// is `mu`, moved into the grid's range, or with `mu_is_mass` z times that.
Scope scope_in_z(const Metadata& grid, double mu, bool mu_is_mass, double z_min,
                 const BeamSpread& spread);

/// Such a spectrum of a sum of pairs of partons. It holds ISR, or without a scale the beams alone.
MassSpectrum spectrum_in_z(const Grid& grid, const std::vector<PerBeam<int>>& pairs,
                           std::optional<double> mu, double z_min, const BeamSpread& spread,
                           bool mu_is_mass = false);

}  // namespace beamgrid::luminosity
