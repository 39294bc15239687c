// From a model to the probability of each bin, smeared by the spread.
#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "tools/physics/fit/model.hpp"

namespace beamgrid::fit {

/// The probability of each of a beam's bins under one profile.
struct BinProbabilities {
  std::vector<double> probability;
  /// Its derivatives: [θ of the profile][bin], and [θ of the spread][bin].
  std::vector<double> by_profile;
  std::vector<double> by_spread;
};

/// The true y is cut into cells, much finer than the bins. A profile gives each cell a probability,
/// its mass. The spread's migration matrix distributes that mass among the bins.
class BeamResponse {
 public:
  /// Each bin is cut into at least `cuts` cells.
  BeamResponse(const BeamModel& beam, std::vector<double> edges, int cuts);

  /// The bin probabilities of each profile, and last those of the delta.
  std::vector<BinProbabilities> probabilities(const BeamModel& beam, bool derivatives) const;

 private:
  /// An entry of the sparse migration matrix: the share of a cell's mass that is seen in a bin.
  struct Share {
    std::size_t cell;
    std::size_t bin;
    double share;
  };
  using Migration = std::vector<Share>;

  std::size_t bins() const { return edges_.size() - 1; }
  Migration migration(const Spread& spread) const;
  std::vector<double> masses(std::span<const double> theta, std::vector<double>* slopes) const;
  void apply(const Migration& migration, const double* mass, double factor,
             double* probability) const;

  std::vector<double> edges_;
  /// The range of y of each cell. The last is the point y = 1.
  std::vector<std::pair<double, double>> cells_;
  /// At each Gauss node, dt and then each g_j.
  std::vector<double> nodes_;
  /// The migration matrix of a fixed spread, or one for each point of a tabulated spread.
  std::vector<Migration> migrations_;
};

/// The bin probabilities for a component's index of a profile, which may be `delta`.
inline const BinProbabilities& of_profile(const std::vector<BinProbabilities>& binned,
                                          int profile) {
  return profile == delta ? binned.back() : binned[profile];
}

/// events × Σ_n w_n b_n-(bin) b_n+(bin), in the order of a Histogram.
std::vector<double> expected_counts(const Model& model,
                                    const PerBeam<std::vector<BinProbabilities>>& binned,
                                    double events);

/// The events that a model expects between these edges, out of `events`.
Histogram predict(const Model& model, const PerBeam<std::vector<double>>& edges, double events,
                  int cuts);

}  // namespace beamgrid::fit
