// What the header of a table of events says: which columns hold what, and in which unit.
#pragma once

#include <cstddef>
#include <optional>

#include "formats/beams/event_table.hpp"
#include "formats/text/table_reader.hpp"

namespace beamgrid {

struct EventColumns {
  PerBeam<std::size_t> energy{.plus = 1, .minus = 0};
  std::optional<std::size_t> weight;
  /// Whether the header names the two columns, and whether it calls them fractions of the beams'
  /// energies.
  bool named = false;
  bool fractions = false;
  /// In GeV, where the header or a comment gives one.
  std::optional<PerBeam<double>> unit;
  std::optional<int> lepton;

  /// Where `energy` stands in a histogram's bin, from 0 to 1, if the header says.
  std::optional<double> place_in_bin;
  /// The columns of the bins' upper edges, if `energy` has the lower ones.
  std::optional<PerBeam<std::size_t>> upper;
  /// Whether the weight is named as a density, which a bin's area then multiplies.
  bool density = false;
};

/// Throws FileError if the table is of another kind, or leaves its weight in doubt. It warns of a
/// reading that is a guess.
EventColumns find_event_columns(const TableReader& table, const ColumnChoice& choice);

/// The advice for a table whose energies were not found.
std::string how_to_name_energies();

/// Throws FileError: the file is a spectrum in √s alone, as the evidence `sign` shows.
[[noreturn]] void refuse_spectrum_in_root_s(const std::string& file, std::string_view sign);

}  // namespace beamgrid
