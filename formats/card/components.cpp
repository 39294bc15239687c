// Reads and writes [[component]] and [profile.NAME].
#include <fmt/format.h>

#include <map>

#include "beamgrid/error.hpp"
#include "formats/card/expression.hpp"
#include "formats/card/keys.hpp"
#include "formats/card/toml_text.hpp"
#include "libgrid/internal/text.hpp"

namespace beamgrid::card {
namespace {

constexpr std::size_t most_components = 10000;
constexpr double largest_kappa = 50;

constexpr Words<SplineVariable, 2> spline_variable_words{
    {{"(1-y)^(1/3)", SplineVariable::cbrt_omy}, {"y^(1/3)", SplineVariable::cbrt_y}}};

using NamedProfiles = std::map<std::string, ProfileCard>;

SplineCard read_spline(const Entry& entry) {
  constexpr std::size_t most_knots = 1000;
  constexpr int highest_degree = 9;
  const Section section = entry.section({"variable", "degree", "knots", "coefficients"});
  SplineCard spline;
  if (const auto variable = section.find("variable")) {
    spline.variable = variable->choice(spline_variable_words);
  }
  if (const auto degree = section.find("degree")) {
    spline.degree = degree->integer(1, highest_degree);
  }
  const Entry knots = section.required("knots");
  spline.knots = knots.rising_numbers(most_knots);
  if (spline.knots.front() != 0 || spline.knots.back() != 1) knots.refuse("must run from 0 to 1");
  for (std::size_t i = 1; i < spline.knots.size(); ++i) {
    if (spline.knots[i] - spline.knots[i - 1] < 1e-6) knots.refuse("must be 1e-6 or more apart");
  }
  const Entry coefficients = section.required("coefficients");
  spline.coefficients = coefficients.numbers(most_knots + highest_degree);
  const std::size_t needed = spline.knots.size() + spline.degree - 1;
  if (spline.coefficients.size() != needed) {
    coefficients.refuse(fmt::format("has {} numbers, and {} knots at degree {} need {}",
                                    spline.coefficients.size(), spline.knots.size(), spline.degree,
                                    needed));
  }
  return spline;
}

ProfileCard read_profile(const Entry& entry) {
  const Section section = entry.section({"kappa", "f", "spline", "particle"});
  ProfileCard profile;
  profile.delta = false;
  profile.place = entry.place();
  if (const auto particle = section.find("particle")) {
    profile.photon = particle->choice<bool>({{"lepton", false}, {"photon", true}});
  }

  const Entry kappa = section.required("kappa");
  profile.kappa = kappa.number();
  if (profile.kappa <= -1) {
    kappa.refuse(fmt::format("is {}, and must be above -1: otherwise (1-y)^kappa has no integral",
                             profile.kappa));
  }
  kappa.within(-1, largest_kappa);

  if (const auto spline = section.find("spline")) profile.spline = read_spline(*spline);
  if (profile.spline && !section.find("f")) return profile;
  const Entry f = section.required("f");
  profile.f = f.node().is_number() ? fmt::format("{}", f.number()) : f.text();
  try {
    const Expression checked(profile.f, {"y", "omy"});
  } catch (const ArgumentError& error) {
    f.refuse(error.cause());
  }
  return profile;
}

ProfileCard read_profile_or_name(const Entry& entry, const NamedProfiles& named) {
  if (entry.node().is_table()) return read_profile(entry);
  if (!entry.node().is_string()) {
    entry.refuse("must be \"delta\", the name of a profile, or { kappa = ..., f = \"...\" }");
  }
  const auto found = named.find(entry.text());
  if (found != named.end()) return found->second;
  std::vector<std::string> names;
  for (const auto& [name, profile] : named) names.push_back(name);
  entry.refuse(fmt::format("there is no profile \"{}\". Did you mean \"{}\"?", entry.text(),
                           nearest_word(entry.text(), names)));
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
                    word_for(spline.variable, spline_variable_words), spline.degree,
                    toml_numbers(spline.knots), toml_numbers(spline.coefficients));
}

}  // namespace

std::vector<ComponentCard> read_components(const Section& top) {
  NamedProfiles named{{"delta", ProfileCard()}};
  if (const auto profiles = top.find("profile")) {
    for (const auto& [name, entry] : profiles->members()) {
      if (!named.emplace(name, read_profile(entry)).second) entry.refuse("this name is taken");
    }
  }

  std::vector<ComponentCard> components;
  if (const auto list = top.find("component")) {
    if (!list->node().is_array()) list->refuse("write [[component]], with two brackets");
    for (const Entry& item : list->items(most_components)) {
      const Section section = item.renamed(fmt::format("component {}", components.size()))
                                  .section({"weight", "plus", "minus"});
      ComponentCard& component = components.emplace_back();
      if (const auto weight = section.find("weight")) component.weight = weight->within(0, 1e100);
      component.profile = {read_profile_or_name(section.required("plus"), named),
                           read_profile_or_name(section.required("minus"), named)};
    }
  }
  if (components.empty()) components.emplace_back();
  return components;
}

std::string components_text(const Card& card) {
  // Each distinct profile is named and defined where it first occurs: plus_1, photon_minus_1, ...
  std::vector<std::pair<ProfileCard, std::string>> named;
  std::map<std::string, int> counts;
  std::string definitions;
  const auto name_of = [&](const ProfileCard& profile, const char* beam) -> std::string {
    if (profile.delta) return "delta";
    for (const auto& [known, name] : named) {
      if (same_profile(known, profile)) return name;
    }
    const std::string stem = fmt::format("{}{}", profile.photon ? "photon_" : "", beam);
    named.emplace_back(profile, fmt::format("{}_{}", stem, ++counts[stem]));
    definitions += profile_text(profile, named.back().second);
    return named.back().second;
  };
  std::string text = "\n# Each component is weight * plus(y+) * minus(y-).";
  for (const ComponentCard& component : card.components) {
    const std::string plus = name_of(component.profile.plus, "plus");
    text += fmt::format("\n[[component]]\nweight = {}\nplus = \"{}\"\nminus = \"{}\"\n",
                        component.weight, plus, name_of(component.profile.minus, "minus"));
  }
  if (definitions.empty()) return text;
  return text + "\n# Each profile is (1-y)^kappa * f(y) * exp(spline), scaled to unit integral." +
         definitions;
}

}  // namespace beamgrid::card
