// The readers and writers of a card's parts.
#pragma once

#include "formats/card/card.hpp"
#include "formats/card/section.hpp"
#include "formats/card/words.hpp"

namespace beamgrid::card {

std::vector<std::string> beams_keys();
std::vector<std::string> isr_keys();
std::vector<std::string> nodes_keys();

void read_beams(const Entry& beams, Card& card);
/// Why the spread of a card's beams can't be folded, or nothing.
std::optional<std::string> folding_problem(const Card& card);
IsrCard read_isr(const Entry& isr);
/// Reads `component` and `profile` of the card's top level.
std::vector<ComponentCard> read_components(const Section& top);
/// Reads `nodes` of the top level, if it is there. The default range of μ follows `card`'s beams.
NodesCard read_nodes(const Section& top, const Card& card);

std::string spread_text(const Spread& spread);
/// Every [[component]], and the profiles that they name.
std::string components_text(const Card& card);

}  // namespace beamgrid::card
