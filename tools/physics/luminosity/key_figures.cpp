#include "tools/physics/luminosity/key_figures.hpp"

#include <algorithm>
#include <cmath>

#include "beamgrid/sampling.hpp"
#include "formats/card/open_card.hpp"
#include "libgrid/internal/access.hpp"
#include "libgrid/internal/curve.hpp"
#include "libgrid/internal/gauss.hpp"
#include "tools/physics/luminosity/collision.hpp"
#include "tools/physics/luminosity/mass_spectrum.hpp"

namespace beamgrid::luminosity {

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
    // The profiles of a folded grid hold the spread too, and a shift of its mean is no loss.
    const double centre = mean_factor(card_of(beams).spread[beam]);
    loss[beam] = 1 - (1 - loss[beam]) * raised_by_folding(beams, beam) / centre;
    if (std::fabs(loss[beam]) < 10 * beams.accuracy) loss[beam] = 0;
  }
  return loss;
}

KeyFigures key_figures(const Grid& grid) {
  const Metadata& metadata = grid.metadata();
  KeyFigures figures;
  figures.sqrt_s = nominal_sqrt_s(metadata);

  // A folded grid keeps its spread only in its card.
  const PerBeam<Spread> spread =
      metadata.folded ? scaled_spreads(card_of(metadata)) : metadata.spread;
  figures.spread = BeamSpread{spread, metadata.spread_correlation}.of_sqrt_s();

  if (std::any_of(metadata.components.begin(), metadata.components.end(), of_two_leptons)) {
    const Estimate top =
        spectrum_in_z(grid, {{own_lepton, own_lepton}}, {}, 0.99, spread_of(metadata))
            .between(1, 0.99, HUGE_VAL);
    figures.leptons = {std::clamp(top.value / weight_sum(metadata), 0.0, 1.0), mean_loss(grid)};
  }
  return figures;
}

}  // namespace beamgrid::luminosity
