#include "tools/jobs/plot/spectrum_panel.hpp"

#include <algorithm>
#include <cmath>

#include "formats/text/particles.hpp"
#include "libgrid/internal/grid_data.hpp"
#include "tools/physics/luminosity/collision.hpp"
#include "tools/physics/luminosity/key_figures.hpp"
#include "tools/physics/luminosity/mass_spectrum.hpp"
#include "tools/physics/numerics/parallel.hpp"

namespace beamgrid::plot {
namespace {

constexpr int bins = 240;

/// How far above the nominal √s the spread reaches, as a fraction of it.
double reach_of(const Metadata& grid) {
  if (grid.folded) return std::expm1(folding_shift(grid) / 2);
  double top = 1;
  for (const Beam beam : both_beams) {
    const Spread& spread = grid.spread[beam];
    top *= spread.factor.empty() ? 1 + 3.5 * spread.sigma : spread.factor.back();
  }
  return std::max(0.0, std::sqrt(top) - 1);
}

/// How far below the nominal √s the axis starts, as a fraction of it: far enough for the spread and
/// for most of the beamstrahlung. ISR plays no part, since its tail reaches all the way to 0.
double depth_of(const SpectrumCurve& curve) {
  if (curve.partons.plus == pdg::photon || curve.partons.minus == pdg::photon) return 1;
  const PerBeam<double> loss = luminosity::mean_loss(*curve.grid);
  return std::max(0.01, 3 * reach_of(curve.grid->metadata()) + 5 * (loss.plus + loss.minus));
}

/// Equal bins of z. They are placed so that z = 1 is the middle of one, and no edge splits a δ
/// peak.
std::vector<double> edges_for(const std::vector<SpectrumCurve>& curves,
                              std::optional<double> z_min) {
  double depth = 0;
  double reach = 0;
  double lowest = 0.02;
  for (const SpectrumCurve& curve : curves) {
    depth = std::max(depth, depth_of(curve));
    reach = std::max(reach, reach_of(curve.grid->metadata()));
    lowest = std::max(lowest, std::sqrt(curve.grid->metadata().x_min) * (1 + reach));
  }
  depth = 1 - std::min(0.9999, std::max(z_min.value_or(1 - depth), lowest));
  const double below = std::round(bins * depth / (depth + reach)) + 0.5;
  const double width = std::max(depth / below, reach / (2 * bins));
  std::vector<double> edges;
  for (int k = 0; edges.empty() || edges.back() < 1 + reach + 3 * width; ++k) {
    edges.push_back(1 + (k - below) * width);
  }
  return edges;
}

}  // namespace

Panel spectrum_panel(const std::vector<SpectrumCurve>& curves, std::optional<double> z_min,
                     int threads) {
  const std::optional<double> sqrt_s = nominal_sqrt_s(curves.front().grid->metadata());
  const bool in_gev = sqrt_s && std::all_of(curves.begin(), curves.end(), [&](const auto& curve) {
                        return nominal_sqrt_s(curve.grid->metadata()) == sqrt_s;
                      });
  const double unit = in_gev ? *sqrt_s : 1;
  const std::vector<double> edges = edges_for(curves, z_min);
  Panel panel{.x = {in_gev ? "√s of the collision [GeV]" : "z, √s over the nominal one", false,
                    unit * edges.front(), unit * edges.back()},
              .y = {in_gev ? "(1/L) dL/d√s [1/GeV]" : "(1/L) dL/dz"}};
  panel.series.resize(curves.size());
  parallel_for(curves.size(), threads, [&](std::size_t k) {
    const SpectrumCurve& curve = curves[k];
    Series& series = panel.series[k];
    series = {.label = curve.label, .style = Style::steps, .x = edges};
    const Metadata& grid = curve.grid->metadata();
    const luminosity::MassSpectrum spectrum = luminosity::spectrum_in_z(
        *curve.grid, curve.partons, curve.mu, edges.front(), spread_of(grid));
    for (std::size_t bin = 1; bin < edges.size(); ++bin) {
      const double share = spectrum.between(1, edges[bin - 1], edges[bin]).value / weight_sum(grid);
      series.y.push_back(share > 0 ? share / (edges[bin] - edges[bin - 1]) / unit : NAN);
    }
    for (double& x : series.x) x *= unit;
  });
  return panel;
}

Panel channels_panel(const Grid& grid, int threads) {
  const Metadata& metadata = grid.metadata();
  std::vector<SpectrumCurve> curves;
  for (const int plus : {-metadata.lepton, pdg::photon}) {
    for (const int minus : {metadata.lepton, pdg::photon}) {
      const auto holds = [&](const Component& c) {
        return c.particle.plus == plus && c.particle.minus == minus;
      };
      if (std::ranges::any_of(metadata.components, holds))
        curves.push_back({&grid,
                          std::string(particle_of(plus).symbol) + particle_of(minus).symbol,
                          {plus, minus},
                          std::nullopt});
    }
  }
  Panel panel = spectrum_panel(curves, 0, threads);
  panel.title = "Luminosities, without ISR";
  return panel;
}

}  // namespace beamgrid::plot
