#include "formats/card/section.hpp"

#include <fast_float/fast_float.h>
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <functional>

#include "beamgrid/error.hpp"
#include "formats/card/expression.hpp"
#include "formats/text/fields.hpp"
#include "formats/text/text_input.hpp"
#include "libgrid/internal/text.hpp"

namespace beamgrid::card {
namespace {

std::string quoted_list(const std::vector<std::string>& names) {
  return fmt::format("\"{}\"", fmt::join(names, "\", \""));
}

std::string line_of(const std::string& text, std::size_t number) {
  std::size_t start = 0;
  for (; number > 1 && start != std::string::npos; --number) {
    start = text.find('\n', start);
    if (start != std::string::npos) ++start;
  }
  return start == std::string::npos ? "" : text.substr(start, text.find('\n', start) - start);
}

// Advice for a syntax error, most often left by an editor or by a copy from a web page.
const char* remedy(std::string_view line, std::string_view error) {
  const auto has = [line](std::string_view text) { return line.find(text) != line.npos; };
  if (error.find("utf-8") != error.npos) return " (save the card as UTF-8)";
  if (has("\u201c") || has("\u2018")) return " (use straight quotes)";
  if (has("\u00a0")) return " (replace the no-break space by a plain one)";
  if (has("\u2212")) return " (write a minus as -)";
  if (has("```")) return " (remove the lines with ```)";
  if (error.find("redefine") != error.npos) return " (give each key and each [section] once)";
  const std::size_t equals = line.find('=');
  const std::string_view value =
      equals == line.npos ? "" : line.substr(equals + 1, line.find('#', equals) - equals - 1);
  if (!value.empty() && value.find_first_of("\"'") == value.npos) {
    if (value.find(',') != value.npos && value.find_first_of("[{") == value.npos) {
      return " (decimals take a point, and a list takes [brackets])";
    }
    return " (put quotes around a word, a formula, or a number with a unit, as in \"0.15%\". A "
           "plain number has a digit on each side of its point)";
  }
  return "";
}

// toml++ limits the nesting of values, but follows a dotted key to any depth, recursively. In a key
// the dots follow each other with no comma, operator or line break between them.
void refuse_deep_keys(const std::string& text, const std::string& source) {
  constexpr int most_dots = 1000;
  int dots = 0;
  int line = 1;
  bool quoted = false;
  for (const char c : text) {
    if (c == '"' || c == '\'') quoted = true;
    if (c == '\n') {
      ++line;
      quoted = false;
    }
    if (c == '\n' || (c == ',' && !quoted)) dots = 0;
    if (c == '.' && ++dots > most_dots) {
      throw FileError(fmt::format("{}:{}: a key or a string has more than {} dots: break the line",
                                  source, line, most_dots));
    }
  }
}

// Moves the decimal point, so that "0.185%" is the very double that 0.00185 is.
double times_ten_to(int power, double value) {
  if (!std::isfinite(value)) return value;
  const std::string digits = fmt::format("{}", value);
  const std::size_t e = std::min(digits.find('e'), digits.size());
  if (e < digits.size()) power += std::stoi(digits.substr(e + 1));
  const std::string moved = fmt::format("{}e{}", digits.substr(0, e), power);
  fast_float::from_chars(moved.data(), moved.data() + moved.size(), value);
  return value;
}

// The longest of `units` that ends the text, or null.
const Unit* unit_of(std::string_view text, Units units) {
  const Unit* found = nullptr;
  for (const Unit& unit : units) {
    if (text.ends_with(unit.name) && (found == nullptr || unit.name.size() > found->name.size())) {
      found = &unit;
    }
  }
  return found;
}

// Throws ArgumentError.
double read_quantity(std::string_view typed, Units units) {
  const std::string text(trimmed(typed));
  const Unit* unit = unit_of(text, units);
  try {
    if (unit == nullptr) return Expression(text, {})();
    return times_ten_to(unit->power,
                        Expression(text.substr(0, text.size() - unit->name.size()), {})());
  } catch (const ArgumentError& error) {
    std::vector<std::string> names;
    for (const Unit& known : units) names.emplace_back(known.name);
    throw ArgumentError(fmt::format("{}. Units known here: {}", error.cause(), quoted_list(names)));
  }
}

}  // namespace

std::string word_of(const toml::node* node) {
  return node == nullptr ? "" : lower_case(node->value_or(std::string()));
}

toml::table parse_toml(const std::string& text, const std::string& source) {
  refuse_deep_keys(text, source);
  try {
    return toml::parse(text);
  } catch (const toml::parse_error& error) {
    const std::string line = line_of(text, error.source().begin.line);
    throw FileError(fmt::format("{}:{}:{}: not a valid TOML card: {}{}\n  {}", source,
                                error.source().begin.line, error.source().begin.column,
                                error.description(), remedy(line, error.description()),
                                excerpt(line)));
  }
}

std::string Entry::place() const {
  return fmt::format("{}:{}: {}", source_, node_->source().begin.line,
                     name_.empty() ? "the card" : name_);
}

void Entry::refuse(const std::string& problem) const {
  throw FileError(fmt::format("{}: {}", place(), problem));
}

std::string Entry::text() const {
  if (!node_->is_string()) refuse("must be text in quotes");
  const std::string& value = node_->as_string()->get();
  if (value.find('\0') != std::string::npos) refuse("holds a NUL character");
  return value;
}

double Entry::number(Units units) const {
  double value = 0;
  if (node_->is_string()) {
    try {
      value = read_quantity(text(), units);
    } catch (const ArgumentError& error) {
      refuse(error.cause());
    }
  } else if (node_->is_integer()) {
    value = static_cast<double>(node_->as_integer()->get());
  } else if (node_->is_floating_point()) {
    value = node_->as_floating_point()->get();
  } else {
    refuse("must be a number");
  }
  if (!std::isfinite(value)) refuse(fmt::format("is {}, and must be finite", value));
  return value;
}

bool Entry::boolean() const {
  if (!node_->is_boolean()) refuse("must be true or false, without quotes");
  return node_->as_boolean()->get();
}

double Entry::positive(Units units) const {
  const double value = number(units);
  if (value <= 0) refuse(fmt::format("is {}, and must be above 0", value));
  return value;
}

double Entry::within(double low, double high) const {
  const double value = number();
  if (value < low || value > high) {
    refuse(fmt::format("is {}, and must be from {:g} to {:g}", value, low, high));
  }
  return value;
}

int Entry::integer(int low, int high) const {
  const double value = within(low, high);
  if (value != std::floor(value)) refuse(fmt::format("is {}, and must be a whole number", value));
  return static_cast<int>(value);
}

std::vector<Entry> Entry::items(std::size_t most) const {
  const toml::array* array = node_->as_array();
  if (array == nullptr) refuse("must be a list in [brackets]");
  if (array->size() > most) {
    refuse(fmt::format("has {} items, and the limit is {}", array->size(), most));
  }
  std::vector<Entry> entries;
  for (const toml::node& item : *array) entries.emplace_back(item, source_, name_);
  return entries;
}

std::vector<double> Entry::numbers(std::size_t most, Units units) const {
  std::vector<double> values;
  for (const Entry& item : items(most)) values.push_back(item.number(units));
  return values;
}

std::vector<double> Entry::rising_numbers(std::size_t most, Units units) const {
  std::vector<double> values = numbers(most, units);
  if (values.size() < 2) refuse("needs at least two numbers");
  const auto fall = std::adjacent_find(values.begin(), values.end(), std::greater_equal<>());
  if (fall != values.end()) refuse(fmt::format("must rise, but {} follows {}", fall[1], fall[0]));
  return values;
}

std::vector<std::pair<std::string, Entry>> Entry::members() const {
  if (!node_->is_table()) refuse("must be a table");
  std::vector<std::pair<std::string, Entry>> entries;
  for (const auto& [key, value] : *node_->as_table()) {
    const std::string name(key.str());
    entries.emplace_back(name, child(value, name));
  }
  return entries;
}

PerBeam<Entry> Entry::per_beam() const {
  const toml::table* table = node_->as_table();
  if (table != nullptr && (table->contains("plus") || table->contains("minus"))) {
    const Section named = section({"plus", "minus"});
    return {named.required("plus"), named.required("minus")};
  }
  if (!node_->is_array()) return {*this, *this};
  if (node_->as_array()->size() != 2) refuse("must be one value, or [plus, minus]");
  const std::vector<Entry> both = items(2);
  return {both[0], both[1]};
}

Section Entry::section(const std::vector<std::string>& known) const {
  for (const auto& [key, entry] : members()) {
    if (std::find(known.begin(), known.end(), key) != known.end()) continue;
    entry.renamed(name_).refuse(
        fmt::format("unknown key \"{}\". Did you mean \"{}\"? Known here: {}", key,
                    nearest_word(key, known), quoted_list(known)));
  }
  return Section(*this);
}

std::size_t Entry::index_among(const std::vector<std::string>& names) const {
  const auto found = std::find(names.begin(), names.end(), word_of(node_));
  if (found == names.end()) {
    refuse(fmt::format("{}must be one of {}",
                       node_->is_string() ? fmt::format("is \"{}\", and ", text()) : "",
                       quoted_list(names)));
  }
  return static_cast<std::size_t>(found - names.begin());
}

Entry Entry::child(const toml::node& node, const std::string& key) const {
  const char* joint = name_.empty() ? "" : name_.starts_with("component ") ? ", " : ".";
  return {node, source_, name_ + joint + key};
}

std::optional<Entry> Section::find(const std::string& key) const {
  const toml::node* node = table_.node().as_table()->get(key);
  if (node == nullptr) return std::nullopt;
  return table_.child(*node, key);
}

Entry Section::required(const std::string& key) const {
  const std::optional<Entry> entry = find(key);
  if (!entry) table_.refuse(fmt::format("the key \"{}\" is missing", key));
  return *entry;
}

void Section::forbid(const std::vector<std::string>& keys, const std::string& reason) const {
  for (const std::string& key : keys) {
    if (const std::optional<Entry> entry = find(key)) entry->refuse(reason);
  }
}

}  // namespace beamgrid::card
