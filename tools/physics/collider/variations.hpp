// The variations of a card, which show how sensitive a result is to the beams and to the ISR.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "beamgrid/grid.hpp"
#include "formats/card/card.hpp"

namespace beamgrid {

struct VariationSizes {
  /// μ is multiplied and divided by this.
  double scale = 2;
  /// The card's scales are multiplied by 1 plus and 1 minus these.
  double spread = 0.05;
  double loss = 0.1;
  double emission = 0.1;
};

/// A grid to be used in place of another, perhaps at a multiple of the scale.
struct Variation {
  /// As "loss_up".
  std::string name;
  /// What differs, in words.
  std::string change;
  Grid grid;
  double mu_factor = 1;
};

struct VariedCard {
  std::string name;
  std::string change;
  Card card;
};

/// The variations that affect this card: of the ISR's scheme and order, and of spread_scale,
/// loss_scale and emission_scale, each up and down.
std::vector<VariedCard> varied_cards(const Card& card, const VariationSizes& sizes);

/// The radiator in place of the model "ll", or nothing for any other model. It is no variation of
/// events, since it needs another scale.
std::optional<VariedCard> with_radiator(const Card& card);

/// μ multiplied and divided by the size's factor, if the grid has ISR and a free scale.
std::vector<Variation> varied_scales(const Grid& grid, const VariationSizes& sizes);

}  // namespace beamgrid
