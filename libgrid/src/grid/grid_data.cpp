#include "grid_data.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <set>
#include <string>
#include <tuple>

#include "beamgrid/error.hpp"

namespace beamgrid {
namespace {

constexpr std::size_t most_cells = 65535;
constexpr int highest_degree = 24;

void require(bool holds, const std::string& rule) {
  if (!holds) throw FileError("not a valid grid: " + rule);
}

bool all_finite(const std::vector<double>& values) {
  return std::all_of(values.begin(), values.end(), [](double v) { return std::isfinite(v); });
}

void check_edges(const std::vector<double>& edges, double lowest, const std::string& name) {
  require(edges.size() >= 2 && all_finite(edges), name + " needs two or more finite numbers");
  require(std::adjacent_find(edges.begin(), edges.end(), std::greater_equal<>()) == edges.end(),
          name + " must rise");
  require(edges.front() >= lowest && !std::signbit(edges.front()) && edges.back() <= 1e300,
          name + " lies outside its range");
}

void check_set(const TableSet& set, const std::string& path) {
  check_edges(set.x_edges, smallest_omx, path + "x_edges");
  check_edges(set.omx_edges, set.logarithmic ? smallest_omx : 0, path + "omx_edges");
  check_edges(set.mu2_edges, 1e-300, path + "mu2_edges");
  require(set.x_edges.back() == 0.5 && set.omx_edges.back() == 0.5,
          path + "x_edges and omx_edges must end at 0.5");
  require(set.omx_edges.front() <= set.x_edges.front(),
          path + "omx_edges must start no higher than x_edges");
  require(set.cells() <= most_cells && set.mu2_cells() <= most_cells,
          path + " has more than 65535 cells on an axis");
  require(!set.terms.empty() && std::all_of(set.terms.begin(), set.terms.end(),
                                            [](Term term) {
                                              return term.i >= 0 && term.j >= 0 &&
                                                     term.i <= highest_degree - term.j;
                                            }),
          path + "powers must be pairs of numbers from 0 that add up to at most 24");
  require(set.tables > 0 && set.coefficients.size() ==
                                set.tables * set.cells() * set.mu2_cells() * set.terms.size(),
          path + "coefficients has the wrong shape");
  require(set.kappa_terms >= 1 && set.kappa_terms <= highest_degree + 1 &&
              set.kappa_bar.size() == set.tables * set.mu2_cells() * set.kappa_terms,
          path + "kappa_bar has the wrong shape");
  require(all_finite(set.coefficients), path + "coefficients holds a NaN or an infinity");
  require(all_finite(set.kappa_bar), path + "kappa_bar holds a NaN or an infinity");
}

void check_ref(const GridData& data, TableRef ref, const std::string& name) {
  require((ref.set == -1 && ref.table == -1) ||
              (ref.set >= 0 && ref.set < static_cast<int>(data.sets.size()) && ref.table >= 0 &&
               ref.table < static_cast<int>(data.set(ref).tables)),
          name + " names a table that does not exist");
}

void check_spread(const Spread& spread) {
  require(spread.sigma >= 0 && spread.sigma <= 0.1, "spread_sigma must be from 0 to 0.1");
  if (spread.factor.empty() && spread.density.empty()) return;
  check_edges(spread.factor, 1e-300, "the factor of a spread");
  const std::vector<double>& density = spread.density;
  require(spread.sigma == 0 && density.size() == spread.factor.size() && all_finite(density) &&
              *std::min_element(density.begin(), density.end()) >= 0 &&
              *std::max_element(density.begin(), density.end()) > 0,
          "the density of a spread must be finite, not negative and not zero, with no sigma");
}

void complete_components(GridData& data) {
  Metadata& metadata = data.metadata;
  require(!metadata.components.empty() && data.profiles.size() == metadata.components.size(),
          "components must have one or more rows, and as many in each dataset");
  for (std::size_t n = 0; n < data.profiles.size(); ++n) {
    Component& component = metadata.components[n];
    require(std::isfinite(component.weight) && component.weight >= 0,
            "components/weight must be finite and not negative");
    for (const Beam beam : both_beams) {
      const TableRef profile = data.profiles[n][beam];
      check_ref(data, profile, "components/profile");
      require(component.particle[beam] == beam_lepton(beam, metadata.lepton) ||
                  (component.particle[beam] == pdg::photon && profile),
              "components/particle must be the beam's lepton, or a photon with a profile");
      component.delta[beam] = !profile;
      component.kappa[beam] =
          profile ? 0 - data.set(profile).kappa_polynomial(profile.table, 0)[0] : -1;
      require(!profile || component.kappa[beam] > -1, "a profile's kappa must be above -1");
    }
  }
}

void complete_densities(GridData& data) {
  Metadata& metadata = data.metadata;
  metadata.partons = {};
  if (metadata.has_isr) metadata.x_min = 0;
  const auto check_range = [&](TableRef ref) {
    check_ref(data, ref, "densities");
    if (!ref) return;
    const TableSet& set = data.set(ref);
    if (metadata.x_min == 0) {
      metadata.x_min = set.x_edges.front();
      metadata.mu2_min = set.mu2_edges.front();
      metadata.mu2_max = set.mu2_edges.back();
    }
    require(set.x_edges.front() == metadata.x_min && set.mu2_edges.front() == metadata.mu2_min &&
                set.mu2_edges.back() == metadata.mu2_max,
            "the tables of the densities must all cover the same range");
  };
  metadata.resolved_photons = !data.of_kind(Kind::isr_in_photon).empty();
  metadata.has_helicity = !data.of_kind(Kind::full_helicity).empty();
  std::set<std::tuple<Beam, int, Kind>> keys;
  std::set<std::pair<Beam, int>> codes_with_states;
  for (const Density& density : data.densities) {
    require(keys.emplace(density.beam, density.parton, density.kind).second,
            std::string(kind_info(density.kind).group) + "/beam_and_parton repeats a row");
    if (is_state(density.parton)) codes_with_states.emplace(density.beam, pdg_code(density.parton));
  }
  for (const Density& density : data.densities) {
    const KindInfo& kind = kind_info(density.kind);
    const std::string path = std::string(kind.group) + "/" + kind.dataset;
    require(density.beam == Beam::plus || density.beam == Beam::minus,
            "densities/beam_and_parton must have the beams +1 and -1");
    require(density.tables.size() == (kind.by_component ? metadata.components.size() : 1),
            path + " needs a column for each component");
    std::for_each(density.tables.begin(), density.tables.end(), check_range);
    require(metadata.has_isr || density.kind == Kind::full,
            path + " names a table, but has_isr is 0");
    const auto held = [&](Kind of) { return keys.count({density.beam, density.parton, of}) != 0; };
    require(held(Kind::full) && (!metadata.has_helicity || held(Kind::full_helicity)),
            "helicity needs a row for each density, and no other");
    require(!is_state(density.parton) ||
                (helicity_of(density.parton) <= 1 && metadata.has_isr &&
                 keys.count({density.beam, pdg_code(density.parton), Kind::full}) != 0),
            "a state needs ISR, the helicity -1, 0 or +1, and a row for its plain code");
    if (density.kind == Kind::full && codes_with_states.count({density.beam, density.parton}) == 0)
      metadata.partons[density.beam].push_back(density.parton);
  }
  require(metadata.x_min > 0 && !data.densities.empty(), "it holds no density");
  require(metadata.x_min < 0.5 && metadata.mu2_min > 0 && metadata.mu2_min < metadata.mu2_max &&
              std::isfinite(metadata.mu2_max),
          "range must hold an x_min below 0.5, and two rising values of mu2");
}

void complete_beams(Metadata& metadata) {
  require(metadata.crossing_angle >= 0 && metadata.crossing_angle <= 1,
          "crossing_angle must be from 0 to 1");
  if (!metadata.folded && metadata.crossing_angle == 0) metadata.nominal_energy = metadata.energy;
  for (const Beam beam : both_beams) {
    const Spread& spread = metadata.spread[beam];
    const double nominal = metadata.nominal_energy[beam];
    check_spread(spread);
    require(metadata.crossing_angle == 0 || (std::isfinite(nominal) && nominal >= 0),
            "machine_energy must be finite, and not negative");
    require(std::fabs(metadata.polarisation[beam]) <= 1, "polarisation must be from -1 to 1");
    require(metadata.spread_correlation == 0 ||
                (std::fabs(metadata.spread_correlation) <= 1 && spread.sigma > 0),
            "spread_correlation must be from -1 to 1, and needs two Gaussian spreads");
    require(!metadata.folded || (spread.none() && std::isfinite(nominal) && nominal > 0 &&
                                 metadata.energy[beam] > 0),
            "a folded grid needs energy and nominal_energy above 0, and no spread");
  }
}

}  // namespace

std::array<int, 2> oldest_format(const GridData& data) {
  const Metadata& metadata = data.metadata;
  // Readers of version 3 know no states, and take at most 64 rows.
  const auto rows = data.of_kind(Kind::full);
  const auto has_helicity = [](const Density& row) { return is_state(row.parton); };
  if (rows.size() > 64 || std::any_of(rows.begin(), rows.end(), has_helicity)) return {4, 0};
  if (metadata.crossing_angle != 0 || !data.of_kind(Kind::isr_in_photon).empty()) return {3, 0};
  if (metadata.polarisation.plus != 0 || metadata.polarisation.minus != 0 ||
      metadata.spread_correlation != 0 || !metadata.has_isr) {
    return {2, 0};
  }
  return {1, metadata.folded || !data.of_kind(Kind::full_helicity).empty() ? 1 : 0};
}

void check_and_complete(GridData& data) {
  Metadata& metadata = data.metadata;
  require(metadata.lepton == pdg::electron || metadata.lepton == pdg::muon,
          "lepton must be 11 or 13");
  for (const double value :
       {metadata.energy.plus, metadata.energy.minus, metadata.tolerance, metadata.accuracy}) {
    require(std::isfinite(value) && value >= 0,
            "energy, tolerance and accuracy must be finite and not negative");
  }
  const IsrParameters& isr = metadata.isr_parameters;
  require(isr.alpha >= 0 && isr.mass >= 0 && std::isfinite(isr.alpha + isr.mass),
          "isr_parameters@alpha and mass must be finite and not negative");
  complete_beams(metadata);
  for (std::size_t k = 0; k < data.sets.size(); ++k) {
    check_set(data.sets[k], "sets/" + std::to_string(k) + "/");
  }
  complete_components(data);
  complete_densities(data);
  if (metadata.format_major == 0) {
    const std::array<int, 2> version = oldest_format(data);
    metadata.format_major = version[0];
    metadata.format_minor = version[1];
  }
}

}  // namespace beamgrid
