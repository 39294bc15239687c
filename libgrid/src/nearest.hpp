// Suggestions for a misspelt name.
#pragma once

#include <string>
#include <vector>

namespace beamgrid {

/// The candidate that the fewest edits turn `word` into, or "" if there is none.
std::string nearest_word(const std::string& word, const std::vector<std::string>& candidates);

}  // namespace beamgrid
