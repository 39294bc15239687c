// A first look at one beam: where its peak is, whether it has a spread, and where its events lie.
// Bins, knots and starting values all follow from it, so the user gives none.
#pragma once

#include <optional>
#include <vector>

#include "tools/fit/histogram.hpp"

namespace beamgrid::fit {

/// The rough outline of a peak that a spread has widened.
struct Hump {
  /// Nearly all of it lies from `low` to `high`.
  double low = 0;
  double high = 0;
  /// Those of a Gaussian that is as wide.
  double centre = 0;
  double sigma = 0;
};

class BeamSurvey {
 public:
  BeamSurvey(const Sample& sample, Beam beam, bool photon);

  /// The y of the peak, if that is not where the nominal energy puts it.
  std::optional<double> misplaced_peak() const;
  /// Where there is a spread.
  const std::optional<Hump>& hump() const { return hump_; }
  /// Takes what the lepton channel found, which has the most to tell.
  void set_hump(const std::optional<Hump>& hump) { hump_ = hump; }

  double events() const { return cumulative_.back(); }
  /// The events in bins wholly above y = 1, and those that have visibly lost energy.
  double above_peak() const { return events() - cumulative_[peak_ + 1]; }
  double radiated() const { return below(visible()); }

  /// Below this y a loss shows.
  double visible() const;

  /// The ends of `steps` intervals that span a hump, shorter where it is high or steep.
  std::vector<double> across(const Hump& hump, int steps) const;
  /// The edges of the bins that are fitted.
  std::vector<double> coarse_edges() const;
  /// The knots of a spline, from 0 to 1.
  std::vector<double> knots() const;
  /// A rough p for f = exp(p t³), on the gentle side.
  double rough_slope() const;

 private:
  double below(double y) const;
  double quantile(double count) const;
  double rung(double step) const;
  double farthest() const;
  std::pair<double, double> densest_tenth() const;
  Hump find_hump() const;

  bool photon_;
  BeamMoments moments_;
  std::vector<double> edges_;
  /// The events below each edge.
  std::vector<double> cumulative_;
  /// The bin that holds y = 1.
  std::size_t peak_;
  std::optional<Hump> hump_;
};

}  // namespace beamgrid::fit
