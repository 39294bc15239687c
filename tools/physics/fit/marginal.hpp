// The observed distribution of one beam's y: where its peak is, and whether it has a spread. The
// fit's bins and knots follow from its quantiles, so the user gives none.
#pragma once

#include <cmath>
#include <optional>
#include <vector>

#include "tools/physics/fit/histogram.hpp"

namespace beamgrid::fit {

/// A card holds no wider spread.
inline constexpr double widest_spread = 0.1;
/// The least distance in t between knots. Each interval between knots adds cells to a grid.
inline constexpr double least_knot_gap = 0.002;

/// Four decimals, which a person can read in the card.
inline double rounded_knot(double t) {
  return std::round(1e4 * t) / 1e4;
}

/// The rough outline of a peak that a spread has widened.
struct SmearedPeak {
  /// Nearly all of it lies from `low` to `high`.
  double low = 0;
  double high = 0;
  /// The mean and σ of a Gaussian of the same width.
  double centre = 0;
  double sigma = 0;
};

class Marginal {
 public:
  Marginal(const Sample& sample, Beam beam, bool photon);

  /// The y of the peak, if that is not where the nominal energy puts it.
  std::optional<double> misplaced_peak() const;
  /// Nothing for a beam with no spread.
  const std::optional<SmearedPeak>& smeared_peak() const { return smeared_; }
  void set_smeared_peak(const std::optional<SmearedPeak>& peak) { smeared_ = peak; }

  double events() const { return cumulative_.back(); }
  double below(double y) const;
  /// The events in bins wholly above y = 1, and those that have visibly lost energy.
  double above_peak() const { return events() - cumulative_[peak_ + 1]; }
  double radiated() const { return below(visible()); }
  /// The y below which a loss can be told from the peak.
  double visible() const;

  /// The ends of `steps` intervals that span a peak, shorter where it is high or steep.
  std::vector<double> across(const SmearedPeak& peak, int steps) const;
  /// The edges of the bins that are fitted.
  std::vector<double> coarse_edges() const;
  /// The knots of a spline, from 0 to 1.
  std::vector<double> knots() const;

 private:
  double quantile(double count) const;
  double emission(int step, int steps) const;
  std::pair<double, double> densest_tenth() const;
  SmearedPeak outline_peak() const;

  bool photon_;
  BeamMoments moments_;
  std::vector<double> edges_;
  /// The events below each edge.
  std::vector<double> cumulative_;
  /// The bin that holds y = 1.
  std::size_t peak_;
  std::optional<SmearedPeak> smeared_;
};

}  // namespace beamgrid::fit
