// Events in bins of (y-, y+). The fit sees nothing else, so its memory does not grow with a file.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "formats/beams/events.hpp"

namespace beamgrid::fit {

/// The last edge of every axis: far above any y.
inline constexpr double top_edge = 4;

struct Histogram {
  /// Rising from 0 to `top_edge`. They bound the true y, and not its rounded value.
  PerBeam<std::vector<double>> edges;
  /// [bin of y-][bin of y+]
  std::vector<double> counts;

  std::size_t bins(Beam beam) const { return edges[beam].size() - 1; }
  double total() const;
  std::vector<double> marginal(Beam beam) const;
  /// The same events in wider bins, whose edges are a subset of these.
  Histogram merged(const PerBeam<std::vector<double>>& fewer) const;
};

/// The bin that holds y, or the nearest one.
std::size_t bin_of(const std::vector<double>& edges, double y);

/// What the events say of one beam, without bins.
struct BeamMoments {
  /// The mean and the variance of 1-y.
  double mean_loss = 0;
  double variance = 0;
  /// The highest y, and the share of the events that have exactly that.
  double highest = 0;
  double share_at_highest = 0;
};

/// The events of one channel. Weighted events and histograms are scaled to the count that has the
/// same noise.
struct Sample {
  Histogram all;
  /// A fifth of the events, picked one by one, and the rest.
  Histogram held_out;
  Histogram training;
  PerBeam<BeamMoments> moments;
  /// Above 1 where the same events come again and again. The counts are divided by it.
  double dispersion = 1;
  /// Whether the input was a histogram already.
  bool binned = false;
};

/// Fills fine bins that are the same for every collider: a fixed number in each octave of y and of
/// |1-y|.
class Binner {
 public:
  Binner(Channel channel, PerBeam<double> energy);

  void add(std::span<const Event> events);
  Sample finish(const PerBeam<Rounding>& rounding) const;

 private:
  class Axis {
   public:
    explicit Axis(bool photon);
    std::size_t bins() const { return low_ + 2 * near_ + 1; }
    std::size_t index(double y) const;

   private:
    std::size_t step(double value, double least, std::size_t steps) const;

    /// 2^bits bins an octave, from `least_y` to 1/2 and from `least_gap` to 1/2 on each side of 1.
    int bits_;
    double least_y_;
    double least_gap_;
    std::size_t low_;
    std::size_t near_;
  };

  struct Sums {
    double loss = 0;
    double loss2 = 0;
    double highest = 0;
    double at_highest = 0;
  };

  /// Adds one beam's part to `places_`, and to its sums.
  void place(std::span<const Event> events, Beam beam);
  BeamMoments moments(Beam beam, const std::vector<double>& edges, const Rounding& rounding) const;
  std::vector<double> true_edges(Beam beam, const Rounding& rounding) const;

  PerBeam<double> energy_;
  PerBeam<Axis> axis_;
  /// [y-][y+]
  std::vector<double> cells_;
  /// The cell of each event of a batch.
  std::vector<std::size_t> places_;
  PerBeam<Sums> sums_;
  std::uint64_t events_ = 0;
  double weight_ = 0;
  /// Σw and Σw² of the events outside the δ peak.
  double shape_weight_ = 0;
  double shape_weight2_ = 0;
};

}  // namespace beamgrid::fit
