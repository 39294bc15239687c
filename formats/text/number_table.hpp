// A table of numbers in memory, read as TableReader reads it.
#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace beamgrid {

class LineReader;

class NumberTable {
 public:
  static constexpr std::size_t max_cells = 200'000'000;

  /// "-" is standard input. Throws FileError or NotFoundError.
  static NumberTable read(const std::string& path);
  /// From the bytes of a file. `name` stands for it in messages.
  static NumberTable parse(std::string bytes, const std::string& name);

  /// The column that the header names so, in either case. Throws FileError if it names two.
  std::optional<std::size_t> column(std::string_view name) const;
  bool has_header() const { return !headers_.empty(); }
  /// The lines above the data, as they stand.
  const std::vector<std::string>& preamble() const { return preamble_; }
  /// Whether most rows have a number there.
  bool is_numeric(std::size_t column) const { return column < numeric_.size() && numeric_[column]; }
  /// The number of fields that most rows have. The header may name more columns.
  std::size_t fields() const { return numeric_.size(); }
  std::size_t columns() const { return columns_; }
  std::size_t rows() const { return lines_.size(); }
  /// Throws FileError with the file, the line and the text, unless a finite number stands there.
  double number(std::size_t row, std::size_t column) const;
  /// The start of a cell's text, or "" where it holds a number or nothing.
  std::string_view word(std::size_t row, std::size_t column) const;
  /// "file:line".
  std::string place(std::size_t row) const;

 private:
  explicit NumberTable(LineReader lines);
  std::string_view problem_of(double cell) const;

  std::string name_;
  std::vector<std::vector<std::string>> headers_;
  std::vector<std::string> preamble_;
  std::vector<bool> numeric_;
  std::size_t columns_ = 0;
  std::vector<std::size_t> lines_;
  /// Row by row. A cell with no number is a NaN, whose payload is the offset of the reason in
  /// `problems_`.
  std::vector<double> cells_;
  std::string problems_;
};

}  // namespace beamgrid
