// The x+ and x- of an event whose rapidity has a numerical error, here called the blur.
//
// MadGraph boosts its events with an error of up to 2e-4. The boost keeps x+x-, but any 1-x smaller
// than the error is lost. Most leptons, and much of a storage ring's beamstrahlung, lie there.
#pragma once

#include <array>
#include <vector>

#include "beamgrid/grid.hpp"

namespace beamgrid {

/// `a` is -ln x of each beam as it was read. The sum of the two is exact, and each is off by `blur`
/// at most. Where a beam's 1-x is lost in that error, it is drawn from the luminosity at the same
/// x+x-.
PerBeam<Fraction> resolve_blur(const Grid& grid, PerBeam<int> partons, Scale scale,
                               PerBeam<double> a, double blur, std::array<double, 2> random);

/// A node of the quadrature rule below.
struct HiddenPoint {
  PerBeam<Fraction> x;
  double weight;
};

/// A quadrature rule over all (x+, x-) that the blur could turn into this `a`. Where both 1-x are
/// well above the blur, the rule is that one point.
std::vector<HiddenPoint> hidden_points(PerBeam<double> a, double blur);

}  // namespace beamgrid
