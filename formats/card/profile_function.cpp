#include "formats/card/profile_function.hpp"

#include "formats/card/expression.hpp"

namespace beamgrid {

bool same_profile(const ProfileCard& a, const ProfileCard& b) {
  return a.delta == b.delta && a.photon == b.photon && a.kappa == b.kappa && a.f == b.f;
}

ProfileFunction profile_function(const ProfileCard& profile) {
  const Expression f(profile.f, {"y", "omy"});
  ProfileFunction function;
  function.f = [f](Fraction y) { return f(y.x(), y.omx()); };
  for (const double number : f.literals()) {
    if (number <= 0 || number >= 1) continue;
    function.hints.push_back(Fraction::from_x(number));
    function.hints.push_back(Fraction::from_omx(number));
  }
  return function;
}

}  // namespace beamgrid
