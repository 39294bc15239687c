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

/// What the first rows of a table show. formats/tables/labels.hpp finds the header in it.
class TableLayout {
 public:
  /// The file's name, for messages.
  const std::string& name() const { return name_; }
  /// The lines above the data, as they stand.
  const std::vector<std::string>& preamble() const { return preamble_; }
  /// The text of the first row of data, for messages.
  const std::string& first_row() const { return first_row_; }
  /// The number of fields that most rows have.
  std::size_t columns() const { return numeric_.size(); }
  /// The same, or more if the header has more: rows may leave their last fields empty.
  std::size_t width() const { return width_; }
  /// Whether most rows have a number in this column.
  bool is_numeric(std::size_t column) const { return column < columns() && numeric_[column]; }

 protected:
  std::string name_;
  std::vector<std::string> preamble_;
  std::string first_row_;
  std::vector<bool> numeric_;
  std::size_t width_ = 0;
};

class TableReader : public TableLayout {
 public:
  /// Reads ahead, to learn the separator and where the data start. A `separator` that is
  /// given holds, whatever the rows look like.
  explicit TableReader(LineReader lines, std::optional<char> separator = std::nullopt);

  /// Moves to the next row of data. False at the end.
  bool next();
  /// Throws FileError, with the place and the text, unless the field holds a finite number.
  double number(std::size_t column);
  /// The first values.size() numbers of the row. It is much faster than number() on plain rows.
  void leading_numbers(std::span<double> values);
  /// Where blanks separate the fields, a missing field shifts the others unnoticed. Call this for
  /// each row: it throws FileError (a row later) if one row differs in length from its neighbours.
  void check_length();
  const Fields& fields();
  /// A field's value, or NaN with the reason in `problem`.
  double parse(std::string_view field, std::string* problem = nullptr);

  std::size_t line() const { return line_; }
  std::string place() const;

 private:
  struct Line {
    std::size_t number;
    std::string text;
  };

  void read_ahead();
  void join_broken_cells();
  void learn_layout(std::optional<char> given);
  bool starts_data(std::string_view text) const;
  void add_to_preamble(std::string_view text);
  bool is_filler(std::string_view text) const;

  LineReader lines_;
  std::deque<Line> ahead_;
  char separator_ = ' ';
  DecimalMarks marks_;

  /// For check_length(): the usual number of fields (0 if it varies), and the length of the
  /// previous row with its error message, if that row differed.
  std::size_t row_length_ = 0;
  std::size_t odd_length_ = 0;
  std::string odd_row_;

  std::string held_;
  std::string_view row_;
  std::size_t line_ = 0;
  Fields fields_;
  bool split_ = false;
  /// What leading_numbers has read of the row.
  struct {
    std::size_t fields = 0;
    std::size_t bytes = 0;
  } taken_;
};

}  // namespace beamgrid
