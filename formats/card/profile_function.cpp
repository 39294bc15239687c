#include "formats/card/profile_function.hpp"

#include <algorithm>
#include <cmath>

#include "formats/card/expression.hpp"

namespace beamgrid {

bool same_profile(const ProfileCard& a, const ProfileCard& b) {
  return a.delta == b.delta && a.photon == b.photon && a.kappa == b.kappa && a.f == b.f &&
         a.spline == b.spline && a.computed == b.computed;
}

namespace {

ProfileFunction formula_function(const std::string& formula) {
  const Expression f(formula, {"y", "omy"});
  ProfileFunction function;
  function.f = [f](Fraction y) { return f(y.x(), y.omx()); };
  return function;
}

}  // namespace

ProfileFunction profile_function(const ProfileCard& profile) {
  if (profile.computed) return *profile.computed;
  if (!profile.spline) return formula_function(profile.f);
  const SplineCard& spline = *profile.spline;
  ProfileFunction function = profile.f.empty() ? ProfileFunction() : formula_function(profile.f);
  function.f = [variable = spline.variable,
                sum = SplineBasis(spline.knots, spline.degree).sum(spline.coefficients),
                formula = function.f](Fraction y) {
    const double factor = std::exp(sum(to_variable(variable, y)));
    return formula ? factor * formula(y) : factor;
  };
  for (std::size_t i = 1; i + 1 < spline.knots.size(); ++i) {
    function.knots.push_back(from_variable(spline.variable, spline.knots[i]));
  }
  return function;
}

PerBeam<Spread> scaled_spreads(const Card& card) {
  return {scaled(card.spread.plus, card.scales.spread),
          scaled(card.spread.minus, card.scales.spread)};
}

bool has_spread(const Card& card) {
  return card.scales.spread > 0 && !(card.spread.plus.none() && card.spread.minus.none());
}

Spread trimmed(const Spread& spread) {
  Spread shape;
  const std::vector<double>& density = spread.density;
  const auto above_zero = [](double value) { return value > 0; };
  const auto first = std::ranges::find_if(density, above_zero) - density.begin();
  const auto end = density.rend() - std::find_if(density.rbegin(), density.rend(), above_zero);
  for (auto k = std::max<std::ptrdiff_t>(first - 1, 0); k < std::min(end + 1, std::ssize(density));
       ++k) {
    shape.factor.push_back(spread.factor[k]);
    shape.density.push_back(density[k]);
  }
  return normalised(shape);
}

double folding_width(const Spread& spread) {
  if (spread.factor.empty()) return spread.sigma;
  // Each corner costs the grid cells, so a shape with more points is smoothed more.
  constexpr double share_a_corner = 1e-3;
  constexpr double largest_share = 0.03;
  const Spread shape = trimmed(spread);
  // The rms, or for a shape with long tails the σ of a Gaussian with the same peak height.
  const double width = std::min(rms(shape), 0.4 / std::ranges::max(shape.density));
  const double share = share_a_corner * static_cast<double>(shape.factor.size());
  return std::min(width * std::min(share, largest_share), shape.factor.front() / 16);
}

double folding_factor(const Spread& spread) {
  const double last = spread.factor.empty() ? 1 : trimmed(spread).factor.back();
  return last + gaussian_reach * folding_width(spread);
}

}  // namespace beamgrid
