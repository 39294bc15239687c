// A file for the `custom_fcts` of MadGraph's run card, which draws x+ and x- as Mapping::adapted
// does. It needs no library and reads no file.
#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <iterator>
#include <map>
#include <optional>

#include "beamgrid/sampling.hpp"
#include "formats/card/isr_parameters.hpp"
#include "formats/text/fields.hpp"
#include "formats/text/particles.hpp"
#include "formats/text/safe_text.hpp"
#include "formats/text/spell.hpp"
#include "formats/text/warnings.hpp"
#include "libgrid/internal/access.hpp"
#include "libgrid/internal/adapted_table.hpp"
#include "libgrid/internal/curve.hpp"
#include "tools/jobs/export/exporters.hpp"
#include "tools/jobs/export/fortran.hpp"
#include "tools/jobs/export/madgraph_beams/hook_source.hpp"
#include "tools/jobs/export/madgraph_card.hpp"
#include "tools/jobs/export/output_folder.hpp"
#include "tools/physics/luminosity/collision.hpp"
#include "tools/physics/numerics/uniform.hpp"

namespace beamgrid {
namespace {

constexpr int higgs_code = 25;

/// A set with the same cells in x, and no table yet. At a fixed scale it has one cell in μ².
TableSet emptied_set(const TableSet& set, std::optional<Scale> fixed) {
  TableSet empty = set;
  empty.tables = 0;
  empty.coefficients.clear();
  empty.kappa_bar.clear();
  if (!fixed) return empty;
  empty.mu2_edges = {fixed->mu2() / 2, fixed->mu2() * 2};
  empty.kappa_terms = 1;
  empty.terms.clear();
  for (int i = 0; i <= std::ranges::max(set.terms, {}, &Term::i).i; ++i)
    empty.terms.push_back({i, 0});
  return empty;
}

void append_table(const GridData& data, TableRef ref, std::optional<Scale> fixed, TableSet& to) {
  ++to.tables;
  if (fixed) {
    const sampling::Curve curve(data, ref, *fixed);
    to.kappa_bar.push_back(curve.kappa_bar());
    for (std::size_t cell = 0; cell < to.cells(); ++cell)
      std::ranges::copy(curve.polynomial(cell), std::back_inserter(to.coefficients));
    return;
  }
  const TableSet& set = data.set(ref);
  const auto table = static_cast<std::size_t>(ref.table);
  std::copy_n(set.kappa_polynomial(table, 0), set.mu2_cells() * set.kappa_terms,
              std::back_inserter(to.kappa_bar));
  std::copy_n(set.polynomial(table, 0, 0), set.cells() * set.mu2_cells() * set.terms.size(),
              std::back_inserter(to.coefficients));
}

/// The two densities of a pair of partons, in the components that hold both: at the `fixed` scale,
/// or else at all scales.
GridData tables_of_pair(const GridData& data, PerBeam<int> partons, std::optional<Scale> fixed) {
  GridData pair;
  pair.densities = {{Beam::plus, partons.plus, Kind::full, {}},
                    {Beam::minus, partons.minus, Kind::full, {}}};
  std::map<int, int> sets;
  std::map<std::pair<int, int>, int> tables;
  for (std::size_t n = 0; n < data.profiles.size(); ++n) {
    const auto table = [&](Beam beam) { return data.table(beam, partons[beam], Kind::full, n); };
    if (!table(Beam::plus) || !table(Beam::minus)) continue;
    pair.metadata.components.push_back(data.metadata.components[n]);
    for (Density& density : pair.densities) {
      const TableRef ref = table(density.beam);
      const auto [set, new_set] = sets.try_emplace(ref.set, sets.size());
      if (new_set) pair.sets.push_back(emptied_set(data.set(ref), fixed));
      TableSet& own = pair.sets[set->second];
      const auto [place, new_table] = tables.try_emplace({ref.set, ref.table}, own.tables);
      if (new_table) append_table(data, ref, fixed, own);
      density.tables.push_back({set->second, place->second});
    }
  }
  return pair;
}

/// The densities from which the hook draws its points.
SourceValues staircase_values(const sampling::AdaptedTable& table) {
  FortranArrays masses;
  masses.add("edge0", table.masses.edges());
  std::vector<double> totals;
  std::vector<std::size_t> starts{1};
  std::vector<double> edges;
  std::vector<double> below;
  // The weights are exact for any sampling density that is nowhere 0, so six digits are enough.
  const auto shortened = [](double value) {
    return parse_number(fmt::format("{:.6g}", value)).value_or(value);
  };
  for (const sampling::Staircase& row : table.rapidities) {
    totals.push_back(shortened(row.total()));
    for (std::size_t k = 0; k < row.edges().size(); ++k) {
      edges.push_back(shortened(row.edges()[k]));
      below.push_back(
          shortened((row.below()[k] - (k == 0 ? 0 : row.below()[k - 1])) / row.total()));
    }
    edges.push_back(0);
    below.push_back(shortened(std::max(1 - row.below().back() / row.total(), 1e-12)));
    starts.push_back(edges.size() + 1);
  }
  masses.add("height0", totals);
  FortranArrays rows;
  rows.add("starts", starts);
  rows.add("edge", edges);
  rows.add("below", below);
  const std::array<double, 2>& decays = table.rapidities.front().decays();
  return {{"MASS_ARRAYS", masses.text()},          {"ROW_ARRAYS", rows.text()},
          {"ROWS", std::to_string(totals.size())}, {"DECAY", literal(table.masses.decays()[0])},
          {"DECAY_MINUS", literal(decays[0])},     {"DECAY_PLUS", literal(decays[1])}};
}

/// Statements that stop a process whose helicities are not those of the densities.
std::string helicity_check(const Metadata& metadata, PerBeam<int> partons) {
  std::string text;
  for (const Beam beam : both_beams) {
    const int parton = partons[beam];
    if (!has_states(metadata) || pdg_code(parton) == higgs_code) continue;
    const int helicity = is_state(parton) ? helicity_of(parton) : 0;
    text += fill_in(
        is_state(parton) ? madgraph_source::state_check : madgraph_source::sum_check,
        {{"BEAM", beam == Beam::plus ? "plus" : "3 - plus"},
         {"CODE", std::to_string(pdg_code(parton))},
         {"HELICITY", std::to_string(helicity)},
         {"EXAMPLE", fmt::format("{}{{{}}}", particle_of(parton).word, "L0R"[helicity + 1])},
         {"PARTONS", spell::parameter("partons")}});
  }
  return text;
}

/// A statement that tells two states of one particle apart, as the beams' order.
std::string helicity_order(PerBeam<int> partons) {
  if (pdg_code(partons.plus) != pdg_code(partons.minus) || !is_state(partons.plus) ||
      partons.plus == partons.minus)
    return "";
  return fmt::format("      if (get_nhel1(0, 1) .ne. 1 .or. get_nhel1(1, 1) .ne. {}) plus = 2\n",
                     helicity_of(partons.plus));
}

/// What MadGraph can't do with the densities of the Standard Model.
void check_states(const Metadata& metadata, PerBeam<int> partons) {
  for (const Beam beam : both_beams) {
    const int code = pdg_code(partons[beam]);
    const char* word = particle_of(code).word;
    const auto states = std::ranges::count(metadata.partons[beam], code, pdg_code);
    if (std::abs(code) > higgs_code) {
      throw ArgumentError(fmt::format(
          "can't export to madgraph-beams: {} is an interference, and no particle of MadGraph's",
          word));
    }
    if (!is_state(partons[beam]) && states == 1 && code != higgs_code) {
      throw ArgumentError(fmt::format(
          "can't export to madgraph-beams: MadGraph would average {0} over two helicities, and a "
          "beam holds only one. Give the state {0}:{1}",
          word, code > 0 ? -1 : 1));
    }
    if (!is_state(partons[beam]) && states > 1) {
      warn(fmt::format(
          "MadGraph averages {0} over its helicities, whose densities differ. Export each state, "
          "as {0}:-1, and add the runs",
          word));
    }
  }
}

/// If the scale follows the mass, `scale` is that of the sampling density alone.
std::string madgraph_beams_source(const Grid& grid, PerBeam<int> partons, Scale scale,
                                  const MadgraphRun& run, const ExportRequest& request) {
  const Metadata& metadata = grid.metadata();
  const bool at_mass = request.mu_is_mass || (scale_is_mass(metadata) && !request.mu);
  const GridData pair = tables_of_pair(detail::Access::data(grid), partons,
                                       at_mass ? std::nullopt : std::optional(scale));
  const bool fixed = needs_its_energy(metadata) && !request.any_energy;
  // As MadGraph holds a beam's polarisation.
  const auto pol = [&](Beam beam) {
    return literal(run.polarisation[beam] + (run.polarisation[beam] < 0 ? -1 : 1));
  };
  SourceValues values{{"PROVENANCE", source_preamble("c     ", metadata, request)},
                      {"STOP", fortran_stop("user_beamgrid_stop", request.name)},
                      {"COLLIDER", std::string(madgraph_collider)},
                      {"MU2_MIN", literal(at_mass ? metadata.mu2_min : scale.mu2())},
                      {"MU2_MAX", literal(at_mass ? metadata.mu2_max : scale.mu2())},
                      {"COMPONENTS", std::to_string(pair.metadata.components.size())},
                      {"PLUS", std::to_string(pdg_code(partons.plus))},
                      {"MINUS", std::to_string(pdg_code(partons.minus))},
                      {"HELICITY_CHECK", helicity_check(metadata, partons)},
                      {"HELICITY_ORDER", helicity_order(partons)},
                      {"ALIKE", partons.plus == partons.minus ? ".true." : ".false."},
                      {"X_MIN", literal(metadata.x_min)},
                      {"ENERGY_PLUS", literal(metadata.energy.plus)},
                      {"ENERGY_MINUS", literal(metadata.energy.minus)},
                      {"POL_PLUS", pol(Beam::plus)},
                      {"POL_MINUS", pol(Beam::minus)},
                      {"FIXED_ENERGY", fixed ? ".true." : ".false."},
                      {"WHOLE_RANGE", request.clamp ? ".false." : ".true."},
                      {"ANY_ENERGY", spell::setting("any_energy")},
                      {"CLAMP", spell::setting("clamp")},
                      {"PARTONS", spell::parameter("partons")}};
  values.merge(fortran_evaluator(pair));
  values.merge(staircase_values(sampling::adapted_table(grid, scale, partons)));
  return fill_in(madgraph_source::beams_hook, values);
}

// At leading order MadGraph takes a negative weight for 0.
void refuse_negative_luminosity(const Grid& grid, PerBeam<int> partons, Scale scale) {
  const Mapping mapping(grid, scale, partons);
  Uniform uniform(1);
  double negative = 0;
  double all = 0;
  for (int k = 0; k < 100'000; ++k) {
    const double weight = mapping.adapted(uniform.take<3>(), grid.metadata().x_min).weight;
    negative -= std::min(weight, 0.0);
    all += std::fabs(weight);
  }
  if (negative <= 1e-4 * all) return;
  throw ArgumentError(
      fmt::format("can't export to madgraph-beams: {:.2g}% of this luminosity is negative, which "
                  "MadGraph drops at leading order. Use a grid at LL, or {} for an NLO run",
                  100 * negative / all, spell::setting("format", "emela")));
}

}  // namespace

std::string to_madgraph_beams(const Grid& grid, const ExportRequest& request) {
  const Metadata& metadata = grid.metadata();
  const std::optional<double> sqrt_s = nominal_sqrt_s(metadata);
  if (!sqrt_s) {
    throw ArgumentError(
        "can't export to madgraph-beams: the grid gives no beam energy. Use "
        "the grid of " +
        spell::job("build " + metadata.name, {{"set", "beams.energy=E"}}));
  }
  const double mu = request.mu.value_or(*sqrt_s);
  check_scale(metadata, mu);
  const Scale scale = Scale::from_mu(mu);
  const PerBeam<int> partons = held_partons(detail::Access::data(grid), request.partons);
  warn(partons_warning(partons, metadata));
  warn(missing_photons(metadata, partons));
  if (has_states(metadata)) {
    check_states(metadata, partons);
    warn_of_states(metadata, {&partons, 1}, mu);
  }
  refuse_negative_luminosity(grid, partons, scale);
  MadgraphRun run{.pdlabel = "none",
                  .polarisation = request.polarisation(metadata),
                  .hook = path_for_madgraph(std::filesystem::path(request.folder) / "beams.f"),
                  .mu = mu};
  // The densities of states hold the polarisation already.
  if (has_states(metadata)) run.polarisation = {};
  for (const Beam beam : both_beams) {
    if (partons[beam] == beam_lepton(beam, metadata.lepton) || run.polarisation[beam] == 0)
      continue;
    run.polarisation[beam] = 0;
    warn(fmt::format("beam {} is polarised, and its parton {} is taken to be unpolarised",
                     beam_sign(beam), partons[beam]));
  }
  const std::string source = madgraph_beams_source(grid, partons, scale, run, request);
  OutputFolder folder(request.folder, request.inputs);
  folder.write("beams.f", source);
  const std::string launch = write_launch_files(metadata, run, folder);
  folder.commit();
  return fmt::format(
      "Wrote {}, for a process of the partons {} and {}, in this order. After `launch`, give "
      "MadGraph the commands in launch.txt, or for the other order those in "
      "launch_minus_first.txt:\n{}",
      request.folder, parton_text(partons.plus), parton_text(partons.minus), launch);
}

}  // namespace beamgrid
