// The text of a card that was made in code, laid out for a person to read and edit.
#include <fmt/format.h>

#include <map>

#include "formats/card/card_writer.hpp"
#include "formats/card/parts.hpp"
#include "formats/card/toml_text.hpp"

namespace beamgrid::card {
namespace {

std::string beams_text(const Card& card) {
  std::string text =
      fmt::format("\n[beams]\nlepton = \"{}\"\n", word_for(card.lepton, lepton_words));
  if (card.energy.plus != card.energy.minus) {
    text += fmt::format("energy = [{}, {}]  # GeV: [plus, minus]\n", card.energy.plus,
                        card.energy.minus);
  } else if (card.energy.plus > 0) {
    text += fmt::format("energy = {}  # GeV a beam\n", card.energy.plus);
  }
  if (card.polarisation.plus != 0 || card.polarisation.minus != 0) {
    text += fmt::format("polarisation = {{ minus = {}, plus = {} }}\n", card.polarisation.minus,
                        card.polarisation.plus);
  }
  if (card.spread.plus.none() && card.spread.minus.none()) return text;
  return text + fmt::format("spread = [{}, {}]  # relative: [plus, minus]\n",
                            spread_text(card.spread.plus), spread_text(card.spread.minus));
}

std::string profile_text(const ProfileCard& profile, const std::string& name) {
  std::string text = fmt::format("\n[profile.{}]\n", name);
  if (profile.photon) text += "particle = \"photon\"\n";
  text +=
      profile.kappa == -2.0 / 3 ? "kappa = \"-2/3\"\n" : fmt::format("kappa = {}\n", profile.kappa);
  if (!profile.f.empty()) text += fmt::format("f = {}\n", toml_string(profile.f));
  if (!profile.spline) return text;
  const SplineCard& spline = *profile.spline;
  return text + fmt::format(
                    "spline.variable = \"{}\"\nspline.degree = {}\nspline.knots = {}\n"
                    "spline.coefficients = {}\n",
                    spline.variable == SplineVariable::cbrt_y ? "y^(1/3)" : "(1-y)^(1/3)",
                    spline.degree, toml_numbers(spline.knots), toml_numbers(spline.coefficients));
}

/// Names each distinct profile as it comes: plus_1, minus_1, photon_plus_1, ...
class ProfileNames {
 public:
  std::string name(const ProfileCard& profile, const char* beam) {
    if (profile.delta) return "delta";
    for (const auto& [known, known_name] : named_) {
      if (same_profile(known, profile)) return known_name;
    }
    const std::string stem = fmt::format("{}{}", profile.photon ? "photon_" : "", beam);
    named_.emplace_back(profile, fmt::format("{}_{}", stem, ++counts_[stem]));
    definitions_ += profile_text(profile, named_.back().second);
    return named_.back().second;
  }

  const std::string& definitions() const { return definitions_; }

 private:
  std::vector<std::pair<ProfileCard, std::string>> named_;
  std::map<std::string, int> counts_;
  std::string definitions_;
};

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

std::string spread_text(const Spread& spread) {
  if (spread.factor.empty()) return toml_number(spread.sigma);
  return fmt::format("{{ factor = {}, density = {} }}", toml_numbers(spread.factor),
                     toml_numbers(spread.density));
}

std::string components_text(const Card& card) {
  std::string text = "\n# Each component is weight * plus(y+) * minus(y-).";
  ProfileNames names;
  for (const ComponentCard& component : card.components) {
    const std::string plus = names.name(component.profile.plus, "plus");
    const std::string minus = names.name(component.profile.minus, "minus");
    text += fmt::format("\n[[component]]\nweight = {}\nplus = \"{}\"\nminus = \"{}\"\n",
                        component.weight, plus, minus);
  }
  if (names.definitions().empty()) return text;
  return text + "\n# Each profile is (1-y)^kappa * f(y) * exp(spline), scaled to unit integral." +
         names.definitions();
}

}  // namespace beamgrid::card

namespace beamgrid {

// card_text() adds what is left out here, as it would to a user's text.
Card with_layout(Card card, const Provenance& provenance, const std::string& isr_table) {
  std::string text = fmt::format("name = {}\ndescription = {}\n", card::toml_string(card.name),
                                 card::toml_string(card.description));
  if (!card.note.empty()) text += fmt::format("note = {}\n", card::toml_string(card.note));
  if (!card.citations.empty()) {
    text += fmt::format("citations = {}\n", card::toml_strings(card.citations));
  }
  card.layout = text + card::provenance_text(provenance) + card::beams_text(card) + "\n" +
                (isr_table.empty() ? "[isr]\nmodel = \"ll\"\n" : isr_table) +
                card::components_text(card);
  return card;
}

}  // namespace beamgrid
