// The two tiers of a table's reading. A reading is certain if an option gives it, if a full header
// has the exact names below, or if there are just two columns and nothing speaks against them. Any
// other reading is a guess, and draws one warning. docs/reference/tables.md prints the names.
#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "formats/tables/labels.hpp"
#include "formats/text/spell.hpp"

namespace beamgrid {

struct ExactNames {
  std::string_view meaning;
  /// Separated by blanks.
  std::string_view names;
};

std::span<const ExactNames> exact_names();

/// Whether the label is an exact name of that meaning, but for case, punctuation and a unit.
bool is_exact(const Label& label, std::string_view meaning);

/// "The columns are 1 'ecm', 2 'sigma'", or the first row of a table that has no labels.
std::string shown_columns(const TableLayout& table, std::span<const Label> labels);

/// Warns that `reading` is a guess. It shows the columns, and the options that make it certain.
/// Where there are no such options, it asks for exact names and units in the header.
void warn_of_guess(const TableLayout& table, std::span<const Label> labels,
                   const std::string& reading, const std::vector<spell::Setting>& confirmation);

}  // namespace beamgrid
