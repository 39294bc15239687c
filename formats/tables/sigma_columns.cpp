#include "formats/tables/sigma_columns.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "beamgrid/error.hpp"
#include "formats/tables/certainty.hpp"
#include "formats/text/fields.hpp"
#include "formats/text/spell.hpp"
#include "formats/text/warnings.hpp"

namespace beamgrid {
namespace {

using Indices = std::vector<std::size_t>;

// Such as "Born cross section".
bool is_title(std::span<const Label> labels) {
  return labels.size() == 2 && labels[1].name.starts_with("crosssection") &&
         labels[1].area.empty() && !is_energy(labels[0]) && !labels[0].energy &&
         labels[1].text.find(' ') != npos;
}

class Finder {
 public:
  Finder(const SigmaSheet& sheet, const TableOptions& options, const std::string& file)
      : table_(sheet.table),
        notes_(sheet.notes),
        options_(options),
        file_(file),
        header_(sigma_header(sheet, options)),
        labels_(header_.labels) {
    labels_.resize(table_.width());
  }

  SigmaColumns find(std::string_view pair) {
    if (table_.width() < 2)
      refuse(
          "a table of sigma needs a column of the energy and one of sigma, and this has one "
          "column");
    if (header_.labels.empty()) check_unknown_header();
    if (header_.labels.empty() || header_.partial) check_first_columns();
    find_energy();
    find_sigma(pair);
    if (found_.sigma == found_.energy)
      refuse(fmt::format("the energy and sigma are the same column: give {} and {}",
                         spell::parameter("energy_column"), spell::parameter("sigma_column")));
    check_order();
    take_units_of_rows();
    find_energy_unit();
    find_sigma_unit();
    confirm_columns(pair);
    if (guessed_) warn_of_guess(table_, labels_, found_.describe(), confirmation_);
    return found_;
  }

 private:
  [[noreturn]] void refuse(const std::string& problem) const {
    throw FileError(file_ + ": " + problem);
  }
  void warn(const std::string& problem) const { beamgrid::warn(file_ + ": " + problem); }

  // Notes a part of the reading that is not certain, with the option that would make it so.
  void guess(const char* option, std::string value) {
    guessed_ = true;
    confirmation_.push_back({option, std::move(value)});
  }

  template <class Test>
  Indices where(const Test& test) const {
    Indices indices;
    for (std::size_t k = 0; k < labels_.size(); ++k) {
      if (test(labels_[k])) indices.push_back(k);
    }
    return indices;
  }

  // Keeps the columns that pass the test, unless none does.
  template <class Test>
  void prefer(Indices& indices, const Test& test) const {
    Indices kept = indices;
    std::erase_if(kept, [&](std::size_t k) { return !test(labels_[k]); });
    if (!kept.empty()) indices = kept;
  }

  std::string listed() const { return ". " + shown_columns(table_, labels_); }

  std::size_t only(const Indices& indices, const char* what, const std::string& option) const {
    if (indices.size() == 1) return indices.front();
    refuse(fmt::format("{} {}: choose one with {}{}",
                       indices.empty() ? "no column is named as" : "several columns may be", what,
                       option, listed()));
  }

  std::size_t chosen(const std::string& name, const std::string& option) const {
    Indices called = where([&](const Label& label) { return is_called(label, name); });
    prefer(called, [&](const Label& label) { return label.text == name; });
    if (called.size() == 1) return called.front();
    const double number = parse_number(name).value_or(0);
    if (number >= 1 && number <= static_cast<double>(labels_.size()) &&
        number == std::floor(number)) {
      return static_cast<std::size_t>(number) - 1;
    }
    refuse(fmt::format("{} is {}, and must be the name of one column, or a number from 1 to {}{}",
                       option, excerpt(name), labels_.size(), listed()));
  }

  Indices numeric_columns() const {
    return where([&](const Label& label) { return table_.is_numeric(&label - labels_.data()); });
  }

  template <class Test>
  bool in_every_row(const Test& test) const {
    for (std::size_t row = 0; row < table_.rows(); ++row) {
      if (!test(row)) return false;
    }
    return true;
  }

  static std::string naming_advice() {
    return fmt::format("name the columns with {} and {}", spell::parameter("energy_column"),
                       spell::parameter("sigma_column"));
  }

  // A line that has a name for each column, but no known one, speaks against the usual order.
  void check_unknown_header() {
    const Header unknown = find_header(table_, [](const Header& header) {
      return header.literal || header.labels.empty() || is_title(header.labels) ? 0 : 1;
    });
    if (unknown.lines.empty()) return;
    if (!is_comment(unknown.lines.front()) && options_.energy_column.empty())
      refuse(fmt::format("the header {} names neither an energy nor sigma: {}",
                         excerpt(unknown.lines.front()), naming_advice()));
    unknown_header_ = true;
  }

  // Without a name for each column, the first two columns of numbers are taken. They must not be a
  // row number, or two energies.
  void check_first_columns() const {
    const Indices columns = numeric_columns();
    if (columns.size() < 3 || !options_.energy_column.empty()) return;
    const auto cell = [&](std::size_t row, std::size_t k) {
      return table_.number(row, columns[k]);
    };
    const bool counts = cell(0, 0) <= 1 && in_every_row([&](std::size_t row) {
                          return cell(row, 0) == cell(0, 0) + static_cast<double>(row);
                        });
    const bool two_energies = in_every_row([&](std::size_t row) {
      return std::fabs(cell(row, 1) * cell(0, 0) - cell(0, 1) * cell(row, 0)) <=
                 1e-3 * std::fabs(cell(row, 1) * cell(0, 0)) &&
             cell(row, 1) > 0;
    });
    if (counts || two_energies)
      refuse("the first two columns do not look like an energy and a sigma: " + naming_advice() +
             listed());
  }

  void find_energy() {
    if (!options_.energy_column.empty()) {
      found_.energy = chosen(options_.energy_column, spell::parameter("energy_column"));
      named_ = energy_named(labels_[found_.energy]);
      return;
    }
    if (header_.labels.empty()) {
      const Indices columns = numeric_columns();
      found_.energy = columns.size() > 1 ? columns.front() : 0;
      return;
    }
    for (const Label& label : labels_) named_ = std::min(named_, energy_named(label));
    Indices columns = where([&](const Label& label) {
      return named_ == EnergyName::nothing ? label.energy && label.area.empty()
                                           : energy_named(label) == named_;
    });
    if (named_ == EnergyName::nothing && columns.size() == 1) {
      refuse(fmt::format("{} is no known name of an energy. If it is the collision's, give {}",
                         excerpt(labels_[columns[0]].text),
                         spell::setting("energy_column", std::to_string(columns[0] + 1))));
    }
    // A comment such as "ZH production, cross section in fb" is more likely a title.
    if (columns.empty() && table_.columns() == 2 && is_comment(header_.lines.front()))
      columns = {0};
    prefer(columns, [](const Label& label) { return !has_word(label, "low high"); });
    prefer(columns, [](const Label& label) { return lower_case(label.text) == "sqrt_s"; });
    if (columns.size() == 2 && has_word(labels_[columns[0]], "low") &&
        has_word(labels_[columns[1]], "high")) {
      found_.second_energy = columns.back();
      columns.pop_back();
    }
    found_.energy = only(columns, "the energy, such as sqrt_s", spell::parameter("energy_column"));
    const Indices others =
        where([](const Label& label) { return energy_named(label) == EnergyName::beam_2; });
    if (named_ == EnergyName::beam_1 && others.size() == 1) found_.second_energy = others.front();
  }

  void find_sigma(std::string_view pair) {
    const std::string option = spell::parameter("sigma_column");
    Indices columns =
        where([&](const Label& l) { return !pair.empty() && helicity_pair_of(l) == pair; });
    if (columns.empty()) {
      columns = where([&](const Label& label) {
        return is_sigma(label) && (pair.empty() || helicity_pair_of(label).empty());
      });
    }
    if (columns.empty()) columns = where(is_r_ratio);
    if (header_.labels.empty()) {
      columns = numeric_columns();
      std::erase(columns, found_.energy);
      columns = {columns.empty() ? 1 : columns.front()};
    }
    prefer(columns, [](const Label& label) { return label.name == "sigma"; });
    if (!options_.sigma_column.empty()) columns = {chosen(options_.sigma_column, option)};
    found_.sigma = only(columns, pair.empty() ? "sigma" : "sigma for these helicities", option);
    const Label& label = labels_[found_.sigma];
    if (label.energy && !label.area.empty() && options_.sigma_column.empty()) {
      refuse(excerpt(label.text) +
             " is a differential cross section, and the total one is needed: choose it with " +
             option);
    }
    if (has_word(label, "vis visible obs observed isr") && !has_word(label, "no without wo")) {
      warn(excerpt(label.text) +
           " is named as if it held the radiation already, which would then count twice. The Born "
           "cross section is needed");
    }
    if (const std::string own = helicity_pair_of(label); pair.empty() && !own.empty()) {
      warn(
          fmt::format("{} is named for one pair of helicities, and is taken for unpolarised beams. "
                      "If it is not, give it as {}",
                      excerpt(label.text), spell::parameter("sigma_" + own)));
    }
  }

  // The PDG's header names R, but does not line up with its columns.
  bool holds_r() const {
    if (!options_.sigma_is.empty()) return options_.sigma_is == "R";
    if (const Label& label = labels_[found_.sigma]; may_be_r(label) && !is_r_ratio(label)) {
      refuse(fmt::format("{} may be the ratio R, and not sigma: give {} or {}", excerpt(label.text),
                         spell::setting("sigma_is", "R"), spell::setting("sigma_is", "sigma")));
    }
    const auto names_r = [](const Header& header) {
      return !header.literal && is_energy(header.labels[0]) &&
             std::ranges::any_of(header.labels, is_r_ratio) &&
             std::ranges::none_of(header.labels, is_sigma);
    };
    if (!labels_[found_.sigma].text.empty()) return is_r_ratio(labels_[found_.sigma]);
    for (const std::string& note : notes_) {
      if (std::ranges::any_of(labellings_of(note), names_r)) return true;
    }
    if (mentions(notes_, "rratio ratior rvalue rvalues rvs rversus asymmetry formfactor") &&
        !mentions(notes_, "sigma xsec crosssection crosssections")) {
      refuse(
          "its comments speak of R, an asymmetry or a form factor, and not of sigma: say what "
          "its numbers are with " +
          spell::parameter("sigma_is"));
    }
    return false;
  }

  // The unit that every row gives in this column, as in "240 GeV 0.24 pb".
  Label unit_in_rows(std::size_t column) const {
    const std::string_view first = table_.word(0, column);
    Label unit(first);
    if (!unit.name.empty() || (!unit.energy && unit.area.empty())) return Label();
    for (std::size_t row = 1; row < table_.rows(); ++row) {
      if (table_.word(row, column) == first) continue;
      throw FileError(
          fmt::format("{}: column {}: the unit is not {}, as in the first row. Write all in one",
                      table_.place(row), column + 1, excerpt(first)));
    }
    return unit;
  }

  // The unit of σ may follow its error, as in "0.24 +- 0.01 pb".
  void take_units_of_rows() {
    labels_[found_.energy].take_unit(unit_in_rows(found_.energy + 1));
    for (std::size_t k = 1; k <= 3 && labels_[found_.sigma].area.empty(); ++k) {
      if (const Label unit = unit_in_rows(found_.sigma + k); !unit.area.empty())
        labels_[found_.sigma].take_unit(unit);
    }
  }

  // The option names the unit of the result. Numbers in another stated unit are converted.
  void find_sigma_unit() {
    found_.r_ratio = holds_r();
    Label& label = labels_[found_.sigma];
    if (found_.r_ratio && options_.sigma_is.empty() && !is_named(found_.sigma, "R"))
      guess("sigma_is", "R");
    const bool in_label = !label.area.empty();
    label.take_unit(stated_area(notes_));
    if (label.scaled && options_.sigma_unit.empty()) {
      refuse(fmt::format(
          "the factor in {} may multiply or divide its numbers: give their unit with {}",
          excerpt(label.text), spell::parameter("sigma_unit")));
    }
    std::string unit = label.area;
    // MadGraph's scans are in pb.
    if (label.name == "cross" && label.area.empty() && labels_.front().name == "runname")
      unit = "pb";
    // 4πα(0)²/3 in nb GeV².
    found_.factor = found_.r_ratio ? 86.8545 : label.area_factor;
    if (found_.r_ratio) unit = "nb";
    found_.sigma_unit = options_.sigma_unit;
    if (unit.empty() || label.scaled) return;
    const double size = found_.factor * picobarns(unit);
    if (found_.sigma_unit.empty()) found_.sigma_unit = area_of_size(size);
    if (found_.sigma_unit.empty()) found_.sigma_unit = unit;
    found_.factor = size / picobarns(found_.sigma_unit);
    // A unit from the comments mostly just names the result's. No option confirms a conversion.
    guessed_ = guessed_ || (!in_label && !found_.r_ratio && std::fabs(found_.factor - 1) > 1e-9);
  }

  // A remark such as "sigma in pb, sqrt(s) in GeV" looks like a header, and need not be in order.
  void check_order() const {
    const bool remark = !header_.lines.empty() && is_comment(header_.lines.front());
    if (!remark || found_.sigma > found_.energy || options_.names_a_layout()) return;
    const auto rises = [&](std::size_t k) {
      return in_every_row([&](std::size_t row) {
        return row == 0 || table_.number(row, k) > table_.number(row - 1, k);
      });
    };
    if (!rises(found_.sigma) || rises(found_.energy)) return;
    refuse(excerpt(header_.lines.front()) +
           fmt::format(" puts sigma first, but that column looks like the energy: give {} and {}",
                       spell::parameter("energy_column"), spell::parameter("sigma_column")));
  }

  void find_energy_unit() {
    std::optional<EnergyUnit> unit = options_.energy_unit.empty()
                                         ? labels_[found_.energy].energy
                                         : energy_unit(lower_case(options_.energy_unit));
    if (labels_[found_.energy].scaled && options_.energy_unit.empty()) {
      refuse(fmt::format("{} holds a factor: give the unit of its numbers with {}",
                         excerpt(labels_[found_.energy].text), spell::parameter("energy_unit")));
    }
    if (!unit) {
      const StatedUnit stated = stated_unit(
          notes_, header_, "energy energies sqrts roots ecm ecms ebeam e s shat w", file_);
      unit = stated.unit;
      if (unit ? unit->exponent != 0 : !stated.doubt.empty())
        guess("energy_unit", std::string(unit.value_or(EnergyUnit{}).name));
    }
    found_.kind = kind(unit && unit->squared);
    confirm_kind();
    const bool squared = found_.kind == EnergyKind::s;
    if (unit && unit->squared != squared && options_.energy_unit.empty() &&
        options_.energy_is.empty()) {
      refuse(fmt::format(
          "the name of the energy, {}, does not fit its unit, {}{}: say what it is with {}",
          excerpt(labels_[found_.energy].text), unit->name, unit->squared ? "^2" : "",
          spell::parameter("energy_is")));
    }
    found_.energy_unit = found_.second_unit = unit.value_or(EnergyUnit{});
    if (found_.second_energy && options_.energy_unit.empty())
      found_.second_unit = labels_[*found_.second_energy].energy.value_or(found_.energy_unit);
    found_.energy_unit.squared = found_.second_unit.squared = squared;
  }

  EnergyKind kind(bool squared_unit) const {
    if (const std::string& given = options_.energy_is; !given.empty()) {
      if (given == "beam") return EnergyKind::beam;
      return given == "s" ? EnergyKind::s : EnergyKind::sqrt_s;
    }
    if (named_ == EnergyName::sqrt_s) return EnergyKind::sqrt_s;
    if (named_ == EnergyName::s) return EnergyKind::s;
    if (named_ < EnergyName::abscissa) return EnergyKind::beam;
    if (squared_unit) return EnergyKind::s;
    const bool beam = mentions(notes_,
                               "ebeam beamenergy beamenergies energyperbeam energyofeachbeam "
                               "energyofonebeam energyofthebeam");
    if (beam && comments_say_sqrt_s())
      refuse(
          "its comments speak of both sqrt(s) and the beam energy: say which the table holds "
          "with " +
          spell::parameter("energy_is"));
    return beam ? EnergyKind::beam : EnergyKind::sqrt_s;
  }

  bool comments_say_sqrt_s() const {
    return mentions(
        notes_,
        "sqrts roots ecm ecms cmenergy cmsenergy centreofmass centerofmass collisionenergy");
  }

  bool is_named(std::size_t column, std::string_view meaning) const {
    return !header_.partial && is_exact(labels_[column], meaning);
  }

  // The two edges of a bin are named as "SQRT(S) LOW" and "SQRT(S) HIGH", which is not exact.
  bool energy_is_named() const {
    if (found_.second_energy) {
      return is_named(found_.energy, "the energy of the first beam") &&
             is_named(*found_.second_energy, "the energy of the second beam");
    }
    return is_named(found_.energy, "√s") || is_named(found_.energy, "s") ||
           is_named(found_.energy, "the energy of each beam");
  }

  // An energy is √s unless something says otherwise. "E" and "mass" may be something else.
  void confirm_kind() {
    const bool usual = found_.kind == EnergyKind::sqrt_s && !found_.second_energy &&
                       (named_ != EnergyName::vague || comments_say_sqrt_s());
    if (usual || !options_.energy_is.empty() || energy_is_named()) return;
    constexpr const char* words[] = {"sqrt_s", "s", "beam"};
    guess("energy_is", words[static_cast<int>(found_.kind)]);
  }

  void confirm_columns(std::string_view pair) {
    const Label& sigma = labels_[found_.sigma];
    const bool two = table_.columns() == 2 && found_.energy == 0 && !unknown_header_;
    // No option names two columns of energy: energy_is confirms them.
    const bool energy_certain = !options_.energy_column.empty() || energy_is_named() ||
                                found_.second_energy ||
                                (two && (labels_[0].text.empty() || named_ != EnergyName::nothing));
    const bool for_pair = !pair.empty() && helicity_pair_of(sigma) == pair;
    const bool sigma_certain = !options_.sigma_column.empty() || is_named(found_.sigma, "σ") ||
                               is_named(found_.sigma, "R") ||
                               is_named(found_.sigma, "σ for a pair of helicities") ||
                               (two && (sigma.text.empty() || says_sigma(sigma)));
    if (!energy_certain) guess("energy_column", std::to_string(found_.energy + 1));
    // One option can't name the columns of several pairs.
    if (!sigma_certain && !for_pair) guess("sigma_column", std::to_string(found_.sigma + 1));
    guessed_ = guessed_ || !sigma_certain;
  }

  const NumberTable& table_;
  const std::vector<std::string>& notes_;
  const TableOptions& options_;
  const std::string& file_;
  Header header_;
  /// One for each column, even without a header.
  std::vector<Label> labels_;
  EnergyName named_ = EnergyName::nothing;
  SigmaColumns found_;
  bool unknown_header_ = false;
  bool guessed_ = false;
  std::vector<spell::Setting> confirmation_;
};

}  // namespace

double SigmaColumns::energy_of(const NumberTable& table, std::size_t row) const {
  const double first = energy_unit.to_gev(table.number(row, energy));
  const double second =
      second_energy ? second_unit.to_gev(table.number(row, *second_energy)) : first;
  if (std::min(first, second) < 0) throw FileError(table.place(row) + ": the energy is negative");
  if (std::max(first, second) > 1e100)
    throw FileError(table.place(row) + ": the energy is too large");
  return kind == EnergyKind::beam ? 2 * std::sqrt(first * second) : (first + second) / 2;
}

std::string SigmaColumns::describe() const {
  constexpr const char* kinds[] = {"sqrt(s)", "s", "the beam energy"};
  return fmt::format("{} in {}{} from column{}, and sigma{} from column {}{}",
                     kinds[static_cast<int>(kind)], energy_unit.name,
                     energy_unit.squared ? "^2" : "",
                     second_energy ? fmt::format("s {} and {}", energy + 1, *second_energy + 1)
                                   : fmt::format(" {}", energy + 1),
                     sigma_unit.empty() ? "" : " in " + sigma_unit, sigma + 1,
                     r_ratio ? fmt::format(", which is R, times {:g} GeV^2/s", factor)
                     : std::fabs(factor - 1) > 1e-9 ? fmt::format(", times {:g}", factor)
                                                    : "");
}

SigmaColumns find_sigma_columns(const SigmaSheet& sheet, const TableOptions& options,
                                std::string_view pair, const std::string& file) {
  return Finder(sheet, options, file).find(pair);
}

Header sigma_header(const SigmaSheet& sheet, const TableOptions& options) {
  return find_header(sheet.table, [&](const Header& header) {
    const auto energy = [&](const Label& l) {
      return is_energy(l) ||
             (l.energy && l.area.empty() && !l.words.empty() && !is_number(l.words.front())) ||
             is_called(l, options.energy_column);
    };
    const auto sigma = [&](const Label& l) {
      return is_sigma(l) || is_r_ratio(l) || is_called(l, options.sigma_column);
    };
    const auto count = [&](const auto& test) {
      return std::ranges::any_of(header.labels, test) ? 1 : 0;
    };
    return header.literal || is_title(header.labels) ? 0 : count(energy) + count(sigma);
  });
}

}  // namespace beamgrid
