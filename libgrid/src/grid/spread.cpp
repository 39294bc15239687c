#include "spread.hpp"

#include <algorithm>
#include <cmath>

#include "gauss.hpp"
#include "grid_data.hpp"

namespace beamgrid {

double spread_density(const Spread& spread, double offset) {
  if (spread.factor.empty()) {
    const double pull = offset / spread.sigma;
    return std::exp(-pull * pull / 2) / (spread.sigma * std::sqrt(2 * sampling::pi));
  }
  const auto [k, u] = locate(spread.factor, false, 1 + offset);
  return ((1 - u) * spread.density[k] + (1 + u) * spread.density[k + 1]) / 2;
}

std::vector<double> spread_segments(const Spread& spread) {
  std::vector<double> segments;
  for (const double factor : spread.factor) segments.push_back(factor - 1);
  if (!segments.empty()) return segments;
  for (int k = -gaussian_reach; k <= gaussian_reach; k += 2) segments.push_back(k * spread.sigma);
  return segments;
}

// The integrand is at most cubic between two points, so two Gauss nodes are exact.
double shape_moment(const Spread& spread, int power) {
  double sum = 0;
  for (std::size_t k = 1; k < spread.factor.size(); ++k) {
    const double width = spread.factor[k] - spread.factor[k - 1];
    for (const double share : {0.5 - 0.5 / std::sqrt(3.0), 0.5 + 0.5 / std::sqrt(3.0)}) {
      double term = width / 2 * ((1 - share) * spread.density[k - 1] + share * spread.density[k]);
      for (int n = 0; n < power; ++n) term *= spread.factor[k - 1] - 1 + share * width;
      sum += term;
    }
  }
  return sum;
}

double mean_factor(const Spread& spread) {
  return spread.factor.empty() ? 1 : 1 + shape_moment(spread, 1) / shape_moment(spread, 0);
}

double rms(const Spread& spread) {
  if (spread.factor.empty()) return spread.sigma;
  const double integral = shape_moment(spread, 0);
  const double mean = shape_moment(spread, 1) / integral;
  return std::sqrt(std::max(0.0, shape_moment(spread, 2) / integral - mean * mean));
}

Spread normalised(Spread spread) {
  double integral = 0;
  for (std::size_t k = 1; k < spread.factor.size(); ++k) {
    integral +=
        (spread.factor[k] - spread.factor[k - 1]) * (spread.density[k] + spread.density[k - 1]) / 2;
  }
  for (double& density : spread.density) density /= integral;
  return spread;
}

Spread scaled(Spread spread, double factor) {
  if (factor == 1) return spread;
  if (factor == 0) return {};
  spread.sigma *= factor;
  const double mean = mean_factor(normalised(spread));
  for (double& node : spread.factor) node = mean + factor * (node - mean);
  return normalised(spread);
}

double BeamSpread::of_sqrt_s() const {
  const double plus = rms(beams.plus);
  const double minus = rms(beams.minus);
  return std::sqrt((plus - minus) * (plus - minus) + 2 * (1 + correlation) * plus * minus) / 2;
}

}  // namespace beamgrid
