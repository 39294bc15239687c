#include "tools/jobs/diff/diff.hpp"

#include <fmt/format.h>

#include <cmath>

#include "formats/io/json.hpp"
#include "formats/text/safe_text.hpp"
#include "formats/text/spell.hpp"
#include "formats/text/warnings.hpp"
#include "libgrid/internal/access.hpp"

namespace beamgrid {
namespace {

constexpr std::size_t most_lines = 40;
constexpr std::size_t most_characters = 160;

std::string one_line(const std::string& text) {
  const std::u32string characters = printable_characters(text);
  if (characters.size() <= most_characters) return to_utf8(characters);
  return to_utf8(characters.substr(0, most_characters)) + "...";
}

template <class Item, class Spell>
std::string section(const std::string& title, const std::vector<Item>& items, Spell text_of) {
  std::string text = title + (items.empty() ? ": the same\n" : ":\n");
  for (std::size_t k = 0; k < std::min(items.size(), most_lines); ++k) {
    text += "  " + text_of(items[k]) + '\n';
  }
  if (items.size() <= most_lines) return text;
  return text + fmt::format("  ... and {} more, which {} lists\n", items.size() - most_lines,
                            spell::setting("json"));
}

std::string line_text(const ChangedLine& line) {
  return fmt::format("{} {:>3}  {}", line.added ? '+' : '-', line.number, one_line(line.text));
}

std::string field_text(const ChangedField& field) {
  const auto shown = [](const std::string& value) {
    return value.empty() ? "(none)" : one_line(value);
  };
  return fmt::format("{}: {} -> {}", field.key, shown(field.a), shown(field.b));
}

std::string change_text(const std::string& name, const std::string& kind, const Change& change,
                        bool with_x) {
  if (change.size == 0) return fmt::format("  {}: the same\n", name);
  const bool low = change.x.x() < change.x.omx();
  const std::string x =
      fmt::format("{} = {:.9g}, ", low ? "x" : "1-x", low ? change.x.x() : change.x.omx());
  return fmt::format(
      "  {}: largest {} change {:.3g}, {:.12g} -> {:.12g}\n"
      "    at component {}, beam {}, parton {}{}, {}mu = {:.9g} GeV\n",
      name, kind, change.size, change.a, change.b, change.component, beam_sign(change.beam),
      change.parton, change.helicity ? " (its helicity density)" : "", with_x ? x : "",
      std::sqrt(change.mu2));
}

Json place_json(const Change& change) {
  if (change.size == 0) return {};
  return Json::object({{"component", change.component},
                       {"beam", std::string(1, beam_sign(change.beam))},
                       {"parton", change.parton},
                       {"helicity", change.helicity},
                       {"x", change.x.x()},
                       {"omx", change.x.omx()},
                       {"mu2", change.mu2},
                       {"a", change.a},
                       {"b", change.b}});
}

}  // namespace

bool GridDiff::passed() const {
  return values && (own_tolerance ? values->weighted : values->phi_bar.size) <= tolerance &&
         values->kappa_bar.size <= tolerance;
}

GridDiff diff_grids(const Grid& a, const Grid& b, std::optional<double> tolerance, int threads) {
  return {changed_lines(a.metadata().card, b.metadata().card),
          changed_fields(detail::Access::data(a), detail::Access::data(b)),
          diff_values(a, b, threads),
          tolerance.value_or(a.metadata().tolerance + b.metadata().tolerance),
          !tolerance,
          Json::object(identity_members(a)),
          Json::object(identity_members(b))};
}

std::string to_text(const GridDiff& diff) {
  const std::string text =
      section("Card", diff.card, line_text) + section("Metadata", diff.metadata, field_text);
  if (!diff.values) return text + "Values: the grids share no scale, so they differ everywhere.\n";
  const ValueDiff& values = *diff.values;
  return text +
         fmt::format("Values, for x >= {:g} and mu from {:g} to {:g} GeV:\n", values.x_min,
                     std::sqrt(values.mu2_min), std::sqrt(values.mu2_max)) +
         change_text("phi_bar", "relative", values.phi_bar, true) +
         change_text("kappa_bar", "absolute", values.kappa_bar, false) +
         fmt::format("The values {} the tolerance {:g}{}.\n",
                     diff.passed() ? "agree within" : "differ by more than", diff.tolerance,
                     diff.passed() && values.phi_bar.size > diff.tolerance
                         ? ", which is wider for the antilepton"
                         : "");
}

std::string to_json(const GridDiff& diff) {
  std::vector<Json> card;
  card.reserve(diff.card.size());
  for (const ChangedLine& line : diff.card) {
    card.push_back(Json::object(
        {{"only_in", line.added ? "b" : "a"}, {"line", line.number}, {"text", line.text}}));
  }
  Json::Members metadata;
  for (const ChangedField& field : diff.metadata) {
    metadata.emplace_back(field.key, Json::object({{"a", field.a}, {"b", field.b}}));
  }
  const ValueDiff values = diff.values.value_or(ValueDiff{});
  const auto if_compared = [&](const Json& value) { return diff.values ? value : Json(); };
  const Json range = Json::object(
      {{"x_min", values.x_min}, {"mu2_min", values.mu2_min}, {"mu2_max", values.mu2_max}});
  return Json::object({{"a", diff.a},
                       {"b", diff.b},
                       {"card", Json::array(card)},
                       {"metadata", Json::object(metadata)},
                       {"range", if_compared(range)},
                       {"max_change", if_compared(values.phi_bar.size)},
                       {"worst", place_json(values.phi_bar)},
                       {"max_kappa_bar_change", if_compared(values.kappa_bar.size)},
                       {"worst_kappa_bar", place_json(values.kappa_bar)},
                       {"tolerance", diff.tolerance},
                       {"passed", diff.passed()},
                       {"warnings", Json::array_of(warnings_so_far())}})
             .text() +
         '\n';
}

}  // namespace beamgrid
