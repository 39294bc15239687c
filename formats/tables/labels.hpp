// The names and units of a table's columns, as people and programs write them: "sqrt(s) [GeV]",
// "$\sqrt{s}$/GeV", "sqrts_GeV" and "SQRT(S) IN GEV" all say the same.
#pragma once

#include <functional>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "formats/text/table_reader.hpp"

namespace beamgrid {

struct EnergyUnit {
  std::string_view name = "GeV";
  /// The unit is 10^exponent GeV.
  int exponent = 0;
  bool squared = false;

  /// To GeV, or to GeV² if the unit is a square.
  double to_gev(double value) const;
  bool operator==(const EnergyUnit&) const = default;
};

/// The unit that a word in lower case names, such as "mev" or "gev^2".
std::optional<EnergyUnit> energy_unit(std::string_view word);
/// The usual spelling of a word that is a unit of cross sections, or "".
std::string area_unit(std::string_view word);
/// The name of the unit that is so many picobarns, or "".
std::string area_of_size(double picobarns);
/// The size in picobarns of a unit of cross sections.
double picobarns(std::string_view unit);

/// The words and numbers of a text in lower case, with LaTeX and symbols such as √ spelt out.
std::vector<std::string> words_of(std::string_view text);
/// Whether `word` is in a list of words separated by blanks.
bool is_one_of(std::string_view word, std::string_view list);
bool is_number(std::string_view word);

struct Label {
  explicit Label(std::string_view written = "");

  /// Takes from `other` each unit that this label lacks.
  void take_unit(const Label& other);

  std::string text;
  /// Without the units.
  std::vector<std::string> words;
  /// Those words, run together: "sqrts".
  std::string name;
  std::optional<EnergyUnit> energy;
  std::string area;
  /// A factor on the unit `area`, as in "[1e-3 pb]".
  double area_factor = 1;
  /// Whether the label has a factor elsewhere, as "sigma x 1000", which may multiply or divide.
  bool scaled = false;
};

/// One way to read the text above a table as the names of its columns.
struct Header {
  /// Empty without a header.
  std::vector<Label> labels;
  /// The lines that the labels come from.
  std::vector<std::string> lines;
  /// Whether the line reads like a sentence, or was cut at every blank, even between a name and its
  /// unit. Such labels count only where the caller knows the exact names that it wants.
  bool literal = false;
  /// Whether the line has fewer names than the table has columns, so that nothing ties a name to a
  /// column. Only the first two labels are then kept, and only as a guess.
  bool partial = false;
};

/// Each way to cut one line into labels.
std::vector<Header> labellings_of(std::string_view line);

/// The one search for a header: every labelling of the lines above the data, the nearest line
/// first, that has a label for each column.
std::vector<Header> header_candidates(const TableLayout& table);

/// The labelling to which `score` gives the most, if that is above 0, with one label for each
/// column and with the units of a row of units below it. One with too few labels needs a score
/// of 2.
Header find_header(const TableLayout& table, const std::function<int(const Header&)>& score);

/// What comments say of an energy's unit, as "all energies are in MeV".
struct StatedUnit {
  std::optional<EnergyUnit> unit;
  /// A comment that names a unit other than GeV, but perhaps for another quantity.
  std::string doubt;
};

/// `subjects` lists the quantity's names. Throws FileError if the comments state two units.
StatedUnit stated_unit(std::span<const std::string> comments, const Header& header,
                       std::string_view subjects, const std::string& file);

// The words by which tables of a cross section name their columns, in sigma_names.cpp.

/// What a label calls an energy, from the plainest to the vaguest.
enum class EnergyName { sqrt_s, s, beam, beam_1, beam_2, abscissa, vague, nothing };

EnergyName energy_named(const Label& label);
bool is_energy(const Label& label);
bool is_sigma(const Label& label);
/// Whether a label has a word for σ or the unit of one. "Born" and "total" have neither.
bool says_sigma(const Label& label);
/// R is σ divided by the point-like cross section of e+e- → μ+μ-.
bool is_r_ratio(const Label& label);
/// Whether a label, such as "R_Born", has a word for R and none for σ.
bool may_be_r(const Label& label);
bool names_energy_and_sigma(std::span<const Label> labels);
/// "lr" for a label such as "sigma_LR", or "".
std::string helicity_pair_of(const Label& label);

/// Whether one of the label's words is in `list`, whose words are separated by blanks.
bool has_word(const Label& label, std::string_view list);
/// Whether `name`, as a user gives it in an option, means this label.
bool is_called(const Label& label, const std::string& name);

/// Whether a comment has one of the `names`, other than before a number or the word "spread".
bool mentions(const std::vector<std::string>& notes, std::string_view names);
/// The one unit that comments give σ, as in "cross sections in fb", if there is one.
Label stated_area(const std::vector<std::string>& notes);

}  // namespace beamgrid
