// A list of masses √ŝ, from a table.
#pragma once

#include <string>
#include <vector>

namespace beamgrid {

struct Masses {
  /// GeV.
  std::vector<double> values;
  /// How the file was read.
  std::string reading;
};

/// Takes the only column or row, or else the column that is named as a mass. Throws FileError.
Masses read_masses(const std::string& path);

}  // namespace beamgrid
