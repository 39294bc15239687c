// The table of a card's keys. Reading, checking, writing, `--set` and the comparison of two cards
// all follow from it. Only [[component]] and [profile.NAME], which repeat, are read apart.
#pragma once

#include <functional>

#include "formats/card/card.hpp"
#include "formats/card/section.hpp"
#include "formats/card/words.hpp"

namespace beamgrid::card {

/// GeV: the end of the widest range of μ.
inline constexpr double largest_mu = 1e12;

/// A value as TOML, or nothing for a key that the card's text must not have.
using ValueText = std::optional<std::string>;

struct Key {
  /// What `--set` may assume of the value.
  enum class Shape { other, text, per_beam };

  /// "beams", "isr", "nodes", or "" for the top level.
  std::string section;
  std::string name;
  /// Checks a value and stores it. The keys of earlier rows have been read.
  std::function<void(const Entry&, Card&)> read;
  std::function<ValueText(const Card&)> write;
  Shape shape = Shape::other;
  /// The ISR model that the key belongs to. Two models may each have a row for one name.
  std::optional<IsrModel> model{};
};

const std::vector<Key>& all_keys();
/// The first row of a key, or null.
const Key* find_key(std::string_view section, std::string_view name);
/// Each name once, in the table's order. Empty for anything but a section.
std::vector<std::string> key_names(std::string_view section);
/// The value that `card` has for a key, defaults included.
ValueText value_text(const Card& card, std::string_view section, std::string_view name);

/// Stores in `card` the keys of `section` that `table` has.
void read_keys(const Section& table, std::string_view section, Card& card);
IsrCard read_isr(const Entry& isr);
/// Reads `component` and `profile` of the card's top level.
std::vector<ComponentCard> read_components(const Section& top);

/// Why the spread of a card's beams can't be folded, or nothing.
std::optional<std::string> folding_problem(const Card& card);

std::string spread_text(const Spread& spread);
/// Every [[component]], and the profiles that they name.
std::string components_text(const Card& card);

}  // namespace beamgrid::card
