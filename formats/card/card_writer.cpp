// A card is written by reading its layout again, and editing each key whose value has changed.
#include "formats/card/card_writer.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <optional>

#include "formats/card/parts.hpp"
#include "formats/card/toml_edit.hpp"
#include "formats/card/toml_text.hpp"

namespace beamgrid::card {
namespace {

/// The keys of one table with their values as TOML, defaults included. A key without a value must
/// not stand in the text.
using Values = std::vector<std::pair<std::string, std::optional<std::string>>>;

std::optional<std::string> only_if(bool applies, std::string value) {
  return applies ? std::optional(std::move(value)) : std::nullopt;
}

std::optional<std::string> given_number(const std::optional<double>& value) {
  return only_if(value.has_value(), toml_number(value.value_or(0)));
}

std::string one_or_both(const std::string& plus, const std::string& minus) {
  return plus == minus ? plus : fmt::format("[{}, {}]", plus, minus);
}

Values top_values(const Card& card) {
  return {{"name", toml_string(card.name)},
          {"description", toml_string(card.description)},
          {"note", only_if(!card.note.empty(), toml_string(card.note))},
          {"citations", only_if(!card.citations.empty(), toml_strings(card.citations))}};
}

Values beams_values(const Card& card) {
  return {{"lepton", toml_string(word_for(card.lepton, lepton_words))},
          {"energy",
           only_if(card.energy.plus != 0 || card.energy.minus != 0,
                   one_or_both(toml_number(card.energy.plus), toml_number(card.energy.minus)))},
          {"spread", one_or_both(spread_text(card.spread.plus), spread_text(card.spread.minus))},
          {"spread_correlation", toml_number(card.spread_correlation)},
          {"crossing_angle", toml_number(card.crossing_angle)},
          {"spread_scale", toml_number(card.scales.spread)},
          {"loss_scale", toml_number(card.scales.loss)},
          {"emission_scale", toml_number(card.scales.emission)},
          {"fold_spread", fmt::format("{}", card.fold_spread)},
          {"polarisation", fmt::format("{{ minus = {}, plus = {} }}", card.polarisation.minus,
                                       card.polarisation.plus)}};
}

Values isr_values(const Card& card) {
  // Names every member, so that a new one does not compile until it is written too.
  const auto& [model, alpha, mass, scheme, ll_order, dglap_order, factorisation, renormalisation,
               helicity, resolved_photons] = card.isr;
  const bool ll = model == IsrModel::ll;
  const bool dglap = model == IsrModel::dglap;
  return {
      {"model", toml_string(word_for(model, model_words))},
      {"alpha", given_number(alpha)},
      {"mass", given_number(mass)},
      {"order", only_if(ll || dglap, ll ? toml_number(ll_order)
                                        : toml_string(word_for(dglap_order, order_words)))},
      {"scheme", only_if(ll, toml_string(word_for(scheme, ll_scheme_words)))},
      {"factorisation", only_if(dglap, toml_string(word_for(factorisation, factorisation_words)))},
      {"renormalisation",
       only_if(dglap, toml_string(word_for(renormalisation, renormalisation_words)))},
      {"helicity", only_if(helicity, "true")},
      {"resolved_photons", only_if(resolved_photons, "true")}};
}

Values nodes_values(const Card& card) {
  const auto& [tolerance, x_min, mu2_min, mu2_max, x, mu2, degree] = card.nodes;
  const bool adaptive = card.nodes.adaptive();
  return {{"tolerance", adaptive ? given_number(tolerance) : std::nullopt},
          {"x_min", only_if(adaptive, toml_number(x_min))},
          {"mu", only_if(adaptive, toml_numbers({std::sqrt(mu2_min), std::sqrt(mu2_max)}))},
          {"x", only_if(!adaptive, toml_numbers(x))},
          {"mu2", only_if(!adaptive, toml_numbers(mu2))},
          {"degree", only_if(!adaptive, toml_number(degree))}};
}

void edit_table(std::string& text, const KeyPath& table, const Values& stated,
                const Values& wanted) {
  for (std::size_t k = 0; k < wanted.size(); ++k) {
    if (!stated.empty() && stated[k] == wanted[k]) continue;
    KeyPath path = table;
    path.push_back(wanted[k].first);
    text = with_value(text, path, wanted[k].second);
  }
}

void edit_nodes(std::string& text, const Card& stated, const Card& card) {
  Values before = nodes_values(stated);
  const Values after = nodes_values(card);
  if (before != after && !stated.nodes.adaptive()) {
    // A preset stands for all the other keys.
    text = with_value(text, {"nodes", "preset"}, std::nullopt);
    before.clear();
  }
  edit_table(text, {"nodes"}, before, after);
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

/// Reads `text`, and edits it where it does not say what `card` does.
std::string edited(std::string text, const Card& card) {
  const Card stated = parse_card(text, card.source);
  edit_table(text, {}, top_values(stated), top_values(card));
  edit_table(text, {"beams"}, beams_values(stated), beams_values(card));
  edit_table(text, {"isr"}, isr_values(stated), isr_values(card));
  edit_nodes(text, stated, card);
  edit_components(text, stated, card);
  return text;
}

}  // namespace
}  // namespace beamgrid::card

namespace beamgrid {

std::string card_text(const Card& card) {
  const std::string layout = card.layout.empty() ? with_layout(card, {}).layout : card.layout;
  const std::string text = card::edited(layout, card);
  // The second reading refuses what no card can say, and meets the defaults that follow other keys,
  // as the range of μ follows the energy.
  return text == layout ? text : card::edited(text, card);
}

}  // namespace beamgrid
