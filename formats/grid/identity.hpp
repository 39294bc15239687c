// What names a grid in a result, so that a reader of that result can find the same grid again.
#pragma once

#include <string>

#include "beamgrid/grid.hpp"
#include "formats/io/json.hpp"

namespace beamgrid {

/// The keys "grid" (its name), "id", "card_changes" and "version" (that of this program).
Json::Members identity_members(const Grid& grid);

/// The same in one line: "NAME@ID, beamgrid VERSION", and then any changes to the shipped card.
std::string identity_line(const Grid& grid);

/// If `name` is a shipped grid's, and opens this other grid instead: a sentence that says so.
/// Otherwise "".
std::string shadowing(const std::string& name, const Grid& grid);

}  // namespace beamgrid
