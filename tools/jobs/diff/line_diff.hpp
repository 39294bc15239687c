// The lines in which two texts differ.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace beamgrid {

struct ChangedLine {
  /// Whether the line stands in the second text alone. Otherwise it stands in the first alone.
  bool added = false;
  /// In its own text, from 1.
  std::size_t number = 0;
  std::string text;
};

/// Line ends do not count. The list is the shortest, unless thousands of lines differ.
std::vector<ChangedLine> changed_lines(std::string_view first, std::string_view second);

}  // namespace beamgrid
