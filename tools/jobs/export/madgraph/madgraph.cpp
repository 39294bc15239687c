// A folder for MadGraph5_aMC@NLO's lep_densities/: fixed-form Fortran that needs no library.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <functional>

#include "formats/text/fields.hpp"
#include "formats/text/safe_text.hpp"
#include "formats/text/spell.hpp"
#include "formats/text/warnings.hpp"
#include "libgrid/internal/access.hpp"
#include "tools/jobs/export/exporters.hpp"
#include "tools/jobs/export/fortran.hpp"
#include "tools/jobs/export/madgraph/endpoint.hpp"
#include "tools/jobs/export/madgraph/madgraph_source.hpp"
#include "tools/jobs/export/madgraph_card.hpp"
#include "tools/jobs/export/output_folder.hpp"
#include "tools/physics/luminosity/collision.hpp"

namespace beamgrid {
namespace {

namespace source = madgraph_source;

/// The number of components that MadGraph asks for. The export sums a larger grid into so many.
constexpr std::size_t madgraph_components = 4;

std::string fortran_double(double value) {
  return literal(value, 'd');
}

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
  SourceValues values{{"X_MIN", fortran_double(metadata.x_min)},
                      {"Q2_MIN", fortran_double(metadata.mu2_min)},
                      {"Q2_MAX", fortran_double(metadata.mu2_max)}};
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
  const SourceValues energies{{"ENERGY_PLUS", fortran_double(metadata.energy.plus)},
                              {"ENERGY_MINUS", fortran_double(metadata.energy.minus)},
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
    if (component.particle.plus == pdg::photon || component.particle.minus == pdg::photon) continue;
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

  SourceValues values{{"PROVENANCE", comment("c     ", provenance(metadata))},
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

/// MadGraph samples (1-x)^-0.96, and prints a warning for each point with a larger κ̄.
constexpr double madgraph_exponent = 0.96;

bool has_beam_photons(const Metadata& metadata) {
  return std::any_of(metadata.components.begin(), metadata.components.end(), [](const auto& c) {
    return c.particle.plus == pdg::photon || c.particle.minus == pdg::photon;
  });
}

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
      if (*std::max_element(kappa_bar.begin(), kappa_bar.end()) > madgraph_exponent) {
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
    warn(
        fmt::format("MadGraph sets the photon density to 0, so it uses the grid's leptons and not "
                    "its {}. {} serves those",
                    has_beam_photons(metadata) ? "beam photons" : "photons", better));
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
  const std::string lines = madgraph_settings(data.metadata, label, "  {1} = {0}\n");
  folder.write("run_card.txt", lines);
  folder.write("launch.txt", madgraph_settings(data.metadata, label, "set {} {}\n"));
  folder.write("launch_nlo.txt",
               madgraph_settings(data.metadata, label, "set {} {}\n", MadgraphCard::nlo));
  folder.commit();
  return fmt::format(
      "Wrote {}. It belongs in Source/PDF/lep_densities/ of a process folder, or of MadGraph's "
      "Template/Common.\n"
      "The run card needs these lines. They are in run_card.txt, and as commands in "
      "launch.txt. For NLO QCD, take launch_nlo.txt.\n{}",
      request.folder, lines);
}

}  // namespace beamgrid
