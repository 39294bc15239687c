#include "tools/physics/collider/isr/isr.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace beamgrid {

Powers::Powers(std::span<const double> xi)
    : middle_(std::midpoint(std::ranges::min(xi), std::ranges::max(xi))),
      half_range_(std::ranges::max(xi) - middle_) {
  for (const double own : xi) excess_.push_back(own - middle_);
}

// Only the lepton's ξ depends on the scale, and only weakly. So one exponential usually serves all
// scales, times a Taylor series in the excess of ξ, which is exact to rounding.
void Powers::weigh(std::span<double> values, double factor, double offset, double slope) const {
  if (half_range_ * std::abs(slope) > 0.1) {
    for (std::size_t k = 0; k < values.size(); ++k)
      values[k] *= factor * std::exp(offset + (middle_ + excess_[k]) * slope);
    return;
  }
  const double weight = factor * std::exp(offset + middle_ * slope);
  if (half_range_ == 0) {
    for (double& value : values) value *= weight;
    return;
  }
  for (std::size_t k = 0; k < values.size(); ++k) {
    const double d = excess_[k] * slope;
    const double d2 = d * d;
    const double rest = (1.0 / 24 + d * (1.0 / 120)) + d2 * (1.0 / 720 + d * (1.0 / 5040)) +
                        d2 * d2 * (1.0 / 40320 + d * (1.0 / 362880));
    values[k] *= weight * (1 + (d + d2 * (0.5 + d * (1.0 / 6) + d2 * rest)));
  }
}

std::unique_ptr<Isr> make_isr(const Card& card, int threads) {
  if (card.isr.model == IsrModel::none) return std::make_unique<Isr>();
  return card.isr.model == IsrModel::ll ? make_closed_ll(card) : make_dglap(card, threads);
}

}  // namespace beamgrid
