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
  if (traits.family != 0) return fmt::format("{} (its parton {})", place, parton_text(parton));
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
  const auto source_of = [&](const Profile* b, Kind kind) -> std::optional<Source> {
    if (std::ranges::count(all, Radiated{wanted.parton, kind}) == 0) return std::nullopt;
    const Radiated table = isr_->table_for(beam, {wanted.parton, kind});
    return Source{b, table, isr_->traits(table)};
  };
  const int parton = mirrored(beam, wanted.parton);
  DensitySources full{beam, parton, full_kind(kind_info(wanted.kind).helicity), {}};
  bool held = source_of(nullptr, wanted.kind).has_value();
  for (std::size_t n = 0; n < components(); ++n) {
    const bool photon = card_.components[n].profile[beam].photon;
    const Profile* b = profile(n, beam);
    auto& source =
        full.tables.emplace_back(source_of(b, photon ? Kind::isr_in_photon : wanted.kind));
    if (source || pdg_code(wanted.parton) != (photon ? pdg::photon : card_.lepton)) continue;
    // The particle that leaves beam dynamics collides without radiating.
    if (b != nullptr) source = Source{b, std::nullopt, {}, is_state(wanted.parton) ? 0.5 : 1};
    held = true;
  }
  if (held) densities_.push_back(std::move(full));
  for (const Kind bare : {wanted.kind, Kind::isr_in_photon, Kind::photon_kept}) {
    if (const auto source = source_of(nullptr, bare))
      densities_.push_back({beam, parton, bare, {source}});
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
