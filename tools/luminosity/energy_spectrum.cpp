#include "tools/luminosity/energy_spectrum.hpp"

#include <algorithm>
#include <cmath>

#include "libgrid/internal/access.hpp"
#include "libgrid/internal/curve.hpp"
#include "libgrid/internal/gauss.hpp"
#include "tools/luminosity/collision.hpp"
#include "tools/luminosity/product.hpp"
#include "tools/luminosity/smearing.hpp"

namespace beamgrid::luminosity {
namespace {

bool of_two_leptons(const Component& component) {
  return component.particle.plus != pdg::photon && component.particle.minus != pdg::photon;
}

// Σ w_n over the components in which two leptons collide, to which shares are relative. A photon
// collider has no such component, and takes the sum over all.
double lepton_weight(const Metadata& grid) {
  double leptons = 0;
  double all = 0;
  for (const Component& component : grid.components) {
    all += component.weight;
    if (of_two_leptons(component)) leptons += component.weight;
  }
  return leptons > 0 ? leptons : all;
}

// Tabulates a function of λ = 2 ln z and smears it with the grid's energy spread. The function must
// be smooth from `low` to `high`, and is 0 below.
Piecewise smeared(const Metadata& grid, const std::function<double(double)>& function, double low,
                  double high) {
  const std::vector<SpreadKernel> kernels = kernels_of(spread_of(grid));
  const double top = high + folding_shift(grid) + std::max(0.0, reach(kernels));
  const Piecewise bare(
      [&](double lambda, std::span<Estimate> value) {
        value[0] = {function(lambda), 0};
      },
      partition({-8, -4, -2, -1, -0.1, -0.01, 0.01}, low, top),
      {.tolerance = 1e-12, .most_splits = 50});
  return smear(bare, kernels);
}

}  // namespace

EnergySpectrum::EnergySpectrum(const Grid& grid, std::optional<Scale> isr_scale,
                               PerBeam<int> partons)
    : grid_(grid.metadata()),
      luminosity_(
          tabulate_luminosity({grid, partons, isr_scale ? Losses::all : Losses::beams_alone},
                              isr_scale.value_or(Scale::from_mu2(grid_.mu2_min)), 0)),
      step_(smeared(
          grid_, [](double) { return 1.0; }, 0, 1 - std::log(grid_.x_min))) {}

double EnergySpectrum::integral(const Piecewise& function, double lambda_s) const {
  const std::vector<Integral> terms =
      integrate(luminosity_, function, lambda_s + folding_shift(grid_));
  double sum = 0;
  for (std::size_t n = 0; n < grid_.components.size(); ++n) sum += terms[n].sum.value;
  return sum / lepton_weight(grid_);
}

// The share above z is the integral of the luminosity against θ(τ - z²). Moving s by 1/z² in its
// place lets one smeared step function, at λ = 0, serve every z.
double EnergySpectrum::share_above(double z) const {
  return integral(step_, -std::log(std::max(z * z, grid_.x_min)));
}

std::vector<double> EnergySpectrum::binned(const std::vector<double>& edges) const {
  std::vector<double> means;
  double above = edges.empty() ? 0 : share_above(edges.front());
  for (std::size_t k = 1; k < edges.size(); ++k) {
    const double next = share_above(edges[k]);
    means.push_back((above - next) / (edges[k] - edges[k - 1]));
    above = next;
  }
  return means;
}

// The moments are those of z - 1, so that a narrow spectrum loses no digits.
EnergySpectrum::Moments EnergySpectrum::moments() const {
  const auto moment = [&](int k) {
    const auto power = [k](double lambda) { return std::pow(std::expm1(lambda / 2), k); };
    return integral(smeared(grid_, power, std::log(grid_.x_min), 0), 0);
  };
  const double total = moment(0);
  const double shift = moment(1) / total;
  return {1 + shift, std::sqrt(std::max(0.0, moment(2) / total - shift * shift))};
}

PerBeam<double> mean_loss(const Grid& grid) {
  const GridData& data = detail::Access::data(grid);
  PerBeam<double> loss;
  for (std::size_t n = 0; n < data.profiles.size(); ++n) {
    const Component& component = data.metadata.components[n];
    for (const Beam beam : both_beams) {
      if (!of_two_leptons(component) || !data.profiles[n][beam]) continue;
      const sampling::Curve b(data, data.profiles[n][beam], Scale::from_mu2(data.metadata.mu2_min));
      const auto lost = [&](double q) { return sampling::from_q(q).omx() * b.per_q(q); };
      const std::vector<double> segments = b.segments();
      for (std::size_t k = 1; k < segments.size(); ++k) {
        loss[beam] += component.weight * sampling::gauss<16>(lost, segments[k - 1], segments[k]);
      }
    }
  }
  const Metadata& beams = data.metadata;
  for (const Beam beam : both_beams) {
    loss[beam] /= lepton_weight(beams);
    if (beams.folded)
      loss[beam] = 1 - (1 - loss[beam]) * beams.energy[beam] / beams.nominal_energy[beam];
  }
  return loss;
}

}  // namespace beamgrid::luminosity
