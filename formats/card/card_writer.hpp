// The text of a fitted card, laid out for a person to read and edit.
#pragma once

#include <string>
#include <utility>
#include <variant>
#include <vector>

#include "formats/card/card.hpp"

namespace beamgrid {

/// The entries of [provenance].
using Provenance = std::vector<
    std::pair<std::string, std::variant<std::string, double, std::vector<std::string>>>>;

/// Writes the names, beams and components of `card`, with seven digits for weights and spreads.
/// Each distinct profile stands once, under a name. ISR and nodes are left at their defaults.
std::string card_text(const Card& card, const Provenance& provenance);

}  // namespace beamgrid
