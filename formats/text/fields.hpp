// The fields of one line of a table, and the numbers in them.
#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace beamgrid {

using Fields = std::vector<std::string_view>;

/// Without blanks at its ends. No-break spaces and stray byte-order marks count as blanks.
std::string_view trimmed(std::string_view text);
std::string lower_case(std::string_view text);

/// What separates the fields of a line: ';', '\t', ',', '|', or ' ' for any run of blanks.
char separator_of(std::string_view line);

/// The fields, without their quotes and blanks, and without the empty ones that end a line.
void split_fields(std::string_view line, char separator, Fields& fields);

/// Takes "+1.5", "1.5D-3", Fortran's "1.5-103", a Unicode minus, "nan" and "inf" too.
std::optional<double> parse_number(std::string_view field);

/// The same, and also with a decimal comma ("0,5") or with digits in groups ("1,500.25").
std::optional<double> parse_local_number(std::string_view field);

/// Whether `mark` may part thousands in this whole number, as the comma does in 1,240.
bool is_grouped(std::string_view text, char mark);

}  // namespace beamgrid
