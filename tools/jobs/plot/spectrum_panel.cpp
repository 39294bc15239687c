#include "tools/jobs/plot/spectrum_panel.hpp"

#include <algorithm>
#include <array>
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
  if (!own_leptons(curve.grid->metadata(),
                   {pdg_code(curve.pairs[0].plus), pdg_code(curve.pairs[0].minus)}))
    return 1;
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

Panel histograms(const std::vector<SpectrumCurve>& curves, const std::vector<double>& edges,
                 int threads) {
  const std::optional<double> sqrt_s = nominal_sqrt_s(curves.front().grid->metadata());
  const bool in_gev = sqrt_s && std::all_of(curves.begin(), curves.end(), [&](const auto& curve) {
                        return nominal_sqrt_s(curve.grid->metadata()) == sqrt_s;
                      });
  const double unit = in_gev ? *sqrt_s : 1;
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
        *curve.grid, curve.pairs, curve.mu, edges.front(), spread_of(grid), curve.mu_is_mass);
    for (std::size_t bin = 1; bin < edges.size(); ++bin) {
      const double share = spectrum.between(1, edges[bin - 1], edges[bin]).value / weight_sum(grid);
      series.y.push_back(share > 0 ? share / (edges[bin] - edges[bin - 1]) / unit : NAN);
    }
    for (double& x : series.x) x *= unit;
  });
  return panel;
}

}  // namespace

std::string symbol_of(int parton) {
  std::string symbol = particle_of(parton).symbol;
  if (!is_state(parton)) return symbol;
  return symbol + std::array{"(−)", "(0)", "(+)"}[helicity_of(parton) + 1];
}

Panel spectrum_panel(const std::vector<SpectrumCurve>& curves, std::optional<double> z_min,
                     int threads) {
  return histograms(curves, edges_for(curves, z_min), threads);
}

Panel states_panel(const Grid& grid, std::optional<double> mu, std::optional<double> z_min,
                   int threads) {
  const Metadata& metadata = grid.metadata();
  const double sqrt_s = chosen_sqrt_s(metadata, std::nullopt);
  const int lepton = metadata.lepton;
  std::vector<SpectrumCurve> curves;
  // Each pair and, where that differs, the pair with the beams swapped.
  const auto add = [&](const std::string& label, std::vector<PerBeam<int>> pairs) {
    for (std::size_t k = pairs.size(); k-- > 0;) {
      if (pairs[k].plus != pairs[k].minus) pairs.push_back({pairs[k].minus, pairs[k].plus});
    }
    curves.push_back({&grid, label, pairs, mu.value_or(sqrt_s), !mu});
  };
  constexpr int gluon = 21, w = 24;
  add(symbol_of(-lepton) + symbol_of(lepton), {{-lepton, lepton}});
  add(symbol_of(-lepton - 1) + symbol_of(lepton + 1), {{-lepton - 1, lepton + 1}});
  add("γγ", {{pdg::photon, pdg::photon}});
  add("W_{T}W_{T}", {{state(w, 1), state(-w, 1)},
                     {state(w, 1), state(-w, -1)},
                     {state(w, -1), state(-w, 1)},
                     {state(w, -1), state(-w, -1)}});
  add("W_{L}W_{L}", {{state(w, 0), state(-w, 0)}});
  add("quark pairs", {{-1, 1}, {-2, 2}, {-3, 3}, {-4, 4}, {-5, 5}});
  add("gg", {{gluon, gluon}});

  constexpr int steps = 120;
  const double lowest =
      std::max(z_min.value_or(std::min(250 / sqrt_s, 0.5)), 1.1 * std::sqrt(metadata.x_min));
  std::vector<double> edges;
  for (int k = steps; k >= -1; --k) edges.push_back(std::pow(lowest, (k + 0.5) / (steps + 0.5)));
  Panel panel = histograms(curves, edges, threads);
  panel.x.log = panel.y.log = true;
  // Each luminosity but that of the leptons vanishes at the full energy.
  panel.y.min = 1e-7 / sqrt_s;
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
                          {{plus, minus}},
                          std::nullopt});
    }
  }
  Panel panel = spectrum_panel(curves, 0, threads);
  panel.title = "Luminosities, without ISR";
  return panel;
}

}  // namespace beamgrid::plot
