// A card as text.
#pragma once

#include <string>
#include <utility>
#include <variant>
#include <vector>

#include "formats/card/card.hpp"

namespace beamgrid {

/// The text that reads back as this card. It is the card's layout, edited where the card has been
/// changed since, so comments and spellings stay. Throws FileError if a value is out of range.
std::string card_text(const Card& card);

/// The entries of [provenance].
using Provenance = std::vector<
    std::pair<std::string, std::variant<std::string, double, std::vector<std::string>>>>;

/// Gives a card that was made in code a layout, in which each distinct profile stands once, under a
/// name. `isr_table` is [isr] as a user has spelt it.
Card with_layout(Card card, const Provenance& provenance, const std::string& isr_table = "");

}  // namespace beamgrid
