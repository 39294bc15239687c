#include "tools/jobs/export/madgraph/madgraph.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <functional>

#include "formats/text/safe_text.hpp"
#include "formats/text/spell.hpp"
#include "tools/jobs/export/madgraph/madgraph_source.hpp"
#include "tools/jobs/export/madgraph/madgraph_tables.hpp"
#include "tools/jobs/export/madgraph_run_source.hpp"
#include "tools/jobs/export/source_code.hpp"

namespace beamgrid {
namespace {

namespace source = madgraph_source;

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

/// Of table k in a pair.
std::string polynomial(const std::vector<std::size_t>& rows, char array, char column) {
  const auto term = [=](std::size_t j) {
    return fmt::format("{}({} + k, {})", array, 2 * j, column);
  };
  return horner(rows, {term, "      ", ""});
}

using Values = std::map<std::string, std::string>;

/// What the functions take, and what they make of it.
Values range_values(const Metadata& metadata, bool clamp) {
  Values values{{"X_MIN", fortran_double(metadata.x_min)},
                {"Q2_MIN", fortran_double(metadata.mu2_min)},
                {"Q2_MAX", fortran_double(metadata.mu2_max)}};
  if (clamp) {
    values.insert({{"X_LOW", "0d0"},
                   {"Q2_LOW", "tiny(Q2)"},
                   {"Q2_HIGH", "huge(Q2)"},
                   {"X", fill_in("max(x, @X_MIN@)", values)},
                   {"Q2", fill_in("min(max(Q2, @Q2_MIN@),\n     &  @Q2_MAX@)", values)},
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

/// The search for cells, without the steps that this grid has no use for.
Values search_values(const FlatGrid& flat) {
  bool one_scale = true;
  bool linear = false;
  for (std::size_t set = 0; set < flat.axes.size(); set += 3) {
    linear = linear || !flat.axes[set].logarithmic;
    one_scale = one_scale && flat.axes[set + 2].cells == 1;
  }
  return {{"SHIFT", std::to_string(key_shift)},
          {"LOWEST_KEY", std::to_string(lowest_key)},
          {"LOGARITHM", std::string(source::logarithm)},
          {"UNLESS_LINEAR", linear ? "      if (linear(e) .eq. 1) ln = t\n" : ""},
          {"FIND_V", std::string(one_scale ? source::one_mu2_cell : source::search_mu2_cell)},
          {"PLACE", one_scale ? "cell" : "cell*scales(e) + m"}};
}

/// MadGraph's code for a beam of negative leptons.
int lpp(const Metadata& metadata) {
  return metadata.lepton == pdg::muon ? 4 : 3;
}

/// A text without quotes as a Fortran expression, over lines that fit.
std::string continued_literal(const std::string& text) {
  constexpr std::size_t width = 55;
  std::string literal;
  for (std::size_t start = 0; start < text.size(); start += width)
    literal += fmt::format("{}\n     &    '{}'", start == 0 ? "" : "//", text.substr(start, width));
  return literal;
}

/// The checks of MadGraph's run, but for their stamp.
Values check_values(const GridData& data, const ExportOptions& options) {
  const Metadata& metadata = data.metadata;
  const std::size_t components = metadata.components.size();
  // Where the grid holds the lepton of the other charge, its components add up as they should.
  const bool other_lepton = components == 1 || (components <= madgraph_components &&
                                                data.density(Beam::plus, metadata.lepton));
  const Values energies{{"ENERGY_PLUS", fortran_double(metadata.energy.plus)},
                        {"ENERGY_MINUS", fortran_double(metadata.energy.minus)},
                        {"ANY_ENERGY", spell::setting("any_energy")}};
  const bool fixed = needs_its_energy(metadata) && !options.any_energy;
  return {{"COLLIDER", std::string(source::collider)},
          {"IN_MADGRAPH", std::string(source::in_madgraph)},
          {"BEAMS_ROUTE", spell::setting("format", "madgraph-beams")},
          {"LEPTON", std::to_string(metadata.lepton)},
          {"LPP", std::to_string(lpp(metadata))},
          {"OWN_LEPTON_ONLY", other_lepton ? ".false." : ".true."},
          {"RESONANCE_CHECK", metadata.folded
                                  ? fill_in(source::resonance_check,
                                            {{"CAUSE", continued_literal(missed_peak_at_nlo())}})
                                  : ""},
          {"ENERGY_CHECK", fixed ? fill_in(source::energy_check, energies) : ""}};
}

/// Sorts the components of two leptons into MadGraph's slots. κ̄ + κ is the same for all profiles,
/// so the smallest κ of a slot leads it.
Values slot_values(const Metadata& metadata) {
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

}  // namespace

std::string madgraph_settings(const Metadata& metadata, const std::string& label,
                              fmt::format_string<const std::string&, const std::string&> line,
                              MadgraphCard card) {
  std::string text;
  const auto set = [&](const std::string& name, const std::string& value) {
    text += fmt::format(line, name, value);
  };
  const auto number = [](double value) { return fmt::format("{:.12g}", value); };
  set("lpp1", std::to_string(-lpp(metadata)));
  set("lpp2", std::to_string(lpp(metadata)));
  set("pdlabel", label);
  if (metadata.energy.plus > 0) {
    const std::string mu = number(machine_sqrt_s(metadata));
    set("ebeam1", number(metadata.energy.plus));
    set("ebeam2", number(metadata.energy.minus));
    set("fixed_fac_scale", "True");
    set(card == MadgraphCard::lo ? "dsqrt_q2fact1" : "muf_ref_fixed", mu);
    if (card == MadgraphCard::lo) set("dsqrt_q2fact2", mu);
  }
  // With a density of leptons, the scale weights of NLO events are all 0.
  if (card == MadgraphCard::nlo) set("reweight_scale", "False");
  if (card == MadgraphCard::lo && is_polarised(metadata)) {
    set("polbeam1", number(100 * metadata.polarisation.plus));
    set("polbeam2", number(100 * metadata.polarisation.minus));
  }
  return text;
}

void write_madgraph(const GridData& data, const ExportOptions& options, OutputFolder& folder) {
  const Metadata& metadata = data.metadata;
  const FlatGrid flat(data);
  const std::size_t components = metadata.components.size();
  const MadgraphTables tables = madgraph_tables(flat, components);
  const bool in_slots = components > madgraph_components;

  Values values{{"PROVENANCE", comment("c     ", provenance(metadata))},
                {"NAME", options.name},
                {"PREFIX", in_slots ? "beamgrid_component" : "eepdf_tilde"},
                {"COUNT", in_slots ? "beamgrid_count" : "eepdf_n_components"},
                {"COMPONENTS", std::to_string(components)},
                {"FIND_DENSITY", find_density(data)},
                {"ARRAYS", tables.arrays},
                {"STEPS", std::to_string(tables.most_steps)},
                {"TYPE_ARRAYS", type_arrays(data).text()},
                {"PHI", polynomial(flat.rows, 'c', 'p')},
                {"KAPPA", polynomial(std::vector<std::size_t>(flat.kappa_terms, 1), 'g', 'q')}};
  values.merge(range_values(metadata, options.clamp));
  values.merge(search_values(flat));
  values.merge(check_values(data, options));
  values.merge(slot_values(metadata));
  // The stamp tells this export from any other.
  std::size_t stamp = 0;
  for (const auto& entry : values) stamp = 31 * stamp + std::hash<std::string>()(entry.second);
  values["STAMP"] = fmt::format("{:016x}", stamp);
  values["KEPT"] = fill_in(source::kept, values);
  values["CHECKS"] = fill_in(source::checks, values);
  values["SLOTS"] = in_slots ? fill_in(source::slots, values) : "";

  folder.write("eepdf.f", fill_in(source::eepdf, values));
  folder.write("gridpdfaux.f", fill_in(source::gridpdfaux, values));
  folder.write("info", fmt::format("identity: -{0},{0}\n", metadata.lepton));
}

std::string missed_peak_at_nlo() {
  return "where its NLO code samples an s-channel resonance, MadGraph misses part of a folded "
         "peak, and its result is several per cent low. Export the grid of " +
         spell::job("build GRID", {{"set", "beams.spread=0"}});
}

}  // namespace beamgrid
