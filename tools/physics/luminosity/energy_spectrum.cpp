#include "tools/physics/luminosity/energy_spectrum.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "formats/card/open_card.hpp"
#include "libgrid/internal/access.hpp"
#include "libgrid/internal/curve.hpp"
#include "libgrid/internal/gauss.hpp"
#include "tools/physics/luminosity/collision.hpp"

namespace beamgrid::luminosity {

EnergySpectrum::EnergySpectrum(const Grid& grid, std::optional<Scale> isr_scale,
                               PerBeam<int> partons)
    : spectrum_(tabulate_luminosity({grid, partons, isr_scale ? Losses::all : Losses::beams_alone},
                                    isr_scale.value_or(Scale::from_mu2(0)), 0),
                spread_of(grid.metadata()), folding_shift(grid.metadata())),
      weight_sum_(weight_sum(grid.metadata())) {}

double EnergySpectrum::share_above(double z) const {
  return spectrum_.between(2 * std::log(z), HUGE_VAL) / weight_sum_;
}

std::vector<double> EnergySpectrum::binned(const std::vector<double>& edges) const {
  std::vector<double> means;
  for (std::size_t k = 1; k < edges.size(); ++k) {
    const double bin = spectrum_.between(2 * std::log(edges[k - 1]), 2 * std::log(edges[k]));
    means.push_back(bin / weight_sum_ / (edges[k] - edges[k - 1]));
  }
  return means;
}

// The moments are those of z - 1, so that a narrow spectrum loses no digits.
EnergySpectrum::Moments EnergySpectrum::moments() const {
  std::array<double, 3> sums{};
  spectrum_.for_nodes(-HUGE_VAL, HUGE_VAL, [&](double weight, double lambda) {
    const double offset = std::expm1(lambda / 2);
    sums = {sums[0] + weight, sums[1] + weight * offset, sums[2] + weight * offset * offset};
  });
  const double shift = sums[1] / sums[0];
  return {1 + shift, std::sqrt(std::max(0.0, sums[2] / sums[0] - shift * shift))};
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
    loss[beam] /= weight_sum(beams);
    if (!beams.folded) continue;
    // The profiles hold the spread too, whose centre is no loss.
    const double centre = mean_factor(card_of(beams).spread[beam]);
    loss[beam] = 1 - (1 - loss[beam]) * raised_by_folding(beams, beam) / centre;
    if (std::fabs(loss[beam]) < 10 * beams.accuracy) loss[beam] = 0;
  }
  return loss;
}

}  // namespace beamgrid::luminosity
