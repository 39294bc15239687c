// Values as TOML writes them.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace beamgrid::card {

/// File names need not be UTF-8, but a card must be.
std::string toml_string(std::string_view text);

/// Long lists are broken into lines.
std::string toml_strings(std::vector<std::string> items);

/// With the fewest digits that read back the same.
std::string toml_number(double value);
std::string toml_numbers(const std::vector<double>& values);

}  // namespace beamgrid::card
