// One component of one beam on LHAPDF's knots.
#pragma once

#include <vector>

#include "beamgrid/grid.hpp"

namespace beamgrid {

/// 1-x at the last knot. A double x still resolves this 1-x to one part in 1e4.
inline constexpr double lhapdf_last_omx = 1e-12;

/// The columns of a set: the grid's partons, followed by the plain code of each particle that the
/// grid holds as states.
std::vector<int> lhapdf_columns(const Metadata& metadata, Beam beam);

/// The scale in GeV from which the knots meet the tolerance. Below 250 GeV the states of the
/// Standard Model have kinks at their thresholds, which LHAPDF's cubics don't follow.
double lhapdf_accurate_from(const Metadata& metadata);

struct LhapdfMember {
  std::vector<double> x;
  std::vector<double> mu;
  /// x φ: [x][μ][parton]
  std::vector<double> values;
  /// The largest error that was found between the knots, in the measure of `validate`.
  double error = 0;
};

/// Places knots for the `tolerance`. The values leave out the component's factor √w.
LhapdfMember tabulate_member(const Grid& grid, Beam beam, int component, double tolerance);

}  // namespace beamgrid
