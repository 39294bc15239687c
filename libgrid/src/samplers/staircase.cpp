
#include "adapted_table.hpp"

namespace beamgrid::sampling {

Staircase::Staircase(std::vector<double> edges, const std::vector<double>& heights,
                     std::array<double, 2> decays)
    : edges_(std::move(edges)),
      heights_(heights),
      below_{heights.front() / decays[0]},
      decays_(decays) {
  for (std::size_t k = 1; k < edges_.size(); ++k) {
    below_.push_back(below_.back() + heights[k] * (edges_[k] - edges_[k - 1]));
  }
  total_ = below_.back() + heights.back() / decays[1];
  guide_scale_ = guides / total_;
  for (std::size_t k = 0; k < guides; ++k) {
    const double mass = (1 - 1e-12) * static_cast<double>(k) / guide_scale_;
    guide_[k] = static_cast<std::uint16_t>(std::lower_bound(below_.begin(), below_.end(), mass) -
                                           below_.begin());
  }
}

double Staircase::integral(double place) const {
  const std::size_t k = std::lower_bound(edges_.begin(), edges_.end(), place) - edges_.begin();
  if (k == 0) return below_.front() * std::exp(decays_[0] * (place - edges_.front()));
  return k == edges_.size() ? below_.back() : below_[k - 1] + heights_[k] * (place - edges_[k - 1]);
}

Staircase::Point Staircase::in_tail(double mass, std::size_t step) const {
  const bool lower = step == 0;
  const double start = lower ? heights_.front() : heights_.back();
  const double decay = decays_[lower ? 0 : 1];
  const double share = std::clamp((lower ? mass : total_ - mass) * decay / start, 1e-30, 1.0);
  const double depth = std::log(share) / decay;
  return {lower ? edges_.front() + depth : edges_.back() - depth, start * share, step};
}

}  // namespace beamgrid::sampling
