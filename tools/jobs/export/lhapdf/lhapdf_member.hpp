// One component of one beam on LHAPDF's knots.
#pragma once

#include "beamgrid/grid.hpp"
#include "tools/jobs/export/lhapdf/lhapdf.hpp"

namespace beamgrid {

/// 1-x at the last knot. A double x still resolves 1e-4 of it.
inline constexpr double lhapdf_last_omx = 1e-12;

struct TabulatedMember {
  LhapdfMember member;
  /// The largest error that was found between the knots, in the measure of `validate`.
  double error = 0;
};

/// Places knots for the `tolerance`. The values leave out the component's factor √w.
TabulatedMember tabulate_member(const Grid& grid, Beam beam, int component, double tolerance);

}  // namespace beamgrid
