#include "formats/beams/event_columns.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "beamgrid/error.hpp"
#include "formats/tables/certainty.hpp"
#include "formats/tables/labels.hpp"
#include "formats/text/fields.hpp"
#include "formats/text/spell.hpp"

namespace beamgrid {
namespace {

constexpr std::size_t guineapig_columns = 17;
/// A table of events has no more columns than this.
constexpr std::size_t most_unnamed_columns = 30;

using Labels = std::vector<Label>;

/// "Energy (e+) [GeV]" becomes "eeplus".
std::string signed_name(const Label& label) {
  std::string text = label.text;
  for (const auto& [sign, word] : {std::pair<std::string_view, const char*>{"+", " plus "},
                                   {"⁺", " plus "},
                                   {"-", " minus "},
                                   {"−", " minus "},
                                   {"⁻", " minus "}}) {
    replace_all(text, sign, word);
  }
  std::string name = Label(text).name;
  if (name.starts_with("energy")) name.erase(1, 5);
  if (name.ends_with("energy")) name.resize(name.size() - 6);
  return name;
}

Labels nearest(const std::vector<Labels>& headers) {
  return headers.empty() ? Labels() : headers.front();
}

/// The column whose name is one of `names`, and then one of `endings`.
std::optional<std::size_t> named(const Labels& header, std::string_view names,
                                 std::string_view endings) {
  for (std::size_t i = 0; i < header.size(); ++i) {
    const std::string name = signed_name(header[i]);
    for (std::size_t cut = 1; cut <= name.size(); ++cut) {
      const bool ends = endings.empty() ? cut == name.size() : is_one_of(name.substr(cut), endings);
      if (ends && is_one_of(name.substr(0, cut), names)) return i;
    }
  }
  return std::nullopt;
}

using BeamNames = PerBeam<std::string_view>;
constexpr BeamNames electron_energies{
    .plus = "e2 eplus eeplus ep positron epositron epos beam2 ebeam2",
    .minus = "e1 eminus eeminus em electron eelectron eele beam1 ebeam1"};
constexpr BeamNames muon_energies{.plus = "muplus emuplus antimuon",
                                  .minus = "muminus emuminus muon"};
constexpr BeamNames y_fractions{.plus = "y2 yplus", .minus = "y1 yminus"};
constexpr BeamNames x_fractions{.plus = "x2 xplus", .minus = "x1 xminus"};

std::optional<PerBeam<std::size_t>> both(const Labels& header, const BeamNames& names,
                                         std::string_view endings) {
  const auto plus = named(header, names.plus, endings);
  const auto minus = named(header, names.minus, endings);
  if (!plus || !minus) return std::nullopt;
  return PerBeam<std::size_t>{*plus, *minus};
}

/// Takes the columns of the energies, if the header has one of `names` for each beam.
bool take_energies(const Labels& header, const BeamNames& names, EventColumns& columns) {
  const auto lower = both(header, names, "low lo lower min lowedge");
  const auto upper = both(header, names, "high hi upper up max highedge");
  const auto centre = both(header, names, "centre center mid");
  const auto plain = both(header, names, "");
  if (lower && upper) {
    columns.energy = *lower;
    columns.upper = upper;
  } else if (plain) {
    columns.energy = *plain;
  } else if (const auto one = centre ? centre : lower ? lower : upper) {
    columns.energy = *one;
    columns.place_in_bin = centre ? 0.5 : lower ? 0 : 1;
  } else {
    return false;
  }
  columns.named = true;
  return true;
}

void find_energies(const std::vector<Labels>& headers, EventColumns& columns) {
  for (const Labels& header : headers) {
    if (take_energies(header, electron_energies, columns)) return;
    if (!take_energies(header, muon_energies, columns)) continue;
    columns.lepton = pdg::muon;
    return;
  }
  for (const Labels& header : headers) {
    // If both x1 and y1 stand there, they are more likely a position. `sample` writes x_plus and
    // y_plus.
    if (named(header, "x1", "") && named(header, "y1", "")) continue;
    columns.fractions =
        take_energies(header, y_fractions, columns) || take_energies(header, x_fractions, columns);
    if (columns.fractions) return;
  }
}

/// The column that an option gives, by its number from 1 or by its name.
std::size_t column_of(const TableReader& table, const std::vector<Labels>& headers,
                      const std::string& given) {
  if (const auto number = parse_number(given)) {
    const auto columns = static_cast<double>(table.columns());
    if (*number >= 1 && *number <= columns && *number == std::floor(*number))
      return static_cast<std::size_t>(*number) - 1;
  }
  for (const Labels& header : headers) {
    std::vector<std::size_t> matches;
    for (std::size_t i = 0; i < header.size(); ++i) {
      if (signed_name(header[i]) == signed_name(Label(given))) matches.push_back(i);
    }
    if (matches.size() == 1 && !parse_number(given)) return matches.front();
  }
  throw ArgumentError(fmt::format("{}: {} gives {}, which is not one of its {} columns. {}",
                                  table.name(), spell::parameter("energy_columns"), excerpt(given),
                                  table.columns(), shown_columns(table, nearest(headers))));
}

/// Takes the columns that an option gives. Their names still tell muons, fractions and bin edges.
void give_energies(const TableReader& table, const std::vector<Labels>& headers,
                   const PerBeam<std::string>& given, EventColumns& columns) {
  const PerBeam<std::size_t> energy{column_of(table, headers, given.plus),
                                    column_of(table, headers, given.minus)};
  if (energy.plus == energy.minus)
    throw ArgumentError(spell::parameter("energy_columns") + " gives one column for both beams");
  find_energies(headers, columns);
  if (columns.energy.plus != energy.plus || columns.energy.minus != energy.minus) {
    std::vector<Labels> chosen;
    for (const Labels& header : headers) {
      if (header.size() > std::max(energy.plus, energy.minus))
        chosen.push_back({header[energy.minus], header[energy.plus]});
    }
    find_energies(chosen, columns = {});
  }
  columns.energy = energy;
  columns.named = true;
}

std::optional<PerBeam<double>> find_unit(const TableReader& table,
                                         const std::vector<Labels>& headers,
                                         PerBeam<std::size_t> energy) {
  for (const Labels& header : headers) {
    const auto& plus = header[energy.plus].energy;
    const auto& minus = header[energy.minus].energy;
    if (plus && minus) return PerBeam<double>{plus->to_gev(1), minus->to_gev(1)};
  }
  const auto stated =
      stated_unit(table.preamble(), {}, "e e1 e2 energy energies", table.name()).unit;
  if (!stated) return std::nullopt;
  return PerBeam<double>{stated->to_gev(1), stated->to_gev(1)};
}

bool starts_with_one_of(const Label& label, std::string_view words) {
  return !label.words.empty() && is_one_of(label.words.front(), words);
}

constexpr std::string_view density_words = "dl d2l d^2l dlumi dlde1de2 d2lde1de2 density";

std::optional<std::size_t> find_weight(const TableReader& table, const std::vector<Labels>& headers,
                                       const EventColumns& columns) {
  for (const Labels& header : headers) {
    const auto column = named(header,
                              "w wt wgt weight weights eventweight count counts entries content l "
                              "lumi luminosity probability unpolarized unpolarised",
                              "");
    if (column) return column;
    for (std::size_t i = 0; i < header.size(); ++i) {
      const bool luminosity = columns.named && starts_with_one_of(header[i], "l lumi luminosity");
      if (luminosity || starts_with_one_of(header[i], density_words)) return i;
    }
  }
  if (table.columns() != 3 || !table.is_numeric(3 - columns.energy.plus - columns.energy.minus))
    return std::nullopt;
  for (const Labels& header : headers) {
    const auto blank = [](const Label& label) { return label.text.empty(); };
    if (named(header, "x y z t id event index", "") || std::ranges::any_of(header, blank))
      return std::nullopt;
  }
  if (!columns.named) return 2;
  throw FileError(
      fmt::format("{}: is the column beside the energies a weight? Its name does not say: give {} "
                  "with its number, or with 0",
                  table.name(), spell::parameter("weight_column")));
}

/// For a table whose header does not name the energies.
void refuse_other_kinds(const TableReader& table, const std::vector<Labels>& headers) {
  for (const std::string& line : table.preamble()) {
    if (line.find("]bin1=") == std::string::npos) continue;
    refuse_spectrum_in_root_s(table.name(), "its header is that of WarpX's DifferentialLuminosity");
  }
  for (const Labels& header : headers) {
    if (!is_one_of(header.front().name, "sqrts sqrtshat roots ecm ecms ecom w")) continue;
    refuse_spectrum_in_root_s(table.name(), "its first column is " + excerpt(header.front().text));
  }
  if (table.columns() > 2 && !(table.is_numeric(0) && table.is_numeric(1))) {
    throw FileError(fmt::format("{}: its first two columns are not both numbers. {}. {}",
                                table.name(), shown_columns(table, nearest(headers)),
                                how_to_name_energies()));
  }
  if (table.columns() <= most_unnamed_columns) return;
  throw FileError(fmt::format(
      "{} has {} columns, as a matrix of bins has. Give one row for each bin, with the columns E1, "
      "E2 and lumi. If it holds events, name the columns E1 and E2 in a header",
      table.name(), table.columns()));
}

/// Warns unless the reading is certain, by the tiers of formats/tables/certainty.hpp.
void warn_unless_certain(const TableReader& table, const std::vector<Labels>& headers,
                         const ColumnChoice& choice, const EventColumns& columns) {
  // These are as signed_name() spells them. docs/reference/fit.md prints them.
  constexpr BeamNames exact{.plus = "e2 eplus y2 yplus x2 xplus e2low",
                            .minus = "e1 eminus y1 yminus x1 xminus e1low"};
  const auto is = [&](std::size_t column, std::string_view names) {
    return std::ranges::any_of(headers, [&](const Labels& header) {
      return header.size() >= std::max(table.columns(), column + 1) &&
             is_one_of(signed_name(header[column]), names);
    });
  };
  const auto [plus, minus] = columns.energy;
  const bool first_two = minus == 0 && plus == 1;
  const bool guineapigs =
      headers.empty() && (choice.named_as_guineapigs || table.columns() == guineapig_columns);
  const bool sure_energies = choice.energy || (first_two && (table.columns() == 2 || guineapigs)) ||
                             (is(plus, exact.plus) && is(minus, exact.minus));
  const bool sure_weight = choice.weight || !columns.weight ||
                           is(*columns.weight, "w weight lumi luminosity dlde1de2 unpolarized");
  if (sure_energies && sure_weight) return;
  std::vector<spell::Setting> confirmation;
  if (!sure_energies)
    confirmation.push_back({"energy_columns", fmt::format("{},{}", minus + 1, plus + 1)});
  if (!sure_weight) confirmation.push_back({"weight_column", std::to_string(*columns.weight + 1)});
  warn_of_guess(
      table, nearest(headers),
      fmt::format(
          "beam minus is in column {} and beam plus in column {}, with {}", minus + 1, plus + 1,
          columns.weight ? fmt::format("weights in column {}", *columns.weight + 1) : "no weights"),
      confirmation);
}

}  // namespace

void refuse_spectrum_in_root_s(const std::string& file, std::string_view sign) {
  throw FileError(fmt::format(
      "{} looks like dL/d√s, a spectrum in one variable: {}. That does not tell how the two beams "
      "share a loss. Give events with the columns E1 and E2, or a histogram dL/dE1 dE2, which in "
      "WarpX is DifferentialLuminosity2D",
      file, sign));
}

std::string how_to_name_energies() {
  return fmt::format("Give the two columns of energies by name or by number from 1, with {}",
                     spell::setting("energy_columns", "MINUS,PLUS"));
}

EventColumns find_event_columns(const TableReader& table, const ColumnChoice& choice) {
  std::vector<Labels> headers;
  for (Header& header : header_candidates(table)) {
    if (header.labels.size() >= 2) headers.push_back(std::move(header.labels));
  }
  EventColumns columns;
  if (choice.energy) {
    give_energies(table, headers, *choice.energy, columns);
  } else {
    find_energies(headers, columns);
  }
  if (!columns.named) refuse_other_kinds(table, headers);
  // Candidates for the header differ in length. Those too short to name the energies are dropped.
  const std::size_t needed = std::max(columns.energy.plus, columns.energy.minus) + 1;
  std::erase_if(headers, [&](const Labels& header) { return header.size() < needed; });
  if (!columns.fractions) columns.unit = find_unit(table, headers, columns.energy);
  if (!choice.weight) {
    columns.weight = find_weight(table, headers, columns);
  } else if (*choice.weight > 0) {
    columns.weight = *choice.weight - 1;
  }
  warn_unless_certain(table, headers, choice, columns);
  if (!columns.weight) return columns;
  const std::size_t weight = *columns.weight;
  if (weight == columns.energy.minus || weight == columns.energy.plus) {
    throw FileError(fmt::format("{}: column {} can't hold both an energy and the weight",
                                table.name(), weight + 1));
  }
  columns.density = std::ranges::any_of(headers, [&](const Labels& header) {
    return weight < header.size() && starts_with_one_of(header[weight], density_words);
  });
  return columns;
}

}  // namespace beamgrid
