#include "formats/card/card.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "beamgrid/error.hpp"
#include "formats/card/parts.hpp"
#include "formats/text/safe_text.hpp"
#include "formats/text/spell.hpp"

namespace beamgrid {
namespace {

constexpr std::size_t most_citations = 100;
constexpr std::size_t longest_name = 200;

// Keys that are right elsewhere, for which the nearest key here would be bad advice.
void refuse_misplaced_keys(const card::Entry& table, const std::string& section) {
  for (const auto& [key, entry] : table.members()) {
    if (key == "crab_crossing") {
      entry.refuse(
          fmt::format("this belongs in a machine file, from which {} makes a card with its effect "
                      "on beamstrahlung",
                      spell::job("simulate")));
    }
    if (key == "machine") {
      entry.refuse(fmt::format("this is a machine file, and not a card: {} makes its card",
                               spell::job("simulate")));
    }
    for (const auto& [home, keys] :
         {std::pair("beams", card::beams_keys()), std::pair("isr", card::isr_keys()),
          std::pair("nodes", card::nodes_keys())}) {
      if (section.empty() && key == home) refuse_misplaced_keys(entry, key);
      if (section == home || std::ranges::count(keys, key) == 0) continue;
      entry.refuse(fmt::format("unknown key here: it belongs under [{0}], as {0}.{1}", home, key));
    }
  }
}

// What the parts of a card ask of each other.
void check_whole(const card::Section& top, const Card& card) {
  const auto any_profile = [&card](const auto& holds) {
    return std::ranges::any_of(card.components, [&](const ComponentCard& component) {
      return holds(component.profile.plus) || holds(component.profile.minus);
    });
  };
  if (card.energy.plus == 0 && any_profile([](const ProfileCard& p) { return !p.delta; })) {
    top.find("beams")
        .value_or(top.required("component"))
        .refuse("a card with beamstrahlung needs `energy` under [beams], in GeV a beam");
  }
  if (card.isr.resolved_photons && card.lepton != pdg::electron &&
      any_profile([](const ProfileCard& p) { return p.photon; })) {
    top.required("isr").refuse(
        "resolved_photons = true needs electron beams: a photon's evolution starts at the "
        "electron's mass");
  }
  if (card.isr.helicity && any_profile([](const ProfileCard& p) { return p.photon; })) {
    top.required("isr").refuse(
        "helicity = true can't be served for beam photons: the card does not tell how a "
        "beamstrahlung photon is polarised. Remove the components with particle = \"photon\"");
  }
}

}  // namespace

std::optional<std::string> name_problem(const std::string& name) {
  std::size_t characters = 0;
  for (std::string_view rest = name; !rest.empty(); ++characters) {
    rest.remove_prefix(std::max<std::size_t>(utf8_length(rest), 1));
  }
  if (characters >= 1 && characters <= longest_name) return std::nullopt;
  return fmt::format("must have from 1 to {} characters, and has {}", longest_name, characters);
}

Card parse_card(const std::string& text, const std::string& source) {
  const toml::table root = card::parse_toml(text, source);
  if (root.empty()) throw FileError(fmt::format("{}: the card is empty", source));
  refuse_misplaced_keys(card::Entry(root, source, ""), "");
  const card::Section top = card::Entry(root, source, "")
                                .section({"name", "description", "note", "citations", "provenance",
                                          "beams", "isr", "profile", "component", "nodes"});
  Card card;
  card.layout = text;
  card.source = source;
  const card::Entry name = top.required("name");
  card.name = name.text();
  if (const auto problem = name_problem(card.name)) name.refuse(*problem);
  if (const auto description = top.find("description")) card.description = description->text();
  if (const auto note = top.find("note")) card.note = note->text();
  if (const auto citations = top.find("citations")) {
    for (const card::Entry& item : citations->items(most_citations)) {
      card.citations.push_back(item.text());
    }
  }
  if (const auto beams = top.find("beams")) read_beams(*beams, card);
  if (const auto isr = top.find("isr")) card.isr = read_isr(*isr);
  card.nodes = read_nodes(top, card);
  card.components = read_components(top);
  check_whole(top, card);
  return card;
}

}  // namespace beamgrid
