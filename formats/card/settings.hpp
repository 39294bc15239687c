// The changes that a user asks for when a card is built.
#pragma once

#include <string>
#include <vector>

#include "formats/card/card.hpp"

namespace beamgrid {

struct ChangedCard {
  Card card;
  /// What followed from the changes, and what they may not have meant.
  std::vector<std::string> warnings;
};

/// The card that `text` is after the `settings`, each "KEY=VALUE" with a dotted key. A value needs
/// no quotes, and an empty one removes its key. Throws ArgumentError or FileError.
ChangedCard with_settings(const std::string& text, const std::string& source,
                          const std::vector<std::string>& settings);

Card with_tolerance(Card card, double tolerance);

/// For a card that has a spread. Throws ArgumentError if it can't be folded.
Card with_folded_spread(Card card);

}  // namespace beamgrid
