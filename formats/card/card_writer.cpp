// A card is written by reading its layout again, and editing each key whose value has changed.
#include "formats/card/card_writer.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "formats/card/keys.hpp"
#include "formats/card/toml_text.hpp"

namespace beamgrid::card {
namespace {

/// `stated` is what the text says now.
void edit_section(std::string& text, const std::string& section, const Card& stated,
                  const Card& card) {
  std::vector<std::string> changed = key_names(section);
  std::erase_if(changed, [&](const std::string& name) {
    return value_text(stated, section, name) == value_text(card, section, name);
  });
  // Fixed nodes may come from a preset, which stands for all the other keys.
  if (section == "nodes" && !changed.empty() && !stated.nodes.adaptive()) {
    text = with_value(text, {section, "preset"}, std::nullopt);
    changed = key_names(section);
  }
  for (const std::string& name : changed) {
    text = with_value(text, section.empty() ? KeyPath{name} : KeyPath{section, name},
                      value_text(card, section, name));
  }
}

void edit_components(std::string& text, const Card& stated, const Card& card) {
  const auto same_profiles = [](const ComponentCard& a, const ComponentCard& b) {
    return same_profile(a.profile.plus, b.profile.plus) &&
           same_profile(a.profile.minus, b.profile.minus);
  };
  // ISR alone is one component, which the text need not have.
  const bool in_place =
      std::ranges::equal(stated.components, card.components, same_profiles) &&
      (card.components.size() > 1 || card.components[0].weight == stated.components[0].weight);
  if (!in_place) {
    for (const char* key : {"component", "profile"}) text = with_value(text, {key}, std::nullopt);
    text += "\n" + components_text(card);
    return;
  }
  for (std::size_t n = 0; n < card.components.size(); ++n) {
    const double weight = card.components[n].weight;
    if (weight == stated.components[n].weight) continue;
    text = with_value(text, {"component", std::to_string(n), "weight"}, toml_number(weight));
  }
}

/// Reads `text`, and edits it where it differs from `card`.
std::string edited(std::string text, const Card& card) {
  const Card stated = parse_card(text, card.source);
  for (const char* section : {"", "beams", "isr", "nodes"})
    edit_section(text, section, stated, card);
  edit_components(text, stated, card);
  return text;
}

std::string key_line(const Card& card, std::string_view section, const std::string& name) {
  const ValueText value = value_text(card, section, name);
  return value ? fmt::format("{} = {}\n", name, *value) : "";
}

/// The keys that a person will want to edit, with comments. card_text() adds any others.
std::string beams_text(const Card& card) {
  std::string text = "\n[beams]\n" + key_line(card, "beams", "lepton");
  if (card.energy.plus != card.energy.minus) {
    text += fmt::format("energy = [{}, {}]  # GeV: [plus, minus]\n", card.energy.plus,
                        card.energy.minus);
  } else if (card.energy.plus > 0) {
    text += fmt::format("energy = {}  # GeV a beam\n", card.energy.plus);
  }
  if (card.polarisation.plus != 0 || card.polarisation.minus != 0) {
    text += key_line(card, "beams", "polarisation");
  }
  if (card.spread.plus.none() && card.spread.minus.none()) return text;
  return text + fmt::format("spread = [{}, {}]  # relative: [plus, minus]\n",
                            spread_text(card.spread.plus), spread_text(card.spread.minus));
}

std::string provenance_text(const Provenance& provenance) {
  std::string text = provenance.empty() ? "" : "\n[provenance]\n";
  for (const auto& [key, value] : provenance) {
    text += key + " = ";
    if (const auto* word = std::get_if<std::string>(&value)) text += toml_string(*word);
    if (const auto* number = std::get_if<double>(&value)) text += fmt::format("{}", *number);
    if (const auto* list = std::get_if<std::vector<std::string>>(&value))
      text += toml_strings(*list);
    text += '\n';
  }
  return text;
}

}  // namespace
}  // namespace beamgrid::card

namespace beamgrid {

Card with_layout(Card card, const Provenance& provenance, const std::string& isr_table) {
  std::string text;
  for (const std::string& name : card::key_names("")) text += card::key_line(card, "", name);
  card.layout = text + card::provenance_text(provenance) + card::beams_text(card) + "\n" +
                (isr_table.empty() ? "[isr]\nmodel = \"ll\"\n" : isr_table) +
                card::components_text(card);
  return card;
}

std::string card_text(const Card& card) {
  const std::string layout = card.layout.empty() ? with_layout(card, {}).layout : card.layout;
  const std::string text = card::edited(layout, card);
  // A second pass refuses values that no card may have. It also writes out a key whose default
  // has moved with another key, as the range of μ does with the energy.
  return text == layout ? text : card::edited(text, card);
}

}  // namespace beamgrid
