#include <fmt/format.h>
#include <fmt/ranges.h>
#include "tools/jobs/diff/diff.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "formats/text/particles.hpp"

namespace beamgrid {
namespace {

using NamedValues = std::vector<std::pair<std::string, std::string>>;

std::string number(double value) {
  return fmt::format("{}", value);
}

template <class T>
std::string list(const std::vector<T>& items) {
  return fmt::format("{}", fmt::join(items, ", "));
}

std::string describe(const Spread& spread) {
  if (spread.none()) return "none";
  if (spread.factor.empty()) return "Gaussian, sigma " + number(spread.sigma);
  return fmt::format("{} points, rms {:.6g}: density {} at {}", spread.factor.size(), rms(spread),
                     list(spread.density), list(spread.factor));
}

std::string describe_profile(const Component& component, Beam beam) {
  if (component.delta[beam]) return "delta";
  return fmt::format("{}kappa {}", component.particle[beam] == pdg::photon ? "photon, " : "",
                     component.kappa[beam]);
}

std::string describe_nodes(const GridData& data) {
  std::size_t tables = 0;
  std::size_t cells = 0;
  int degree = 0;
  for (const TableSet& set : data.sets) {
    tables += set.tables;
    cells += set.tables * set.cells() * set.mu2_cells();
    for (const Term& term : set.terms) degree = std::max({degree, term.i, term.j});
  }
  return fmt::format("{} cells in {} tables, degree {}", cells, tables, degree);
}

NamedValues fields_of(const GridData& data, std::size_t components) {
  const Metadata& metadata = data.metadata;
  NamedValues fields{{"name", metadata.name},
                     {"description", metadata.description},
                     {"note", metadata.note},
                     {"isr", metadata.isr},
                     {"citations", metadata.citations},
                     {"builder", metadata.builder},
                     {"format", fmt::format("{}.{}", metadata.format_major, metadata.format_minor)},
                     {"lepton", particle_of(metadata.lepton).name},
                     {"spread_correlation", number(metadata.spread_correlation)},
                     {"folded", metadata.folded ? "yes" : "no"},
                     {"helicity", metadata.has_helicity ? "yes" : "no"},
                     {"x_min", number(metadata.x_min)},
                     {"mu_min", number(std::sqrt(metadata.mu2_min))},
                     {"mu_max", number(std::sqrt(metadata.mu2_max))},
                     {"tolerance", number(metadata.tolerance)},
                     {"accuracy", fmt::format("{:.3g}", metadata.accuracy)},
                     {"crossing angle", number(metadata.crossing_angle)},
                     {"nodes", describe_nodes(data)}};
  for (const Beam beam : both_beams) {
    fields.emplace_back(fmt::format("energy {}", beam_sign(beam)), number(metadata.energy[beam]));
    fields.emplace_back(fmt::format("nominal energy {}", beam_sign(beam)),
                        metadata.folded ? number(metadata.nominal_energy[beam]) : "");
    fields.emplace_back(fmt::format("polarisation {}", beam_sign(beam)),
                        number(metadata.polarisation[beam]));
    fields.emplace_back(fmt::format("spread {}", beam_sign(beam)), describe(metadata.spread[beam]));
    fields.emplace_back(fmt::format("partons {}", beam_sign(beam)), list(metadata.partons[beam]));
  }
  fields.emplace_back("components", std::to_string(metadata.components.size()));
  for (std::size_t n = 0; n < components; ++n) {
    const Component& component = metadata.components[n];
    fields.emplace_back(fmt::format("component {} weight", n), number(component.weight));
    for (const Beam beam : both_beams) {
      fields.emplace_back(fmt::format("component {} profile {}", n, beam_sign(beam)),
                          describe_profile(component, beam));
    }
  }
  return fields;
}

}  // namespace

std::vector<ChangedField> changed_fields(const GridData& a, const GridData& b) {
  const std::size_t common = std::min(a.metadata.components.size(), b.metadata.components.size());
  const NamedValues first = fields_of(a, common);
  const NamedValues second = fields_of(b, common);
  std::vector<ChangedField> changes;
  for (std::size_t k = 0; k < first.size(); ++k) {
    if (first[k] != second[k])
      changes.push_back({first[k].first, first[k].second, second[k].second});
  }
  return changes;
}

}  // namespace beamgrid
