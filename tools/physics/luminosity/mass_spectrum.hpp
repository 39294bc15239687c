// The luminosity of all components as one density in λ = ln(ŝ/s), with the energy spread. s is the
// machine's, also in a folded grid.
#pragma once

#include <algorithm>

#include "libgrid/internal/gauss.hpp"
#include "tools/physics/luminosity/spread_kernel.hpp"
#include "tools/physics/luminosity/tau_luminosity.hpp"

namespace beamgrid::luminosity {

/// Immutable, and safe to call from many threads.
class MassSpectrum {
 public:
  /// `shift` is the grid's folding_shift().
  MassSpectrum(const Luminosity& luminosity, const BeamSpread& spread, double shift);
  /// The sum, with these weights, of spectra that differ only in their scale.
  MassSpectrum(std::span<const std::unique_ptr<MassSpectrum>> spectra,
               std::span<const double> weights);

  /// The range of λ that it covers. Above, it is 0.
  double bottom() const { return shift_ - density_.edges().back(); }
  double top() const { return shift_ - density_.edges().front(); }

  /// Calls body(weight, λ) at the nodes of a rule for a function that is smooth in this range.
  template <class Body>
  void for_nodes(double low, double high, const Body& body) const {
    const std::vector<double>& edges = density_.edges();
    const double end = std::min(shift_ - low, edges.back());
    double from = std::max(shift_ - high, edges.front());
    // Without a spread, all within 1e-9 of the full energy counts as lying at it.
    if (sharp_ && from < edges[1]) {
      if (from <= 0 && end > 0) body(edges[1] * density_(0, edges[1] / 2).value, shift_);
      from = edges[1];
    }
    for (std::size_t panel = density_.panel_of(from); from < end; ++panel) {
      const double to = std::min(end, edges[panel + 1]);
      const auto apply = [&](const auto& rule) {
        for (const sampling::GaussNode& node : rule) {
          const double v = from + node.place * (to - from);
          body(node.weight * (to - from) * density_(panel, v).value, shift_ - v);
        }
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

  /// The luminosity in this range.
  double between(double low, double high) const;

 private:
  static Piecewise sum_of(std::span<const std::unique_ptr<MassSpectrum>> spectra,
                          std::span<const double> weights);

  /// In v = shift - λ, which is -ln τ without a spread.
  Piecewise density_;
  double shift_;
  bool sharp_;
};

}  // namespace beamgrid::luminosity
