// A table of numbers in memory, read as TableReader reads it.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include "formats/text/table_reader.hpp"

namespace beamgrid {

class NumberTable : public TableLayout {
 public:
  static constexpr std::size_t max_cells = 200'000'000;

  explicit NumberTable(LineReader lines, std::optional<char> separator = std::nullopt);

  std::size_t rows() const { return lines_.size(); }
  /// Throws FileError with the file, the line and the text, unless a finite number stands there.
  double number(std::size_t row, std::size_t column) const;
  /// The start of a cell's text, or "" where it holds a number or nothing.
  std::string_view word(std::size_t row, std::size_t column) const;
  /// "file:line".
  std::string place(std::size_t row) const;

 private:
  std::string_view problem_of(double cell) const;

  std::vector<std::size_t> lines_;
  /// Row by row. A cell with no number is a NaN, whose payload is the offset of the reason in
  /// `problems_`.
  std::vector<double> cells_;
  std::string problems_;
};

}  // namespace beamgrid
