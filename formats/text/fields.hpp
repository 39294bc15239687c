// The fields of one line of a table, and the numbers in them.
#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace beamgrid {

using Fields = std::vector<std::string_view>;

inline constexpr auto npos = std::string_view::npos;

inline bool is_digit(char c) {
  return c >= '0' && c <= '9';
}

/// Without blanks at its ends. No-break spaces and stray byte-order marks count as blanks.
std::string_view trimmed(std::string_view text);
std::string lower_case(std::string_view text);
void replace_all(std::string& text, std::string_view from, std::string_view to);

/// Whether a line starts with #, !, % or //.
bool is_comment(std::string_view text);

/// What separates the fields of a line: ';', '\t', ',', '|', or ' ' for any run of blanks.
char separator_of(std::string_view line);

/// The fields, without their quotes and blanks, and without the empty ones that end a line.
void split_fields(std::string_view line, char separator, Fields& fields);

/// Takes "+1.5", "1.5D-3", Fortran's "1.5-103", a Unicode minus, "nan" and "inf" too.
std::optional<double> parse_number(std::string_view field);

/// The same, and also with a decimal comma ("0,5") or with digits in groups ("1,500.25").
/// Blanks may group digits too, where the `separator` of the fields is a semicolon.
std::optional<double> parse_local_number(std::string_view field, char separator);

/// Decides from a table's other numbers whether the mark in "1,500" or "1.500" is a decimal one.
class DecimalMarks {
 public:
  void note(std::string_view number);
  /// The value of `number`, given the `value` that it has if its mark is a decimal one. Returns
  /// nothing if the table does not decide.
  std::optional<double> settled(std::string_view number, double value, char separator) const;
  bool has_decimal_comma() const { return comma_.marks_decimals; }

 private:
  struct Use {
    bool marks_decimals = false;
    bool groups = false;
  };

  Use comma_;
  Use point_;
};

}  // namespace beamgrid
