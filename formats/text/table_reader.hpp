// Streams the rows of a table as people save it: with a title, a header, comments, empty rows, and
// any of the usual separators.
#pragma once

#include <cstddef>
#include <deque>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "formats/text/fields.hpp"
#include "formats/text/text_input.hpp"

namespace beamgrid {

class TableReader {
 public:
  /// Reads ahead, to learn the separator and the header.
  explicit TableReader(LineReader lines);

  /// Moves to the next row of data. False at the end.
  bool next();
  /// Throws FileError, with the place and the text, unless the field holds a finite number.
  double number(std::size_t column);
  /// The first values.size() numbers of the row. It is much faster than number() on plain rows.
  void leading_numbers(std::span<double> values);
  const Fields& fields();
  /// A field's value, or NaN with the reason in `problem`.
  double parse(std::string_view field, std::string* problem = nullptr);

  /// The names of the columns in lower case, from each line above the data that may hold them.
  const std::vector<std::vector<std::string>>& headers() const { return headers_; }
  /// The number of fields that most rows have.
  std::size_t columns() const { return columns_; }
  const std::string& name() const { return lines_.name(); }
  std::size_t line() const { return line_; }
  std::string place() const;

 private:
  struct Line {
    std::size_t number;
    std::string text;
  };

  void read_ahead();
  std::vector<bool> learn_layout();
  bool starts_data(std::string_view text, const std::vector<bool>& numeric) const;
  void note_header(std::string_view text);
  bool is_filler(std::string_view text) const;

  LineReader lines_;
  std::deque<Line> ahead_;
  std::vector<std::string> preamble_;
  std::vector<std::vector<std::string>> headers_;
  char separator_ = ' ';
  std::size_t columns_ = 0;
  /// Which marks of decimals the table has shown so far.
  bool decimal_comma_ = false;
  bool decimal_point_ = false;

  std::string held_;
  std::string_view row_;
  std::size_t line_ = 0;
  Fields fields_;
  bool split_ = false;
};

}  // namespace beamgrid
