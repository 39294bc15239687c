#include "formats/card/profile_function.hpp"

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

}  // namespace beamgrid
