// A user's table of a partonic cross section, linear between its rows.
#pragma once

#include <cstddef>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "formats/text/text_input.hpp"

namespace beamgrid {

struct SigmaSheet;

/// What the user says of a table. It overrides what the file says. "" and 0 say nothing.
struct TableOptions {
  /// Each a name, or a number from 1.
  std::string energy_column{};
  std::string sigma_column{};
  /// "sqrt_s", "s" or "beam".
  std::string energy_is{};
  /// "sigma", or "R" for σ over the point-like cross section of e+e- → μ+μ-.
  std::string sigma_is{};
  std::string energy_unit{};
  std::string sigma_unit{};
  /// Which table of the file, from 1.
  int number = 0;

  bool names_a_layout() const {
    return number != 0 ||
           !(energy_column + sigma_column + energy_is + sigma_is + energy_unit).empty();
  }
};

class SigmaTable {
 public:
  static constexpr std::size_t most_rows = 1'000'000;

  /// σ at ŝ. Outside the table it is that of the nearest row.
  double operator()(double s) const;
  /// √ŝ of the rows, rising.
  std::vector<double> masses() const;
  /// √ŝ of the last row up to which σ is 0, or else 0.
  double threshold() const;
  /// The unit of σ, or "" where nothing states it.
  const std::string& unit() const { return unit_; }
  /// Which columns were read as what.
  const std::string& reading() const { return reading_; }

 private:
  friend class SigmaFile;
  SigmaTable(const SigmaSheet& sheet, const TableOptions& options, std::string_view pair,
             const std::string& name);

  /// Whether `energy_` is ŝ rather than √ŝ.
  bool squared_ = false;
  /// Whether `sigma_` is yet to be divided by ŝ.
  bool times_s_ = false;
  std::vector<double> energy_;
  std::vector<double> sigma_;
  std::string unit_;
  std::string reading_;
};

/// A file of one or more tables, as people, HEPData, MadGraph and WHIZARD write them. Rows may come
/// in any order. Everything throws FileError, with the line or with the option that settles a
/// doubt.
class SigmaFile {
 public:
  explicit SigmaFile(LineReader lines);

  /// Whether a column has this name, whatever its unit.
  bool has_column(const std::string& name) const;
  /// Whether a column is named for a pair of helicities, such as "lr".
  bool has_pair(std::string_view pair) const;
  /// From the column of that pair if there is one, or else from the one column of σ.
  SigmaTable table(const TableOptions& options = {}, std::string_view pair = "") const;

 private:
  std::string name_;
  std::shared_ptr<const std::vector<SigmaSheet>> sheets_;
};

}  // namespace beamgrid
