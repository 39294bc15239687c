// Changes one value in a TOML text, and keeps its comments, and its layout wherever that can be
// done.
#pragma once

#include <optional>
#include <string>
#include <vector>

namespace beamgrid::card {

/// Keys from the top level down. An item of a list goes by its number, from 0.
using KeyPath = std::vector<std::string>;

/// The text with `value`, which is TOML, at `path`; or with nothing there. Tables on the way are
/// made. Throws ArgumentError if the path leads through something else, or past the end of a list.
std::string with_value(const std::string& text, const KeyPath& path,
                       const std::optional<std::string>& value);

}  // namespace beamgrid::card
