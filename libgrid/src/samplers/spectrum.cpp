#include "spectrum.hpp"

#include <algorithm>
#include <cmath>

#include "access.hpp"
#include "arguments.hpp"
#include "curve.hpp"
#include "gauss.hpp"
#include "grid_data.hpp"

namespace beamgrid {

namespace sampling {

Spectrum::Spectrum(const GridData& data, PerBeam<int> particles)
    : sigma_{data.metadata.spread.plus.sigma, data.metadata.spread.minus.sigma},
      rho_(data.metadata.spread_correlation) {
  const Metadata& grid = data.metadata;
  particles = resolve(grid, particles);
  double sum = 0;
  for (std::size_t n = 0; n < grid.components.size(); ++n) {
    const Component& component = grid.components[n];
    if (component.particle.plus != particles.plus || component.particle.minus != particles.minus ||
        component.weight == 0) {
      continue;
    }
    const PerBeam<TableRef>& profile = data.profiles[n];
    choices_.push_back({static_cast<int>(n),
                        {quantiles_of(data, profile.plus), quantiles_of(data, profile.minus)}});
    up_to_.push_back(sum += component.weight);
  }
  if (choices_.empty()) {
    throw ArgumentError(about(grid) + "no component has particle " +
                        std::to_string(particles.plus) + " in beam + and particle " +
                        std::to_string(particles.minus) + " in beam -");
  }
  for (const Beam beam : both_beams) {
    const Spread& spread = grid.spread[beam];
    if (spread.none()) continue;
    spread_[beam].emplace([&](double offset) { return spread_density(spread, offset); },
                          spread_segments(spread));
  }
}

const Quantiles* Spectrum::quantiles_of(const GridData& data, TableRef profile) {
  if (!profile) return nullptr;
  const std::pair key(profile.set, profile.table);
  if (const auto known = profiles_.find(key); known != profiles_.end()) return &known->second;
  const Curve b(data, profile, Scale::from_mu2(data.metadata.mu2_min));
  // Where a profile vanishes, its table is rounding noise of either sign.
  const auto density = [&](double q) { return std::max(0.0, b.per_q(q)); };
  return &profiles_.try_emplace(key, density, b.segments()).first->second;
}

// f - 1 of both beams. With independent unit Gaussians g+ and g-, a correlation ρ makes beam minus
// follow ρ g+ + √(1-ρ²) g-.
PerBeam<double> Spectrum::offsets(double random_plus, double random_minus) const {
  PerBeam<double> offset{spread_.plus ? (*spread_.plus)(random_plus) : 0,
                         spread_.minus ? (*spread_.minus)(random_minus) : 0};
  if (rho_ == 0) return offset;
  const double mixed =
      rho_ * (sigma_.minus / sigma_.plus) * offset.plus + std::sqrt(1 - rho_ * rho_) * offset.minus;
  offset.minus = std::clamp(mixed, -gaussian_reach * sigma_.minus, gaussian_reach * sigma_.minus);
  return offset;
}

BeamFractions Spectrum::draw(const std::array<double, 5>& random) const {
  check_random(random);
  const auto found = std::upper_bound(up_to_.begin(), up_to_.end() - 1, random[4] * weight());
  const Choice& choice = choices_[found - up_to_.begin()];
  BeamFractions beams;
  beams.component = choice.component;
  const PerBeam<double> offset = offsets(random[2], random[3]);
  for (std::size_t side = 0; side < 2; ++side) {
    const Beam beam = both_beams[side];
    Fraction& y = beams.y[beam];
    if (const Quantiles* profile = choice.profile[beam]) y = from_q((*profile)(random[side]));
    beams.spread[beam] = 1 + offset[beam];
    y = Fraction::from_both(y.x() * beams.spread[beam], y.omx() - y.x() * offset[beam]);
  }
  return beams;
}

}  // namespace sampling

BeamSpectrum::BeamSpectrum(const Grid& grid, PerBeam<int> particles)
    : spectrum_(std::make_shared<sampling::Spectrum>(detail::Access::data(grid), particles)) {}

double BeamSpectrum::weight() const noexcept {
  return spectrum_->weight();
}

BeamFractions BeamSpectrum::draw(const std::array<double, 5>& random) const {
  return spectrum_->draw(random);
}

}  // namespace beamgrid
