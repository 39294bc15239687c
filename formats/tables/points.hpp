// Lists of points, as `beamgrid eval --points` reads them.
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

/// One point a row. The header names `x` or `omx`, and `mu` or `mu2`. Where both x and omx stand,
/// the smaller is the exact one. Scales are in GeV, unless the header or a comment gives a unit.
/// Throws FileError with the line.
/// `reading` is told of a unit other than GeV.
std::vector<PointAtScale> read_points(const NumberTable& table, const std::string& name,
                                      std::string* reading = nullptr);

}  // namespace beamgrid
