// A card's three scales vary its spectrum and keep its normalisation.
#include <cmath>
#include <map>

#include "tools/physics/collider/collider.hpp"

namespace beamgrid {
namespace {

Fraction to_the_power(Fraction y, double power) {
  return from_log(power * log_of(y));
}

// The density of u = y^a is b(y) y/(a u). It keeps κ, since 1-y goes as (1-u)/a.
ProfileCard with_loss_scale(const std::shared_ptr<const Profile>& b, double a) {
  ProfileFunction function;
  function.f = [b, a](Fraction u) {
    const Fraction y = to_the_power(u, 1 / a);
    const double ratio = u.omx() < 1e-100 ? 1 / a : y.omx() / u.omx();
    const double f = b->f(y.x() < Profile::smallest_y ? Fraction::from_x(Profile::smallest_y) : y);
    return b->integral() * f * std::pow(ratio, b->kappa()) * y.x() / (a * u.x());
  };
  for (const Fraction y : b->landmarks()) function.knots.push_back(to_the_power(y, a));
  ProfileCard card = b->card();
  card.f.clear();
  card.spline.reset();
  card.computed = std::make_shared<const ProfileFunction>(std::move(function));
  return card;
}

void scale_beamstrahlung(Card& card, DistinctProfiles& profiles) {
  profiles.add(card);
  std::map<const Profile*, ProfileCard> scaled;
  std::vector<ComponentCard*> of_leptons;
  double before = 0;
  double after = 0;
  for (ComponentCard& component : card.components) {
    double weight = component.weight;
    double factor = 1;
    for (const Beam beam : both_beams) {
      ProfileCard& profile = component.profile[beam];
      if (profile.delta || profile.photon) continue;
      const std::shared_ptr<const Profile> b = profiles.find(profile);
      weight *= b->integral();
      factor *= card.scales.emission;
      if (card.scales.loss == 1) continue;
      // The first use of a profile defines its scaled form, so that equal profiles stay equal.
      profile = scaled.try_emplace(b.get(), with_loss_scale(b, card.scales.loss)).first->second;
    }
    if (component.profile.plus.photon || component.profile.minus.photon) continue;
    before += weight;
    after += weight * factor;
    component.weight *= factor;
    of_leptons.push_back(&component);
  }
  for (ComponentCard* component : of_leptons) component->weight *= after > 0 ? before / after : 1;
}

}  // namespace

Card with_scales_applied(Card card, DistinctProfiles& profiles) {
  if (card.scales.loss != 1 || card.scales.emission != 1) scale_beamstrahlung(card, profiles);
  if (!has_spread(card)) card.spread_correlation = 0;
  card.spread = scaled_spreads(card);
  card.scales = {};
  return card;
}

}  // namespace beamgrid
