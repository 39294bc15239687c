// The names and units of a table's columns, as people and programs write them: "sqrt(s) [GeV]",
// "$\sqrt{s}$/GeV", "sqrts_GeV" and "SQRT(S) IN GEV" all say the same.
#pragma once

#include <functional>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace beamgrid {

class NumberTable;

struct EnergyUnit {
  std::string_view name = "GeV";
  /// The unit is 10^exponent GeV.
  int exponent = 0;
  bool squared = false;

  /// To GeV, or to GeV² if the unit is a square.
  double to_gev(double value) const;
  bool operator==(const EnergyUnit&) const = default;
};

/// Of a word in lower case, such as "mev" or "gev^2".
std::optional<EnergyUnit> energy_unit(std::string_view word);
/// The usual spelling of a word that is a unit of cross sections, or "".
std::string area_unit(std::string_view word);
/// The name of the unit of this size, or "".
std::string area_of_size(double picobarns);
/// The size of such a unit.
double picobarns(std::string_view unit);

/// The words and numbers of a text in lower case, with LaTeX and symbols such as √ spelt out.
std::vector<std::string> words_of(std::string_view text);
/// Whether `word` is in a list that blanks divide.
bool is_one_of(std::string_view word, std::string_view list);
bool is_number(std::string_view word);

struct Label {
  explicit Label(std::string_view written = "");

  /// Takes the units that it lacks.
  void take_unit(const Label& other);

  std::string text;
  /// Without the units.
  std::vector<std::string> words;
  /// Those words, run together: "sqrts".
  std::string name;
  std::optional<EnergyUnit> energy;
  std::string area;
  /// What multiplies that unit, as in "[1e-3 pb]".
  double area_factor = 1;
  /// Whether a factor stands elsewhere in it, where it may multiply or divide the numbers.
  bool scaled = false;
};

/// Each way to read a line as the names of columns.
std::vector<std::vector<Label>> labellings_of(std::string_view line);

struct Header {
  /// One for each column, with the units of a row that holds only those. Empty without a header.
  std::vector<Label> labels;
  /// The lines that they come from.
  std::vector<std::string> lines;
};

/// The labels above the data to which `score` gives the most, if that is above 0. Those that name
/// fewer columns than there are need a score of 2.
Header find_header(const NumberTable& table,
                   const std::function<int(std::span<const Label>)>& score);

/// What comments say of an energy's unit, as "all energies are in MeV".
struct StatedUnit {
  std::optional<EnergyUnit> unit;
  /// A comment that names a unit other than GeV, and may mean something else by it.
  std::string doubt;
};

/// `subjects` lists the quantity's names. Throws FileError if the comments state two units.
StatedUnit stated_unit(std::span<const std::string> comments, const Header& header,
                       std::string_view subjects, const std::string& file);

}  // namespace beamgrid
