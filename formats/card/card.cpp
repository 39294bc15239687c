#include "formats/card/card.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "beamgrid/error.hpp"
#include "formats/card/keys.hpp"
#include "formats/text/safe_text.hpp"
#include "formats/text/spell.hpp"

namespace beamgrid {
namespace {

constexpr std::size_t longest_name = 200;

// Refuses keys that belong in another section or file, where "did you mean" would mislead.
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
    if (section.empty() && !key.empty() && !card::key_names(key).empty())
      refuse_misplaced_keys(entry, key);
    for (const card::Key& known : card::all_keys()) {
      if (known.name != key || known.section.empty() || known.section == section) continue;
      entry.refuse(
          fmt::format("unknown key here: it belongs under [{0}], as {0}.{1}", known.section, key));
    }
  }
}

// Cross sections are taken at μ = √s, so the default range of μ grows tenfold until it holds √s.
void cover_sqrt_s(Card& card) {
  double s = 4 * card.energy.plus * card.energy.minus;
  const PerBeam<Spread> spread = scaled_spreads(card);
  if (card.fold_spread) s *= folding_factor(spread.plus) * folding_factor(spread.minus);
  while (card.nodes.mu2_max < std::min(s, card::largest_mu * card::largest_mu / 2))
    card.nodes.mu2_max *= 100;
}

// The nodes are set by a tolerance, or by a preset, or by the lists x and mu2.
void read_nodes(const card::Section& nodes, Card& card) {
  if (nodes.find("x") || nodes.find("mu2")) {
    nodes.forbid({"tolerance", "preset", "x_min", "mu"}, "can't stand beside the lists x and mu2");
    for (const char* list : {"x", "mu2"}) nodes.required(list);
  } else {
    nodes.forbid({"degree"}, "needs the lists x and mu2");
  }
  if (nodes.find("preset")) {
    nodes.forbid({"tolerance"}, "can't stand beside a preset, which fixes the nodes");
    card.nodes = {};  // A preset's range of μ does not follow √s.
  }
  read_keys(nodes, "nodes", card);
}

// The conditions that involve more than one section.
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

Card with_default_nodes(Card card) {
  card.nodes = {};
  cover_sqrt_s(card);
  return card;
}

Card parse_card(const std::string& text, const std::string& source) {
  const toml::table root = card::parse_toml(text, source);
  if (root.empty()) throw FileError(fmt::format("{}: the card is empty", source));
  refuse_misplaced_keys(card::Entry(root, source, ""), "");
  std::vector<std::string> known = card::key_names("");
  known.insert(known.end(), {"provenance", "beams", "isr", "profile", "component", "nodes"});
  const card::Section top = card::Entry(root, source, "").section(known);
  Card card;
  card.layout = text;
  card.source = source;
  top.required("name");
  read_keys(top, "", card);
  for (const char* name : {"beams", "isr"}) {
    if (const auto entry = top.find(name))
      read_keys(entry->section(card::key_names(name)), name, card);
  }
  cover_sqrt_s(card);
  if (const auto nodes = top.find("nodes"))
    read_nodes(nodes->section(card::key_names("nodes")), card);
  card.components = read_components(top);
  check_whole(top, card);
  return card;
}

}  // namespace beamgrid
