// Which columns of a table hold the energy and σ, and in what units. The user's options come first,
// then the header, then the comments. A table with no header has √ŝ in GeV, and then σ. What is not
// certain by the rules of certainty.hpp draws a warning, and what is in real doubt is refused.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "formats/tables/labels.hpp"
#include "formats/tables/sigma_table.hpp"
#include "formats/text/number_table.hpp"

namespace beamgrid {

/// The numbers of one table, and the text around them.
struct SigmaSheet {
  NumberTable table;
  std::vector<std::string> notes;
};

/// The tables of a file: at least one, which may have no rows. Throws FileError.
std::vector<SigmaSheet> read_sheets(LineReader& lines);

enum class EnergyKind { sqrt_s, s, beam };

struct SigmaColumns {
  std::size_t energy = 0;
  /// The other beam's energy, or the upper edge of a bin.
  std::optional<std::size_t> second_energy;
  EnergyKind kind = EnergyKind::sqrt_s;
  EnergyUnit energy_unit;
  EnergyUnit second_unit;
  std::size_t sigma = 1;
  /// The column times `factor` is σ in this unit, or ŝσ if the column holds R.
  std::string sigma_unit;
  double factor = 1;
  bool r_ratio = false;

  /// √ŝ in GeV, or ŝ in GeV² if that is the kind. Throws FileError with the line.
  double energy_of(const NumberTable& table, std::size_t row) const;
  std::string describe() const;
};

/// `pair` is "lr" or the like, to prefer a column that is named so, or "". Throws FileError, which
/// names the option that settles the doubt.
SigmaColumns find_sigma_columns(const SigmaSheet& sheet, const TableOptions& options,
                                std::string_view pair, const std::string& file);

/// The labels of a sheet's columns, or none.
Header sigma_header(const SigmaSheet& sheet, const TableOptions& options = {});

}  // namespace beamgrid
