#include "tools/physics/luminosity/key_figures.hpp"

#include <algorithm>
#include <cmath>

#include "formats/card/open_card.hpp"
#include "libgrid/internal/grid_data.hpp"
#include "tools/physics/luminosity/collision.hpp"
#include "tools/physics/luminosity/energy_spectrum.hpp"

namespace beamgrid::luminosity {

KeyFigures key_figures(const Grid& grid) {
  const Metadata& metadata = grid.metadata();
  KeyFigures figures;
  figures.sqrt_s = nominal_sqrt_s(metadata);

  // √s goes as the root of each energy. Only its card still tells a folded grid's spread.
  const PerBeam<Spread> spread =
      metadata.folded ? scaled_spreads(card_of(metadata)) : metadata.spread;
  figures.spread = BeamSpread{spread, metadata.spread_correlation}.of_sqrt_s();

  if (std::any_of(metadata.components.begin(), metadata.components.end(), of_two_leptons)) {
    figures.leptons = {std::clamp(EnergySpectrum(grid).share_above(0.99), 0.0, 1.0),
                       mean_loss(grid)};
  }
  return figures;
}

}  // namespace beamgrid::luminosity
