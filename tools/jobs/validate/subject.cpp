#include "tools/jobs/validate/subject.hpp"

#include <fmt/format.h>

#include "libgrid/internal/access.hpp"
#include "libgrid/internal/grid_data.hpp"
#include "tools/physics/numerics/estimate.hpp"

namespace beamgrid {
namespace {

void require(bool agrees, const Metadata& grid, const std::string& what) {
  if (!agrees)
    throw CheckFailed(fmt::format("grid {} disagrees with its card on {}", grid.name, what));
}

bool close(double a, double b) {
  return std::abs(a - b) <= 1e-12 * std::abs(b);
}

void check_metadata(const Metadata& grid, const Collider& collider) {
  const Card& card = collider.card();
  require(grid.components.size() == collider.components(), grid, "the number of components");
  require(grid.lepton == card.lepton, grid, "the lepton");
  // A card's default range of μ may be wider than it was when the grid was built.
  require(close(grid.x_min, card.nodes.x_min) &&
              close(grid.mu2_min, std::max(grid.mu2_min, card.nodes.mu2_min)) &&
              close(grid.mu2_max, std::min(grid.mu2_max, card.nodes.mu2_max)),
          grid, "its range");
  require(grid.has_isr == (card.isr.model != IsrModel::none), grid, "the ISR model");
  require(grid.spread_correlation == card.spread_correlation, grid, "the spreads' correlation");
  require(grid.crossing_angle == card.crossing_angle, grid, "the crossing angle");
  require(grid.folded == (card.nominal_energy.plus > 0), grid, "the folding of the spread");
  for (const Beam beam : both_beams) {
    require(close(grid.energy[beam], card.energy[beam] * head_on_factor(card.crossing_angle)) &&
                (!grid.folded || grid.nominal_energy[beam] == card.nominal_energy[beam]),
            grid, "the beam energies");
    require(grid.polarisation[beam] == card.polarisation[beam], grid, "the polarisation");
    require(grid.spread[beam].factor == card.spread[beam].factor &&
                close(rms(grid.spread[beam]), rms(card.spread[beam])),
            grid, "the energy spread");
    for (std::size_t n = 0; n < collider.components(); ++n) {
      const Component& component = grid.components[n];
      require(
          (component.particle[beam] == pdg::photon) == card.components[n].profile[beam].photon &&
              (component.weight == 0) == (collider.weight(n) == 0),
          grid, fmt::format("component {}", n));
    }
  }
}

}  // namespace

std::string Use::describe() const {
  if (!kind) return fmt::format("component {}, beam {}, profile", component, beam_sign(beam));
  return fmt::format(
      "{}, beam {}, {} {}",
      component < 0 ? kind_info(*kind).words : fmt::format("component {}", component),
      beam_sign(beam), helicity() ? "helicity" : "parton", parton_text(parton));
}

const TableSet& Subject::set() const {
  return detail::Access::data(grid).set(ref);
}

Value stored_value(const Collider& collider, const Subject& subject, const Use& use, Fraction x,
                   Scale scale) {
  if (!use.kind || use.component < 0 || collider.weight(use.component) == 0) {
    return evaluate_plain(detail::Access::data(subject.grid), subject.ref, x, scale);
  }
  const Value value = subject.grid.value(use.component, use.beam, use.parton, x, scale);
  return {value.phi_bar / std::sqrt(collider.weight(use.component)), value.kappa_bar};
}

std::vector<Subject> subjects_of(const Grid& grid, const Collider& collider) {
  const GridData& data = detail::Access::data(grid);
  check_metadata(data.metadata, collider);
  require(data.densities.size() == collider.densities().size(), data.metadata, "the partons");
  const Grid helicity = data.metadata.has_helicity ? grid.helicity() : grid;

  std::vector<Subject> subjects;
  const auto add = [&](TableRef ref, const std::optional<Source>& source, const Use& use) {
    require(bool(ref) == source.has_value(), data.metadata, use.describe());
    if (!source) return;
    const auto same = std::find_if(subjects.begin(), subjects.end(), [&](const Subject& subject) {
      return subject.ref.set == ref.set && subject.ref.table == ref.table &&
             subject.source == *source;
    });
    if (same != subjects.end()) return same->uses.push_back(use);
    subjects.push_back({use.helicity() ? helicity : grid, ref, *source, {use}});
  };
  const int components = grid.components();
  for (const DensitySources& sources : collider.densities()) {
    const Density* density = data.density(sources.beam, sources.parton, sources.kind);
    require(density != nullptr, data.metadata, "the partons");
    for (int n = 0; n < std::ssize(sources.tables); ++n) {
      add(density->tables[n], sources.tables[n],
          {sources.beam, sources.parton, kind_info(sources.kind).by_component ? n : -1,
           sources.kind});
    }
  }
  for (int n = 0; n < components; ++n) {
    for (const Beam beam : both_beams) {
      const Profile* profile = collider.profile(n, beam);
      add(data.profiles[n][beam],
          profile == nullptr ? std::optional<Source>() : Source{profile, {}},
          {beam, 0, n, std::nullopt});
    }
  }
  return subjects;
}

}  // namespace beamgrid
