// Cards, with their expressions and splines.
#include "formats/card/card.hpp"
#include "formats/card/settings.hpp"

#include "formats/card/card_writer.hpp"
#include "formats/card/profile_function.hpp"
#include "tests/fuzz/fuzz.hpp"

void beamgrid::fuzz::take(const std::string& bytes) {
  const Card card = parse_card(bytes, "card");
  for (const ComponentCard& component : card.components) {
    const ProfileCard& profile = component.profile.plus;
    if (profile.delta) continue;
    const ProfileFunction function = profile_function(profile);
    for (const double omy : {0.0, 1e-9, 0.5, 0.999}) function.f(Fraction::from_omx(omy));
  }
  card_text(with_tolerance(card, 1e-6));
}
