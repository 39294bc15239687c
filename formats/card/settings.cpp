#include "formats/card/settings.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <sstream>

#include "beamgrid/error.hpp"
#include "formats/card/card_writer.hpp"
#include "formats/card/keys.hpp"
#include "formats/card/toml_text.hpp"
#include "formats/text/fields.hpp"
#include "formats/text/spell.hpp"
#include "formats/text/text_input.hpp"
#include "formats/text/warnings.hpp"

namespace beamgrid {
namespace {

using card::KeyPath;
using card::with_value;

// The type of the TOML value that the whole text is, or `none`.
toml::node_type type_of(const std::string& text) {
  try {
    const toml::table holder = toml::parse(fmt::format("value = [{}]", text));
    const toml::array& items = *holder["value"].as_array();
    const bool one = holder.size() == 1 && items.size() == 1 && !text.ends_with(',');
    return one ? items[0].type() : toml::node_type::none;
  } catch (const toml::parse_error&) {
    return toml::node_type::none;
  }
}

std::string toml_text(const toml::node& node) {
  std::ostringstream text;
  text << toml::toml_formatter(node, toml::format_flags::allow_unicode_strings);
  return text.str();
}

std::string in_quotes(const std::string& word) {
  return toml_text(toml::value<std::string>(word));
}

// Puts quotes around the bare words of a list or a table: [0.1%, 0.2%] or { minus = -80% }.
std::string with_words_quoted(const std::string& text) {
  std::string out;
  std::string word;
  int brackets = 0;
  char quote = 0;
  for (const char c : text) {
    const bool ends_word =
        quote == 0 && brackets == 0 && std::string_view("[]{},=").find(c) != std::string::npos;
    if (ends_word) {
      word = std::string(trimmed(word));
      const bool bare = c != '=' && !word.empty() && type_of(word) == toml::node_type::none;
      out += (bare ? in_quotes(word) : word) + (c == '='   ? " = "
                                                : c == ',' ? ", "
                                                           : std::string(1, c));
      word.clear();
      continue;
    }
    if (quote == 0) brackets += static_cast<int>(c == '(') - static_cast<int>(c == ')');
    if (c == quote) {
      quote = 0;
    } else if (quote == 0 && (c == '"' || c == '\'')) {
      quote = c;
    }
    word += c;
  }
  return out + word;
}

bool has_shape(std::string_view section, std::string_view name, card::Key::Shape shape) {
  const card::Key* key = card::find_key(section, name);
  return key != nullptr && key->shape == shape;
}

// What was typed, as TOML. A shell has usually taken its quotes away.
std::string toml_value(const KeyPath& path, const std::string& typed) {
  const toml::node_type type = type_of(typed);
  if (type == toml::node_type::string) return typed;
  if (has_shape("", path[0], card::Key::Shape::text)) return in_quotes(typed);
  if (type != toml::node_type::none) return typed;
  if (typed.starts_with("minus=") || typed.starts_with("plus="))
    return toml_value(path, '{' + typed + '}');
  if (typed[0] != '[' && typed[0] != '{') return in_quotes(typed);
  std::string repaired = with_words_quoted(typed);
  if (type_of(repaired) == toml::node_type::none) {
    throw ArgumentError("write a list as [1, 2], and a table as { minus = -0.8, plus = 0.3 }");
  }
  return repaired;
}

// "component[0].weight" is "component.0.weight".
KeyPath path_of(std::string key) {
  constexpr std::size_t deepest = 8;
  std::erase_if(key, [](char c) { return c == ']' || c == ' '; });
  std::ranges::replace(key, '[', '.');
  KeyPath path(1);
  for (const char c : key) {
    if (c == '.') {
      path.emplace_back();
    } else {
      path.back() += c;
    }
  }
  if (std::ranges::count(path, "") > 0 || path.size() > deepest) {
    throw ArgumentError("a key is a card's section and its key, as isr.model or beams.spread");
  }
  return path;
}

// beams.spread.minus and beams.energy.plus change one beam, however the card gives the two.
std::string with_named_beams(const std::string& text, const KeyPath& path) {
  const bool one_beam =
      path.size() >= 3 &&
      (path[0] == "machine" || has_shape(path[0], path[1], card::Key::Shape::per_beam)) &&
      (path[2] == "plus" || path[2] == "minus");
  if (!one_beam) return text;
  toml::table root = toml::parse(text);
  const toml::node* old = root[path[0]][path[1]].node();
  const toml::value<std::int64_t> zero(0);
  const PerBeam<card::Entry> each = card::Entry(old ? *old : zero, "the card", path[1]).per_beam();
  toml::table named;
  named.insert("plus", each.plus.node());
  named.insert("minus", each.minus.node());
  named.is_inline(true);
  return with_value(text, {path[0], path[1]}, toml_text(named));
}

std::string with_setting(const std::string& text, const std::string& setting,
                         std::vector<KeyPath>& paths) {
  try {
    const std::size_t equals = setting.find('=');
    if (equals == std::string::npos) throw ArgumentError("write KEY=VALUE, as isr.model=dglap");
    const KeyPath& path = paths.emplace_back(path_of(setting.substr(0, equals)));
    const std::string typed(trimmed(std::string_view(setting).substr(equals + 1)));
    if (!typed.empty()) {
      return with_value(with_named_beams(text, path), path, toml_value(path, typed));
    }
    // One beam's spread is removed by making it 0.
    if (path.size() == 3 && path[1] == "spread" && (path[2] == "plus" || path[2] == "minus")) {
      return with_value(with_named_beams(text, path), path, "0");
    }
    std::string without = with_value(text, path, std::nullopt);
    if (without == text) throw ArgumentError("an empty value removes a key, but the file lacks it");
    return without;
  } catch (const ArgumentError& error) {
    throw ArgumentError(
        fmt::format("{} {}: {}", spell::parameter("set"), excerpt(setting), error.cause()));
  } catch (const toml::parse_error& error) {
    throw ArgumentError(
        fmt::format("{} {}: {}", spell::parameter("set"), excerpt(setting), error.description()));
  }
}

// The keys of [isr] that would be refused, or mean something else, after a change of the model or
// the lepton. Each comes with the old model or lepton, for the warning.
std::vector<std::pair<std::string, std::string>> outdated_keys(const toml::table& before,
                                                               const toml::table& after) {
  const auto word = [](const toml::table& root, const char* path, const char* usual) {
    const toml::node* given = root.at_path(path).node();
    return given == nullptr ? usual : card::word_of(given);
  };
  std::vector<std::pair<std::string, std::string>> keys;
  const std::string from = word(before, "isr.model", "ll");
  const std::string to = word(after, "isr.model", "ll");
  if (from != to) {
    const std::string reason = fmt::format("model = \"{}\"", from);
    for (const std::string& name : card::key_names("isr")) {
      if (card::find_key("isr", name)->model) keys.emplace_back(name, reason);
    }
    // In "ll" alpha is any fixed α. The other models each need their own: α(0), or α(m_Z).
    const auto any_alpha = [](const std::string& model) {
      return model == "ll" || model == "none";
    };
    if (!any_alpha(from) || !any_alpha(to)) keys.emplace_back("alpha", reason);
  }
  const std::string lepton = word(before, "beams.lepton", "electron");
  if (lepton != word(after, "beams.lepton", "electron")) keys.emplace_back("mass", "the " + lepton);
  return keys;
}

}  // namespace

Card with_settings(const std::string& text, const std::string& source,
                   const std::vector<std::string>& settings) {
  if (settings.empty()) return parse_card(text, source);
  const toml::table before = card::parse_toml(text, source);
  std::string changed = text;
  std::vector<KeyPath> paths;
  for (const std::string& setting : settings) changed = with_setting(changed, setting, paths);

  const std::string changed_source = fmt::format("{} (with {})", source, spell::parameter("set"));
  const toml::table after = card::parse_toml(changed, changed_source);
  for (const auto& [key, owner] : outdated_keys(before, after)) {
    const KeyPath path{"isr", key};
    const bool asked =
        std::ranges::count(paths, path) + std::ranges::count(paths, KeyPath{"isr"}) > 0;
    if (asked || !after["isr"][key]) continue;
    changed = with_value(changed, path, std::nullopt);
    warn(fmt::format("the card's isr.{} = {} is left out, since it was meant for {}", key,
                     toml_text(*after["isr"][key].node()), owner));
  }

  Card card = parse_card(changed, changed_source);
  const bool beamstrahlung = std::ranges::any_of(card.components, [](const ComponentCard& c) {
    return !c.profile.plus.delta || !c.profile.minus.delta;
  });
  for (const std::string key : {"energy", "lepton"}) {
    const toml::node* old = before["beams"][key].node();
    const toml::node* now = after["beams"][key].node();
    if (!beamstrahlung || old == nullptr || (now && toml_text(*old) == toml_text(*now))) continue;
    warn(fmt::format(
        "the beamstrahlung stays that of the card's own {}: {} finds it for another machine", key,
        spell::job("simulate")));
  }
  return card;
}

std::string text_with_settings(std::string text, const std::vector<std::string>& settings) {
  std::vector<KeyPath> paths;
  for (const std::string& setting : settings) text = with_setting(text, setting, paths);
  return text;
}

Card with_tolerance(Card card, double tolerance) {
  if (!card.nodes.adaptive()) {
    throw ArgumentError(
        fmt::format("{} fixes its nodes, so a tolerance can't be asked of it", card.source));
  }
  card.nodes.tolerance = tolerance;
  return card;
}

Card with_folded_spread(Card card) {
  if (const auto problem = card::folding_problem(card)) {
    throw ArgumentError(
        fmt::format("{}: {}: {}", card.source, spell::parameter("fold_spread"), *problem));
  }
  // Folding raises the energy, and with it a range of μ that the card leaves to its default.
  card.layout = with_value(card_text(card), {"beams", "fold_spread"}, "true");
  card.fold_spread = true;
  card.nodes = parse_card(card.layout, card.source).nodes;
  return card;
}

}  // namespace beamgrid
