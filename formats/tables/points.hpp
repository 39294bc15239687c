// Users' lists: of points for `eval --points`, and of masses √ŝ for `spectrum --nodes`.
#pragma once

#include <string>
#include <vector>

#include "beamgrid/types.hpp"
#include "formats/text/number_table.hpp"

namespace beamgrid {

struct PointAtScale {
  Fraction x;
  Scale scale;
};

struct Points {
  std::vector<PointAtScale> values;
  /// Whether the table gives 1-x itself.
  bool has_omx = false;
  /// For the user, if the scales are not in GeV.
  std::string reading;
};

/// One point a row. The header names `x` or `omx`, and `mu` or `mu2`. Where both x and omx stand,
/// the smaller is the exact one. Scales are in GeV, unless the header or a comment gives a unit.
/// Throws FileError with the line.
Points read_points(const NumberTable& table);

struct Masses {
  /// GeV.
  std::vector<double> values;
  /// For the user: how the file was read.
  std::string reading;
};

/// Takes the only column or row, or else the column that is named as a mass. Throws FileError.
Masses read_masses(const std::string& path);

}  // namespace beamgrid
