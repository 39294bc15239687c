// Typed reading of a card's TOML, where every error names the file, the line and the key.
#pragma once

#include <toml++/toml.h>

#include <array>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "beamgrid/metadata.hpp"

namespace beamgrid::card {

class Section;

/// A unit that may follow a number in quotes, and multiplies it by 10^power.
struct Unit {
  std::string_view name;
  int power;
};
using Units = std::span<const Unit>;

inline constexpr std::array<Unit, 3> pure_units{{{"%", -2}, {"‰", -3}, {"ppm", -6}}};
inline constexpr std::array<Unit, 5> angle_units{
    {{"rad", 0}, {"mrad", -3}, {"urad", -6}, {"µrad", -6}, {"μrad", -6}}};
inline constexpr std::array<Unit, 5> energy_units{
    {{"GeV", 0}, {"TeV", 3}, {"MeV", -3}, {"keV", -6}, {"eV", -9}}};

/// One value of a card.
class Entry {
 public:
  Entry(const toml::node& node, std::string source, std::string name)
      : node_(&node), source_(std::move(source)), name_(std::move(name)) {}

  const toml::node& node() const { return *node_; }
  /// "fcc.toml:12: component 1, plus"
  std::string place() const;
  /// Throws FileError: the place, then `problem`.
  [[noreturn]] void refuse(const std::string& problem) const;

  std::string text() const;
  /// A finite number, or a string that holds a constant expression and perhaps one of `units`.
  double number(Units units = pure_units) const;
  double positive(Units units = pure_units) const;
  bool boolean() const;
  double within(double low, double high) const;
  int integer(int low, int high) const;
  /// The items of an array with at most `most` of them.
  std::vector<Entry> items(std::size_t most) const;
  std::vector<double> numbers(std::size_t most, Units units = pure_units) const;
  /// At least two numbers, each larger than the last.
  std::vector<double> rising_numbers(std::size_t most, Units units = pure_units) const;
  /// A table whose keys are all among `known`.
  Section section(const std::vector<std::string>& known) const;
  /// The entries of a table with free keys.
  std::vector<std::pair<std::string, Entry>> members() const;
  /// One value for both beams, or [plus, minus], or { plus = ..., minus = ... }.
  PerBeam<Entry> per_beam() const;
  Entry renamed(std::string name) const { return {*node_, source_, std::move(name)}; }

  template <class T>
  T choice(const std::vector<std::pair<std::string, T>>& choices) const {
    std::vector<std::string> names;
    names.reserve(choices.size());
    for (const auto& [name, value] : choices) names.push_back(name);
    return choices[index_among(names)].second;
  }
  template <class T, std::size_t N>
  T choice(const std::array<std::pair<const char*, T>, N>& words) const {
    return choice<T>(std::vector<std::pair<std::string, T>>(words.begin(), words.end()));
  }

 private:
  friend class Section;

  std::size_t index_among(const std::vector<std::string>& names) const;
  Entry child(const toml::node& node, const std::string& key) const;

  const toml::node* node_;
  std::string source_;
  std::string name_;
};

/// A table of a card.
class Section {
 public:
  std::optional<Entry> find(const std::string& key) const;
  Entry required(const std::string& key) const;
  std::vector<std::pair<std::string, Entry>> members() const { return table_.members(); }
  /// Refuses any of `keys`, with `reason`.
  void forbid(const std::vector<std::string>& keys, const std::string& reason) const;

 private:
  friend class Entry;
  explicit Section(Entry table) : table_(std::move(table)) {}

  Entry table_;
};

/// A choice's text in lower case, so that "NLL" and "MSbar" will do. Empty unless it is text.
std::string word_of(const toml::node* node);

/// Throws FileError with the line, if the text is not TOML.
toml::table parse_toml(const std::string& text, const std::string& source);

}  // namespace beamgrid::card
