// The x of an event whose rapidity is blurred.
//
// MadGraph boosts its events with an error of up to 2e-4. That keeps x+x-, but hides every 1-x
// below the error, which is where most leptons and much of a storage ring's beamstrahlung lie.
#pragma once

#include <array>
#include <vector>

#include "beamgrid/grid.hpp"

namespace beamgrid {

/// `a` is -ln x of each beam as it was read. Its sum is right, and each part is off by `blur` at
/// most. Where that hides a beam's 1-x, this draws it from the luminosity at the same x+x-.
PerBeam<Fraction> resolve_blur(const Grid& grid, PerBeam<int> partons, Scale scale,
                               PerBeam<double> a, double blur, std::array<double, 2> random);

struct HiddenPoint {
  PerBeam<Fraction> x;
  double weight;
};

/// A quadrature rule over all the x that would be read as this `a`, or one point where none is
/// hidden.
std::vector<HiddenPoint> hidden_points(PerBeam<double> a, double blur);

}  // namespace beamgrid
