// Draws from B(y+, y-) = Σ_n w_n b_n+(y+) b_n-(y-), and from the energy spread.
#include <algorithm>
#include <cmath>
#include <map>

#include "access.hpp"
#include "beamgrid/sampling.hpp"
#include "curve.hpp"
#include "draw.hpp"
#include "grid/domain.hpp"
#include "quantiles.hpp"

namespace beamgrid {
namespace sampling {

class Spectrum {
 public:
  Spectrum(const GridData& data, PerBeam<int> particles)
      : sigma_{data.metadata.spread.plus.sigma, data.metadata.spread.minus.sigma},
        rho_(data.metadata.spread_correlation) {
    const Metadata& grid = data.metadata;
    for (const Beam beam : both_beams)
      particles[beam] = detail::resolved(grid, beam, particles[beam]);
    std::vector<double> up_to;
    double sum = 0;
    for (std::size_t n = 0; n < grid.components.size(); ++n) {
      const Component& component = grid.components[n];
      if (component.particle.plus != particles.plus ||
          component.particle.minus != particles.minus || component.weight == 0) {
        continue;
      }
      const PerBeam<TableRef>& profile = data.profiles[n];
      choices_.push_back({static_cast<int>(n),
                          {quantiles_of(data, profile.plus), quantiles_of(data, profile.minus)}});
      up_to.push_back(sum += component.weight);
    }
    if (choices_.empty()) {
      throw ArgumentError(about(grid) + "no component has particle " +
                          std::to_string(particles.plus) + " in beam + and particle " +
                          std::to_string(particles.minus) + " in beam -");
    }
    weights_ = Cumulative(std::move(up_to));
    for (const Beam beam : both_beams) {
      const Spread& spread = grid.spread[beam];
      if (spread.none()) continue;
      spread_[beam].emplace([&](double offset) { return spread_density(spread, offset); },
                            spread_segments(spread));
    }
  }

  Spectrum(const Spectrum&) = delete;
  Spectrum& operator=(const Spectrum&) = delete;

  double weight() const { return weights_.total(); }

  BeamFractions draw(const std::array<double, 5>& random) const {
    check_random(random);
    const Choice& choice = choices_[weights_.piece(random[4] * weight())];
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

 private:
  struct Choice {
    int component;
    /// The quantiles of the coordinate q. Null for a delta profile.
    PerBeam<const Quantiles*> profile;
  };

  const Quantiles* quantiles_of(const GridData& data, TableRef profile) {
    if (!profile) return nullptr;
    const std::pair key(profile.set, profile.table);
    if (const auto known = profiles_.find(key); known != profiles_.end()) return &known->second;
    const Curve b(data, profile, Scale::from_mu2(data.metadata.mu2_min));
    // Where a profile vanishes, its table is rounding noise of either sign.
    const auto density = [&](double q) { return std::max(0.0, b.per_q(q)); };
    return &profiles_.try_emplace(key, density, b.segments()).first->second;
  }

  // f - 1 of both beams. With independent unit Gaussians g+ and g-, a correlation ρ makes beam
  // minus follow ρ g+ + √(1-ρ²) g-.
  PerBeam<double> offsets(double random_plus, double random_minus) const {
    PerBeam<double> offset{spread_.plus ? (*spread_.plus)(random_plus) : 0,
                           spread_.minus ? (*spread_.minus)(random_minus) : 0};
    if (rho_ == 0) return offset;
    const double mixed = rho_ * (sigma_.minus / sigma_.plus) * offset.plus +
                         std::sqrt(1 - rho_ * rho_) * offset.minus;
    offset.minus = std::clamp(mixed, -gaussian_reach * sigma_.minus, gaussian_reach * sigma_.minus);
    return offset;
  }

  std::map<std::pair<int, int>, Quantiles> profiles_;
  std::vector<Choice> choices_;
  /// The w_n of the choices.
  Cumulative weights_;
  /// The quantiles of f - 1, where f is the spread's factor.
  PerBeam<std::optional<Quantiles>> spread_;
  /// The widths and the correlation of two Gaussian spreads.
  PerBeam<double> sigma_;
  double rho_;
};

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
