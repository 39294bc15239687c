#include "tools/jobs/export/circe2/beam_histogram.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "libgrid/internal/curve.hpp"
#include "libgrid/internal/gauss.hpp"

namespace beamgrid {
namespace {

/// A bin is halved until its flat density is this near the beam's cumulative distribution.
constexpr double bin_tolerance = 1e-4;
/// In the tails it must also be within a share of its own probability, unless that is negligible.
constexpr double tail_tolerance = 0.05;
constexpr double negligible = 1e-6;
constexpr int deepest_halving = 30;
/// The last bin of a beam without a spread is so narrow that it stands for δ(1-y).
constexpr double peak_omy = 1e-12;

/// The cumulative distribution of y g, where y follows a profile and g the spread.
class Distribution {
 public:
  Distribution(const GridData& data, TableRef profile, const Spread& spread) : spread_(&spread) {
    if (!spread.none()) offsets_ = spread_segments(spread);
    if (!profile) return;
    constexpr int pieces = 128;
    const sampling::Curve b(data, profile, Scale::from_mu2(data.metadata.mu2_min));
    const auto density = [&](double q) { return std::max(0.0, b.per_q(q)); };
    const std::vector<double> segments = b.segments();
    q_ = {segments.front()};
    below_ = {0};
    for (std::size_t k = 1; k < segments.size(); ++k) {
      for (int piece = 1; piece <= pieces; ++piece) {
        const double q = std::lerp(segments[k - 1], segments[k], 1.0 * piece / pieces);
        below_.push_back(below_.back() + sampling::gauss<2>(density, q_.back(), q));
        q_.push_back(q);
      }
    }
    const double total = below_.back();
    for (double& share : below_) share /= total;
  }

  /// ∫dg s(g) F(y/g). F has a step or a cusp at g = y, which g = y + v³ smooths out.
  double operator()(double y) const {
    if (offsets_.empty()) return without_spread(y);
    const auto integrand = [&](double v) {
      const double g = y + v * v * v;
      return 3 * v * v * spread_density(*spread_, g - 1) * without_spread(y / g);
    };
    const auto spread = [&](double g) { return spread_density(*spread_, g - 1); };
    double sum = 0;
    for (std::size_t k = 1; k < offsets_.size(); ++k) {
      const double low = 1 + offsets_[k - 1];
      const double high = 1 + offsets_[k];
      const double cusp = std::clamp(y, low, high);
      if (cusp > low) sum += sampling::gauss<16>(spread, low, cusp);
      if (cusp < high)
        sum += sampling::gauss<16>(integrand, std::cbrt(cusp - y), std::cbrt(high - y));
    }
    return sum;
  }

 private:
  double without_spread(double y) const {
    if (y >= 1) return 1;
    if (y <= 0 || q_.empty()) return 0;
    const double q = std::clamp(sampling::to_q(Fraction::from_x(y)), q_.front(), q_.back());
    const auto [k, u] = locate(q_, false, q);
    return std::lerp(below_[k], below_[k + 1], (1 + u) / 2);
  }

  const Spread* spread_;
  std::vector<double> offsets_;
  /// The probability below each q. Empty for a delta.
  std::vector<double> q_;
  std::vector<double> below_;
};

/// One beam of a channel.
struct Side {
  std::vector<double> weights;
  std::vector<Distribution> distributions;

  /// [component]: the probability between two places of a bin.
  std::vector<double> within(const Circe2Bin& bin, double from, double to) const {
    std::vector<double> shares;
    for (const Distribution& below : distributions) {
      shares.push_back(std::max(0.0, below(bin.fraction(to)) - below(bin.fraction(from))));
    }
    return shares;
  }

  bool resolves(const Circe2Bin& bin) const {
    const std::vector<double> whole = within(bin, 0, 1);
    const double probability = std::inner_product(whole.begin(), whole.end(), weights.begin(), 0.0);
    for (const double place : {0.25, 0.5, 0.75}) {
      const std::vector<double> part = within(bin, 0, place);
      double error = 0;
      for (std::size_t n = 0; n < part.size(); ++n) {
        error += weights[n] * std::abs(part[n] - place * whole[n]);
      }
      if (error > std::clamp(tail_tolerance * probability, negligible, bin_tolerance)) return false;
    }
    return true;
  }

  void split(Circe2Bin bin, int halvings, std::vector<Circe2Bin>& bins) const {
    if (halvings == deepest_halving || resolves(bin)) return bins.push_back(bin);
    Circe2Bin upper = bin;
    bin.high = upper.low = std::midpoint(bin.low, bin.high);
    split(bin, halvings + 1, bins);
    split(upper, halvings + 1, bins);
  }

  /// The maps flatten a photon's y^(-2/3) and a lepton's (1-y)^(-2/3).
  std::vector<Circe2Bin> bins(bool photon, const Spread& spread) const {
    const double top = spread.none() ? 1 - peak_omy : 1 + spread_segments(spread).back();
    Circe2Bin all{.high = top};  // y = t
    if (photon) {
      all = {.high = std::cbrt(top), .code = 1, .alpha = 3};  // y = t³
    } else if (spread.none()) {                               // y = 1 - (1-t)³
      all = {.high = 1 - std::cbrt(peak_omy),
             .code = 1,
             .alpha = 3,
             .xi = 1,
             .eta = 1,
             .a = -1,
             .b = -1};
    }
    std::vector<Circe2Bin> found;
    split(all, 0, found);
    if (spread.none()) {
      all.low = std::exchange(all.high, 1);
      found.push_back(all);
    }
    return found;
  }
};

/// A cell has the probability Σ w_n P_n+(its bin of y+) P_n-(its bin of y-).
Circe2Channel histogram(const GridData& data, PerBeam<int> particles) {
  Circe2Channel channel;
  channel.particle = particles;
  std::vector<double> weights;
  PerBeam<Side> sides;
  for (std::size_t n = 0; n < data.profiles.size(); ++n) {
    const Component& component = data.metadata.components[n];
    if (component.particle.plus != particles.plus || component.particle.minus != particles.minus) {
      continue;
    }
    weights.push_back(component.weight);
    channel.luminosity += component.weight;
    for (const Beam beam : both_beams) {
      sides[beam].distributions.emplace_back(data, data.profiles[n][beam],
                                             data.metadata.spread[beam]);
    }
  }
  if (channel.luminosity == 0) return channel;
  for (double& weight : weights) weight /= channel.luminosity;

  PerBeam<std::vector<std::vector<double>>> shares;
  for (const Beam beam : both_beams) {
    sides[beam].weights = weights;
    channel.bins[beam] =
        sides[beam].bins(particles[beam] == pdg::photon, data.metadata.spread[beam]);
    for (const Circe2Bin& bin : channel.bins[beam]) {
      shares[beam].push_back(sides[beam].within(bin, 0, 1));
    }
  }
  for (const std::vector<double>& plus : shares.plus) {
    for (const std::vector<double>& minus : shares.minus) {
      double cell = 0;
      for (std::size_t n = 0; n < weights.size(); ++n) cell += weights[n] * plus[n] * minus[n];
      channel.weights.push_back(cell);
    }
  }
  const double sum = std::accumulate(channel.weights.begin(), channel.weights.end(), 0.0);
  for (double& cell : channel.weights) cell /= sum;
  return channel;
}

}  // namespace

std::vector<Circe2Channel> beam_histograms(const GridData& data) {
  std::vector<Circe2Channel> channels;
  for (const int minus : {data.metadata.lepton, pdg::photon}) {
    for (const int plus : {-data.metadata.lepton, pdg::photon}) {
      Circe2Channel channel = histogram(data, {plus, minus});
      if (channel.luminosity > 0) channels.push_back(std::move(channel));
    }
  }
  return channels;
}

}  // namespace beamgrid
