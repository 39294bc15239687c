// A folder for MadGraph5_aMC@NLO's lep_densities/: fixed-form Fortran that needs no library.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <functional>
#include <numbers>
#include <set>
#include <utility>

#include "formats/text/fields.hpp"
#include "formats/text/safe_text.hpp"
#include "formats/text/spell.hpp"
#include "formats/text/warnings.hpp"
#include "libgrid/internal/access.hpp"
#include "libgrid/internal/curve.hpp"
#include "tools/jobs/export/exporters.hpp"
#include "tools/jobs/export/fortran.hpp"
#include "tools/jobs/export/madgraph/madgraph_source.hpp"
#include "tools/jobs/export/madgraph_card.hpp"
#include "tools/jobs/export/output_folder.hpp"
#include "tools/physics/luminosity/collision.hpp"
#include "tools/physics/numerics/chebyshev.hpp"

namespace beamgrid {
namespace {

namespace source = madgraph_source;

/// The number of components that MadGraph asks for. The export sums a larger grid into so many.
constexpr std::size_t madgraph_components = 4;

FortranArrays type_arrays(const GridData& data) {
  std::vector<int> types;
  for (const Density& density : data.of_kind(Kind::full)) {
    for (std::size_t n = 0; n < density.tables.size(); ++n) {
      const bool delta = data.metadata.components[n].delta[density.beam];
      types.push_back(!density.tables[n] ? 0 : delta ? 1 : 2);
    }
  }
  FortranArrays arrays;
  arrays.add("types", types);
  return arrays;
}

std::string find_density(const GridData& data) {
  std::string code = "      d = 0\n";
  int d = 0;
  for (const Density& density : data.of_kind(Kind::full)) {
    code += fmt::format("      if (beam .eq. {} .and. parton .eq. {}) d = {}\n",
                        beam_lepton(density.beam, data.metadata.lepton), density.parton, ++d);
  }
  return code;
}

/// The range of x and Q2 that the functions accept, and the point at which they then evaluate.
SourceValues range_values(const Metadata& metadata, bool clamp) {
  SourceValues values{{"X_MIN", literal(metadata.x_min)},
                      {"Q2_MIN", literal(metadata.mu2_min)},
                      {"Q2_MAX", literal(metadata.mu2_max)}};
  if (clamp) {
    values.insert({{"X_LOW", "0d0"},
                   {"Q2_LOW", "tiny(Q2)"},
                   {"Q2_HIGH", "huge(Q2)"},
                   {"X", fill_in("max(x, @X_MIN@)", values)},
                   {"Q2", fill_in("min(max(Q2, @Q2_MIN@), @Q2_MAX@)", values)},
                   {"ADVICE", "No grid can take this value."}});
  } else {
    values.insert(
        {{"X_LOW", values["X_MIN"]},
         {"Q2_LOW", values["Q2_MIN"]},
         {"Q2_HIGH", values["Q2_MAX"]},
         {"X", "x"},
         {"Q2", "Q2"},
         {"ADVICE", "Widen the grid, or export it with " + spell::setting("clamp") + "."}});
  }
  return values;
}

/// What the checks of MadGraph's run need, but for the stamp.
SourceValues check_values(const GridData& data, const ExportRequest& request) {
  const Metadata& metadata = data.metadata;
  const std::size_t components = metadata.components.size();
  // Where the grid holds the lepton of the other charge, its components add up as they should.
  const bool other_lepton = components == 1 || (components <= madgraph_components &&
                                                data.density(Beam::plus, metadata.lepton));
  const SourceValues energies{{"ENERGY_PLUS", literal(metadata.energy.plus)},
                              {"ENERGY_MINUS", literal(metadata.energy.minus)},
                              {"ANY_ENERGY", spell::setting("any_energy")}};
  const bool fixed = needs_its_energy(metadata) && !request.any_energy;
  return {
      {"COLLIDER", std::string(madgraph_collider)},
      {"IN_MADGRAPH", std::string(source::in_madgraph)},
      {"BEAMS_ROUTE", spell::setting("format", "madgraph-beams")},
      {"LEPTON", std::to_string(metadata.lepton)},
      {"LPP", std::to_string(madgraph_lpp(metadata))},
      {"OWN_LEPTON_ONLY", other_lepton ? ".false." : ".true."},
      {"RESONANCE_CHECK",
       metadata.folded ? fill_in(source::resonance_check, {{"CAUSE", missed_peak_at_nlo()}}) : ""},
      {"ENERGY_CHECK", fixed ? fill_in(source::energy_check, energies) : ""}};
}

/// Sorts the components of two leptons into MadGraph's slots. A slot takes the largest κ̄ of its
/// components, its "leader". κ̄ + κ is the same for all profiles, so the leader has the smallest κ.
SourceValues slot_values(const Metadata& metadata) {
  const std::vector<Component>& components = metadata.components;
  std::vector<std::size_t> slot(components.size());
  std::vector<std::size_t> leader(2 * madgraph_components);
  const auto leader_of = [&](std::size_t n, Beam beam) -> std::size_t& {
    return leader[2 * (slot[n] - 1) + (beam == Beam::minus)];
  };
  for (std::size_t n = 0; n < components.size(); ++n) {
    const Component& component = components[n];
    if (!of_two_leptons(component)) continue;
    slot[n] = 1 + !component.delta.plus + 2 * !component.delta.minus;
    for (const Beam beam : both_beams) {
      std::size_t& first = leader_of(n, beam);
      if (first == 0 || component.kappa[beam] < components[first - 1].kappa[beam]) first = n + 1;
    }
  }
  std::vector<double> excess;
  for (std::size_t n = 0; n < components.size(); ++n) {
    for (const Beam beam : both_beams) {
      const std::size_t first = slot[n] == 0 ? n : leader_of(n, beam) - 1;
      excess.push_back(components[n].kappa[beam] - components[first].kappa[beam]);
    }
  }
  FortranArrays slots;
  slots.add("slot", slot);
  slots.add("excess", excess, 2);
  FortranArrays leaders;
  leaders.add("leader", leader, 2);
  return {{"SLOT_ARRAYS", slots.text()}, {"LEADER_ARRAYS", leaders.text()}};
}

void write_madgraph(const GridData& data, const ExportRequest& request, OutputFolder& folder) {
  const Metadata& metadata = data.metadata;
  const std::size_t components = metadata.components.size();
  const bool in_slots = components > madgraph_components;

  SourceValues values{{"PROVENANCE", source_preamble("c     ", metadata, request)},
                      {"STOP", fortran_stop("beamgrid_stop", request.name)},
                      {"PREFIX", in_slots ? "beamgrid_component" : "eepdf_tilde"},
                      {"COUNT", in_slots ? "beamgrid_count" : "eepdf_n_components"},
                      {"COMPONENTS", std::to_string(components)},
                      {"FIND_DENSITY", find_density(data)},
                      {"TYPE_ARRAYS", type_arrays(data).text()}};
  values.merge(range_values(metadata, request.clamp));
  values.merge(fortran_evaluator(data));
  values.merge(check_values(data, request));
  values.merge(slot_values(metadata));
  // The stamp tells this export from any other.
  std::size_t stamp = 0;
  for (const auto& entry : values) stamp = 31 * stamp + std::hash<std::string>()(entry.second);
  values["STAMP"] = fmt::format("{:016x}", stamp);
  values["KEPT"] = fill_in(source::kept, values);
  values["CHECKS"] = fill_in(source::checks, values);
  values["SLOTS"] = in_slots ? fill_in(source::slots, values) : "";

  folder.write("eepdf.f", fixed_form(fill_in(source::eepdf, values)));
  folder.write("gridpdfaux.f", fixed_form(fill_in(source::gridpdfaux, values)));
  folder.write("info", fmt::format("identity: -{0},{0}\n", metadata.lepton));
}

/// Below this 1-x, a double x is 1.
constexpr double omx_lost_to_rounding = 0x1p-54;
constexpr double harmless_shift = 1e-6;

/// ∫ (1-x)^-κ̄ dx over the range in which a double x rounds to 1.
double lost_weight(double kappa_bar) {
  return std::pow(omx_lost_to_rounding, 1 - kappa_bar) / (1 - kappa_bar);
}

struct Table {
  const GridData& data;
  TableRef ref;
  const TableSet& set = data.set(ref);
  std::size_t index = static_cast<std::size_t>(ref.table);

  Value at_end(Scale scale) const {
    return evaluate_plain(data, ref, Fraction::from_omx(0), scale);
  }
  double lost_integral(Scale scale) const {
    return sampling::Curve(data, ref, scale)
        .integral_below(Fraction::from_omx(omx_lost_to_rounding));
  }
};

/// Whether taking φ̄(1) for that whole range would shift the integral of the density. A table
/// belongs to a profile of unit integral, so the shift is a fraction of one lepton.
bool needs_mean(const Table& table) {
  const std::vector<double>& edges = table.set.mu2_edges;
  return table.set.logarithmic && std::any_of(edges.begin(), edges.end(), [&](double mu2) {
           const Value end = table.at_end(Scale::from_mu2(mu2));
           const double exact = table.lost_integral(Scale::from_mu2(mu2));
           return std::abs(end.phi_bar * lost_weight(end.kappa_bar) - exact) > harmless_shift;
         });
}

/// The mean of φ̄ over that range, as a polynomial in v with `count` coefficients. It interpolates
/// at the zeros of the Chebyshev polynomial T_count, over which the lower T_k are orthogonal.
Matrix mean_polynomial(const Table& table, std::size_t mu2_cell, std::size_t count) {
  const double a = table.set.mu2_edges[mu2_cell];
  const double b = table.set.mu2_edges[mu2_cell + 1];
  const auto n = static_cast<double>(count);
  std::vector<double> v(count);
  const Matrix means = Matrix::of(count, 1, [&](std::size_t k, std::size_t) {
    v[k] = std::cos(std::numbers::pi * (static_cast<double>(k) + 0.5) / n);
    const Scale scale = Scale::from_mu2(a * std::pow(b / a, (1 + v[k]) / 2));
    return 2 / n * table.lost_integral(scale) / lost_weight(table.at_end(scale).kappa_bar);
  });
  Matrix series = chebyshev_values(v, count - 1).transposed() * means;
  series(0, 0) /= 2;
  return chebyshev_to_powers(count - 1) * series;
}

/// A set of this one table, with a further cell below its first edge that only 1-x = 0 reaches.
TableSet with_mean(const Table& table) {
  const TableSet& old = table.set;
  TableSet set = old;
  set.tables = 1;
  set.omx_edges.insert(set.omx_edges.begin(), old.omx_edges.front() / 2);
  const double* kappa = old.kappa_polynomial(table.index, 0);
  set.kappa_bar.assign(kappa, kappa + old.mu2_cells() * old.kappa_terms);

  std::size_t count = 1;
  const auto has_power = [&](const Term& term) {
    return term.i == 0 && std::cmp_equal(term.j, count);
  };
  while (std::any_of(old.terms.begin(), old.terms.end(), has_power)) ++count;

  const double* first = old.polynomial(table.index, 0, 0);
  const std::size_t per_cell = old.mu2_cells() * old.terms.size();
  set.coefficients.assign(first, first + old.x_cells() * per_cell);
  for (std::size_t mu2_cell = 0; mu2_cell < old.mu2_cells(); ++mu2_cell) {
    const Matrix mean = mean_polynomial(table, mu2_cell, count);
    for (const Term& term : old.terms) {
      set.coefficients.push_back(term.i == 0 && std::cmp_less(term.j, count) ? mean(term.j, 0) : 0);
    }
  }
  set.coefficients.insert(set.coefficients.end(), first + old.x_cells() * per_cell,
                          first + old.cells() * per_cell);
  return set;
}

/// All of 1-x < omx_lost_to_rounding arrives as 1-x = 0. Where φ̄ varies so much in that range that
/// the integral of a density would move by 1e-6, this sets the value at 1-x = 0 to the mean of φ̄
/// with the weight (1-x)^-κ̄. Returns whether it did so anywhere.
bool average_endpoint(GridData& data) {
  std::set<std::pair<int, int>> tables;
  for (const Density& density : data.of_kind(Kind::full)) {
    for (const TableRef ref : density.tables) {
      if (ref) tables.emplace(ref.set, ref.table);
    }
  }
  const std::size_t sets = data.sets.size();
  for (const auto& [set, index] : tables) {
    const Table table{data, {set, index}};
    if (!needs_mean(table)) continue;
    const TableRef averaged{static_cast<int>(data.sets.size()), 0};
    data.sets.push_back(with_mean(table));
    for (Density& density : data.densities) {
      if (density.kind != Kind::full) continue;
      for (TableRef& ref : density.tables) {
        if (ref.set == set && ref.table == index) ref = averaged;
      }
    }
  }
  return data.sets.size() > sets;
}

/// MadGraph samples (1-x)^-0.96, and prints a warning for each point with a larger κ̄.
constexpr double madgraph_exponent = 0.96;

/// The largest μ, to 1%, at which a component's κ̄ exceeds MadGraph's exponent, or 0 if none does.
double largest_mu_past_exponent(const Grid& grid) {
  const Metadata& metadata = grid.metadata();
  std::vector<double> phi_bar(metadata.components.size());
  std::vector<double> kappa_bar(phi_bar.size());
  double mu2 = metadata.mu2_max;
  while (mu2 >= metadata.mu2_min) {
    for (const Beam beam : both_beams) {
      grid.eval(beam, beam_lepton(beam, metadata.lepton), Fraction::from_x(1), Scale::from_mu2(mu2),
                phi_bar.data(), kappa_bar.data());
      if (std::ranges::max(kappa_bar) > madgraph_exponent) {
        return std::sqrt(mu2);
      }
    }
    mu2 /= 1.02;
  }
  return 0;
}

void check_for_madgraph(const Grid& grid) {
  const Metadata& metadata = grid.metadata();
  const GridData& data = detail::Access::data(grid);
  const std::string better = spell::setting("format", "madgraph-beams");
  if (data.density(Beam::plus, pdg::photon) || data.density(Beam::minus, pdg::photon)) {
    warn(fmt::format(
        "MadGraph sets the photon density to 0, so it uses the grid's leptons and not "
        "its {}. {} serves those",
        std::ranges::all_of(metadata.components, of_two_leptons) ? "photons" : "beam photons",
        better));
  }
  if (metadata.resolved_photons && metadata.components.size() > madgraph_components) {
    warn("the export leaves out the leptons inside beam photons. At leading order, " + better +
         " has them");
  }
  if (metadata.folded) {
    warn(
        "in a process with an s-channel resonance, such as the return to the Z, MadGraph misses "
        "most of a folded peak, and gives a wrong cross section with a small error. At leading "
        "order, use " +
        better);
  }
  if (metadata.nominal_energy.plus != metadata.nominal_energy.minus) {
    warn(
        "with unequal beams, MadGraph's cuts on rapidity act in the wrong frame on this route. At "
        "leading order, use " +
        better);
  }
  // Every electron grid passes the exponent below 3.4 GeV, where no collider runs.
  if (const double mu = largest_mu_past_exponent(grid); mu > 10) {
    warn(fmt::format(
        "kappa_bar exceeds MadGraph's exponent {} up to mu = {:.0f} GeV. It warns at such scales, "
        "unless you raise the exponent in its get_ee_expo",
        madgraph_exponent, mu));
  }
  warn(
      "a process folder that has run keeps its old density without a word, whatever pdlabel says. "
      "Use a new one, or delete its lib/libpdf.a");
}

/// MadGraph knows a density by the name of its folder, and reads the run card in lower case.
std::string madgraph_label(const ExportRequest& request) {
  std::string folder =
      (std::filesystem::absolute(request.folder) / "").lexically_normal().parent_path().filename();
  if (!folder.empty() &&
      folder.find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789_-") == std::string::npos) {
    return folder;
  }
  std::string label = lower_case(request.name);
  warn(fmt::format("MadGraph can't use the folder's name '{}' as a pdlabel: rename it to {}",
                   folder, label));
  return label;
}

}  // namespace

std::string to_madgraph(const Grid& grid, const ExportRequest& request) {
  if (const auto mu = nominal_sqrt_s(grid.metadata())) check_scale(grid.metadata(), *mu);
  check_for_madgraph(grid);
  GridData data = detail::Access::data(grid);
  if (average_endpoint(data)) {
    warn(
        "phi_bar still varies where a double x is 1, and MadGraph passes x alone: at x = 1 the "
        "export gives its mean over that range, which keeps integrals right");
  }
  OutputFolder folder(request.folder, request.inputs);
  write_madgraph(data, request, folder);
  const std::string label = madgraph_label(request);
  const MadgraphRun run{.pdlabel = label, .polarisation = request.polarisation(data.metadata)};
  const std::string lines = madgraph_settings(data.metadata, run, Beam::plus, false);
  folder.write("run_card.txt", lines);
  write_launch_files(data.metadata, run, folder);
  folder.write("launch_nlo.txt", madgraph_settings(data.metadata, {.nlo = true, .pdlabel = label}));
  folder.commit();
  return fmt::format(
      "Wrote {}. It belongs in Source/PDF/lep_densities/ of a process folder, or of MadGraph's "
      "Template/Common.\n"
      "The run card needs these lines. They are in run_card.txt, and as commands in "
      "launch.txt. For NLO QCD, take launch_nlo.txt.\n{}",
      request.folder, lines);
}

}  // namespace beamgrid
