// LHAPDF's interpolation along one axis, and knots that suit it.
#pragma once

#include <functional>
#include <vector>

namespace beamgrid {

/// LHAPDF's "logcubic" between knots k and k + 1: the cubic whose slope at each knot is the mean of
/// the two secants there, or the one secant at an end. `knots` and `at` are logarithms.
double interpolate_cubic(const std::vector<double>& knots,
                         const std::function<double(std::size_t)>& value, std::size_t k, double at);

/// The error of interpolation in each interval between the knots.
using IntervalErrors = std::function<std::vector<double>(const std::vector<double>& knots)>;

/// From 4 to `most` knots between `low` and `high`, on which the `errors` stay below `tolerance` if
/// they can. Their spacing varies slowly, since the cubic loses an order where it jumps.
std::vector<double> place_knots(double low, double high, std::size_t most, double tolerance,
                                const IntervalErrors& errors);

}  // namespace beamgrid
