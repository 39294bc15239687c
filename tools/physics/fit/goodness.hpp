// How well a model describes events.
#pragma once

#include <string>
#include <vector>

#include "tools/physics/fit/model.hpp"

namespace beamgrid::fit {

/// The share of the luminosity below any y should be right to this, wherever so many events lie
/// there that it is known to 3%.
inline constexpr double share_tolerance = 0.1;
inline constexpr double fewest_in_tail = 1000;

/// Observed and expected events along one variable.
struct Projection {
  std::vector<double> edges;
  std::vector<double> observed;
  std::vector<double> expected;

  /// The largest difference between the two cumulative distributions.
  double kolmogorov() const;
  /// The largest relative error of the share below a value, where `fewest_in_tail` events lie
  /// there.
  double share_error() const;
};

Projection beam_projection(const Histogram& observed, const Histogram& expected, Beam side);
/// Along √(y+ y-).
Projection root_projection(const Histogram& observed, const Histogram& expected);

struct Goodness {
  double events = 0;
  /// Whether the model was fitted to other events, whose noise then counts too.
  bool held_out = false;
  /// Kolmogorov distances.
  PerBeam<double> beam;
  double root = 0;
  /// The largest Projection::share_error() of the three projections.
  double share_error = 0;
  /// Pearson's χ² over the fit's bins in (y+, y-), with the sparse ones taken as one.
  double chi2 = 0;
  int cells = 0;

  /// The largest χ² that the events' noise explains.
  double chi2_of_noise() const;
  /// What makes the fit poor, in words. Empty for a good one.
  std::vector<std::string> faults(Channel channel) const;
};

/// `cells` has the edges of the cells of χ², which are a subset of the edges of `fine`.
Goodness goodness_of_fit(const Model& model, const Histogram& fine,
                         const PerBeam<std::vector<double>>& cells);

}  // namespace beamgrid::fit
