#include "tools/physics/collider/collider.hpp"

#include <fmt/format.h>

#include "beamgrid/error.hpp"
#include "formats/text/particles.hpp"
#include "libgrid/internal/grid_data.hpp"

namespace beamgrid {

std::string Source::describe() const {
  std::string place = profile == nullptr ? "ISR alone" : profile->card().place;
  if (!radiated) return place;
  const bool helicity = kind_info(radiated->kind).helicity;
  const int parton = radiated->parton;
  const std::string role = parton == pdg::photon ? "photon" : parton > 0 ? "lepton" : "antilepton";
  if (role == "lepton" && !helicity) return place;
  return fmt::format("{} ({}its {})", place, helicity ? "the helicity of " : "", role);
}

Collider::Collider(Card card, int threads)
    : distinct_(tolerance_of(card), threads),
      card_(folded(with_scales_applied(std::move(card), distinct_), distinct_, threads)) {
  distinct_.add(card_);
  for (const ComponentCard& component : card_.components) {
    profiles_.push_back({distinct_.find(component.profile.plus).get(),
                         distinct_.find(component.profile.minus).get()});
    if (const std::size_t n = profiles_.size() - 1; !(weight(n) < 1e200)) {
      throw ArgumentError(
          fmt::format("{}: the weight of component {} is too large", card_.source, n));
    }
  }

  isr_ = make_isr(card_, threads);
  // The lepton or photon that leaves beam dynamics is a parton even if the ISR model lacks it.
  std::vector<Radiated> wanted = isr_->densities();
  for (const int parton : {card_.lepton, pdg::photon}) {
    if (std::ranges::count(wanted, Radiated{parton}) == 0) wanted.push_back({parton});
  }
  for (const Kind kind : {Kind::isr, Kind::isr_helicity}) {
    for (const Beam beam : both_beams) {
      for (const Radiated density : wanted) {
        if (density.kind == kind) add_densities(beam, density);
      }
    }
  }
}

void Collider::add_densities(Beam beam, Radiated wanted) {
  const std::vector<Radiated> all = isr_->densities();
  const auto has = [&](Radiated density) { return std::ranges::count(all, density) > 0; };
  const int parton = mirrored(beam, wanted.parton);
  // A photon holds a particle and its antiparticle with equal densities, so they share tables.
  const Radiated in_photon{std::abs(wanted.parton), Kind::isr_in_photon};
  DensitySources full{beam, parton, full_kind(kind_info(wanted.kind).helicity), {}};
  bool held = has(wanted);
  for (std::size_t n = 0; n < components(); ++n) {
    std::optional<Source>& source = full.tables.emplace_back();
    const bool photon = card_.components[n].profile[beam].photon;
    if (has(photon ? in_photon : wanted)) {
      source = Source{profile(n, beam), photon ? in_photon : wanted};
    } else if (wanted.parton == (photon ? pdg::photon : card_.lepton)) {
      // The particle that leaves beam dynamics collides without radiating.
      if (profile(n, beam) != nullptr) source = Source{profile(n, beam), std::nullopt};
      held = true;
    }
  }
  if (held) densities_.push_back(std::move(full));
  for (const Radiated bare : {wanted, in_photon, Radiated{wanted.parton, Kind::photon_kept}}) {
    if (has(bare)) densities_.push_back({beam, parton, bare.kind, {Source{nullptr, bare}}});
  }
}

double Collider::weight(std::size_t component) const {
  double weight = card_.components[component].weight;
  for (const Beam beam : both_beams) {
    if (const Profile* b = profile(component, beam)) weight *= b->integral();
  }
  return weight;
}

}  // namespace beamgrid
