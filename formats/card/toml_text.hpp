// Writes TOML: single values, and a change of one value in a text that keeps its comments.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace beamgrid::card {

/// In quotes. Bytes that are not UTF-8, as a file's name may have, are escaped.
std::string toml_string(std::string_view text);

/// Long lists are broken into lines.
std::string toml_strings(std::vector<std::string> items);

/// With the fewest digits that read back the same.
std::string toml_number(double value);
std::string toml_numbers(const std::vector<double>& values);

/// Keys from the top level down. An item of a list goes by its number, from 0.
using KeyPath = std::vector<std::string>;

/// The text with `value`, which is TOML, at `path`. No value removes the key. Missing tables are
/// made. Throws ArgumentError if the path leads through a plain value, or past the end of a list.
std::string with_value(const std::string& text, const KeyPath& path,
                       const std::optional<std::string>& value);

}  // namespace beamgrid::card
