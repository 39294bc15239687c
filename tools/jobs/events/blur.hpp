// The x+ and x- of an event, which a file gives only to some precision, here called the blur.
//
// MadGraph boosts its events with an error of up to 2e-4. The boost keeps x+x-, but any 1-x smaller
// than the error is lost. Most leptons, and much of a storage ring's beamstrahlung, lie there. A
// file that is written with few digits loses small values of 1 - x+x- too.
#pragma once

#include <array>
#include <vector>

#include "beamgrid/grid.hpp"

namespace beamgrid {

/// With a = -ln x for each beam:
struct Blur {
  /// What the eleven digits of MadGraph's momenta resolve.
  static constexpr double finest_sum = 1e-9;

  /// Each beam's a is off by this at most.
  double each = 0;
  /// Values of a+ + a- below this can't be told apart.
  double sum = finest_sum;
};

/// The relative error of a number that is rounded to this many significant digits, at most.
double rounding_error(int digits);

/// `a` is -ln x of each beam as it was read. Where the blur hides a beam's 1-x, it is drawn again
/// from the luminosity, at the same x+x- if that is resolved.
PerBeam<Fraction> resolve_blur(const Grid& grid, PerBeam<int> partons, Scale scale,
                               PerBeam<double> a, Blur blur, std::array<double, 2> random);

/// A node of the quadrature rule below.
struct HiddenPoint {
  PerBeam<Fraction> x;
  double weight;
};

/// A quadrature rule over all (x+, x-) that the blur could turn into this `a`. Where both 1-x are
/// well above the blur, the rule is that one point.
std::vector<HiddenPoint> hidden_points(PerBeam<double> a, Blur blur);

}  // namespace beamgrid
