// The changes that a user asks for when a card is built.
#pragma once

#include <string>
#include <vector>

#include "formats/card/card.hpp"

namespace beamgrid {

/// The card of `text`, changed by the `settings`, each "KEY=VALUE" with a dotted key. A value needs
/// no quotes, and an empty one removes its key. It warns of each key that a change of
/// the ISR model or the lepton removes. Throws ArgumentError or FileError.
Card with_settings(const std::string& text, const std::string& source,
                   const std::vector<std::string>& settings);

/// The same changes to the text of a machine file, which must be valid TOML.
std::string text_with_settings(std::string text, const std::vector<std::string>& settings);

Card with_tolerance(Card card, double tolerance);

/// For a card that has a spread. Throws ArgumentError if it can't be folded.
Card with_folded_spread(Card card);

}  // namespace beamgrid
