// The density K(u) of u = ln f, where f is the factor by which the energy spread multiplies ŝ.
#include <algorithm>
#include <cmath>
#include <numbers>

#include "libgrid/internal/gauss.hpp"
#include "libgrid/internal/grid_data.hpp"
#include "tools/physics/luminosity/smearing.hpp"

namespace beamgrid::luminosity {
namespace {

// With f = e^u, the density in u is f P(f). Wide segments are cut, so that the density is
// close to a polynomial in each.
Smearing::Factor of_one_beam(const Spread& spread) {
  constexpr double widest = 0.25;
  std::vector<double> knots;
  for (const double offset : spread_segments(spread)) {
    const double u = std::log1p(offset);
    while (!knots.empty() && u - knots.back() > 2 * widest) knots.push_back(knots.back() + widest);
    knots.push_back(u);
  }
  const auto density = [&](double u, std::span<Estimate> value) {
    const double offset = std::expm1(u);
    value[0] = {(1 + offset) * spread_density(spread, offset), 0};
  };
  const bool tabulated = spread.sigma == 0;
  return {{density, knots, {.tolerance = 1e-10, .most_splits = tabulated ? 0U : 50U, .unit = 0}},
          tabulated};
}

// The distribution of the product f = f+ f- of two correlated Gaussians. It is not expanded in σ,
// because at ρ = -1 the first order cancels. U, V = (f+/σ+ ± f-/σ-)/2 are independent Gaussians of
// variance (1 ± ρ)/2, and
//
//     f = σ+ σ- (U² - V²),    so that    dP/df = ∫dV P(V) P(U) / (2 σ+ σ- U).
//
// Below, dU and dV are the distances of U and V from their means, and a pull is such a distance in
// standard deviations.
class CorrelatedPair {
 public:
  explicit CorrelatedPair(const BeamSpread& spread)
      : sigma_{spread.beams.plus.sigma, spread.beams.minus.sigma},
        product_(sigma_.plus * sigma_.minus),
        width_(quadrature_sum(2 * spread.of_sqrt_s(),
                              product_ * quadrature_sum(1, spread.correlation))),
        mean_U_((sigma_.minus + sigma_.plus) / (2 * product_)),
        mean_V_((sigma_.minus - sigma_.plus) / (2 * product_)),
        // The floor keeps the density finite at ρ = -1, and adds 1e-10 to the variance of f.
        rms_U_(std::max(std::sqrt((1 + spread.correlation) / 2),
                        1e-5 * width_ / (sigma_.plus + sigma_.minus))),
        rms_V_(std::sqrt((1 - spread.correlation) / 2)) {}

  /// The rms of f.
  double width() const { return width_; }

  /// The range of u.
  double lowest() const {
    return std::log1p(
        std::max(offset_at(-far * rms_U_, std::copysign(far * rms_V_, mean_V_)), both_at(-far)));
  }
  double highest() const {
    return std::log1p(std::min(
        offset_at(far * rms_U_, std::clamp(-mean_V_, -far * rms_V_, far * rms_V_)), both_at(far)));
  }

  /// dP/du.
  double operator()(double u) const {
    const double target = std::expm1(u) / product_;
    const auto integrand = [&](double pull_V) {
      const double dV = rms_V_ * pull_V;
      const double rise = target + dV * (2 * mean_V_ + dV);
      const double U = std::sqrt(mean_U_ * mean_U_ + rise);
      const double pull_U = rise / (U + mean_U_) / rms_U_;
      return std::fabs(pull_U) <= far ? std::exp(-(pull_U * pull_U + pull_V * pull_V) / 2) / U : 0;
    };
    const std::vector<double> pulls = breakpoints(target);
    double sum = 0;
    for (std::size_t k = 1; k < pulls.size(); ++k) {
      sum += sampling::gauss<16>(integrand, pulls[k - 1], pulls[k]);
    }
    return std::exp(u) * sum / (4 * std::numbers::pi * product_ * rms_U_);
  }

 private:
  static constexpr double far = gaussian_reach;

  // f - 1 at given dU and dV; and f - 1 where both beams are off by the same pull.
  double offset_at(double dU, double dV) const {
    return product_ * (dU * (2 * mean_U_ + dU) - dV * (2 * mean_V_ + dV));
  }
  double both_at(double pull) const {
    return pull * (sigma_.plus + sigma_.minus + pull * product_);
  }

  // Cuts the integral over V wherever the pull of V, or that of the U which it implies, is an even
  // number. Between two cuts both Gaussians are smooth enough for one Gauss rule.
  std::vector<double> breakpoints(double target) const {
    std::vector<double> pulls;
    for (int pull = -gaussian_reach; pull <= gaussian_reach; pull += 2) {
      pulls.push_back(pull);
      const double square = mean_V_ * mean_V_ + offset_at(pull * rms_U_, 0) / product_ - target;
      if (square <= 0 || rms_V_ == 0) continue;
      for (const double V : {std::sqrt(square), -std::sqrt(square)})
        pulls.push_back((V - mean_V_) / rms_V_);
    }
    return partition(std::move(pulls), -far, far);
  }

  PerBeam<double> sigma_;
  double product_;
  double width_;
  double mean_U_;
  double mean_V_;
  double rms_U_;
  double rms_V_;
};

Smearing::Factor of_both_beams(const BeamSpread& spread) {
  const CorrelatedPair pair(spread);
  const double width = pair.width();
  constexpr double floor = 1e-3;
  std::vector<double> steps;
  for (int k = -50; k <= 16; k += 2) steps.push_back(k * width);
  return {{[&](double u, std::span<Estimate> value) {
             value[0] = {pair(u), 0};
           },
           partition(steps, pair.lowest(), pair.highest()),
           {.tolerance = 1e-9, .floors = {floor / width}, .most_splits = 200, .unit = width}},
          false,
          floor};
}

}  // namespace

std::vector<Smearing::Factor> factors_of(const BeamSpread& spread) {
  constexpr double narrowest = 1e-15;
  if (spread.correlation != 0 &&
      std::min(spread.beams.plus.sigma, spread.beams.minus.sigma) > narrowest)
    return {of_both_beams(spread)};
  std::vector<Smearing::Factor> factors;
  for (const Beam beam : both_beams) {
    if (rms(spread.beams[beam]) > narrowest) factors.push_back(of_one_beam(spread.beams[beam]));
  }
  return factors;
}

}  // namespace beamgrid::luminosity
