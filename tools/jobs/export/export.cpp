#include "tools/jobs/export/export.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "formats/card/isr_parameters.hpp"
#include "formats/text/safe_text.hpp"
#include "formats/text/spell.hpp"
#include "formats/text/warnings.hpp"
#include "libgrid/internal/grid_data.hpp"
#include "licence.hpp"
#include "tools/jobs/export/exporters.hpp"
#include "tools/physics/luminosity/collision.hpp"

namespace beamgrid {
namespace {

const Exporter& find_exporter(const std::string& format) {
  for (const Exporter& exporter : exporters()) {
    if (exporter.name == format) return exporter;
  }
  throw ArgumentError(fmt::format("there is no export format '{}'", printable(format)));
}

/// Refuses the export, or warns if the request allows the loss.
void lose(const std::string& what, const std::string& remedy, const ExportRequest& request) {
  if (!request.allow_loss) {
    throw ArgumentError(fmt::format("can't export to {}: {}. {}, or pass {} to do without",
                                    request.format, what, remedy, spell::setting("allow_loss")));
  }
  warn(what);
}

void check_delta_functions(const Metadata& metadata, const ExportRequest& request) {
  if (!metadata.has_isr &&
      std::any_of(metadata.components.begin(), metadata.components.end(),
                  [](const Component& c) { return c.delta.plus || c.delta.minus; })) {
    throw ArgumentError(fmt::format(
        "can't export to {}: with the ISR model \"none\" the density is a delta function, which no "
        "table holds. Build the grid with ISR, or with a spread and {}",
        request.format, spell::setting("fold_spread")));
  }
}

void check_spread(const Metadata& metadata, ExportedSpread fate, const ExportRequest& request) {
  if (!has_spread(metadata)) return;
  const bool correlated = metadata.spread_correlation != 0;
  if (fate == ExportedSpread::stated) {
    warn("the energy spread is no part of the densities: the header gives it, for you to apply");
  } else if (fate == ExportedSpread::lost || fate == ExportedSpread::folded) {
    lose("the grid has an energy spread, for which this format has no place",
         correlated ? "No grid can hold a correlated spread in its densities: draw it with " +
                          spell::job("sample")
                    : "Export the grid that " + spell::job("build", {{"fold_spread"}}) +
                          " makes of its card",
         request);
  } else if (fate == ExportedSpread::uncorrelated && correlated) {
    lose(
        "the grid has a spread_correlation, whose narrow ridge no histogram of the two beams "
        "follows",
        "Give WHIZARD the events of " + spell::job("sample", {{"format", "whizard"}}), request);
  }
}

/// Refuses, or warns of, all that the grid has and the format can't carry.
void check_losses(const Metadata& metadata, const Exporter& exporter,
                  const ExportRequest& request) {
  const bool densities = exporter.content == ExportContent::densities;
  if (densities) check_delta_functions(metadata, request);
  check_spread(metadata, exporter.spread, request);
  if (densities && metadata.has_helicity) {
    warn("the export leaves out the helicity densities: its partons keep the beam's helicity");
  }
  if (densities && scale_is_mass(metadata) && (!exporter.one_pair || request.mu)) {
    warn(
        "the radiator is right only if the scale is each collision's own mass. At a fixed scale of "
        "sqrt(s), a cross section is off by 1e-4 to 1e-3, and by 5% if the return to the Z lies "
        "inside the cuts");
  }
  const auto [plus, minus] = request.polarisation(metadata);
  if (densities && has_states(metadata)) {
    if (plus == metadata.polarisation.plus && minus == metadata.polarisation.minus) return;
    throw ArgumentError(
        fmt::format("{}its densities hold P- = {:g} and P+ = {:g}, and no other polarisation. Pass "
                    "{} too, which "
                    "solves them anew",
                    about(metadata), metadata.polarisation.minus, metadata.polarisation.plus,
                    spell::setting("isr", "sm")));
  }
  if ((plus != 0 || minus != 0) && !exporter.carries_polarisation) {
    warn(fmt::format(
        "the export leaves out the polarisation. Give it to the generator: {:g} for the negative "
        "lepton, and {:g} for the positive",
        minus, plus));
  }
}

/// The beam energies that a generator must be given, in one or two lines.
std::string state_energies(const Metadata& metadata, const ExportRequest& request) {
  if (find_exporter(request.format).spread == ExportedSpread::drawn)
    return "The plug-in sets the energies of the beams. The generator adds its own ISR.\n";
  if (metadata.energy.plus == 0) return "The grid serves at any beam energy.\n";
  std::string energies =
      fmt::format("Beam energies: {:.12g} GeV (positive lepton), {:.12g} GeV (negative).\n",
                  metadata.energy.plus, metadata.energy.minus);
  std::vector<std::string> reasons;
  if (metadata.folded) reasons.emplace_back("raised to hold the energy spread");
  if (metadata.crossing_angle != 0) {
    reasons.push_back(
        fmt::format("lowered so that head-on beams have the sqrt(s) of the crossing angle of {:g} "
                    "mrad. Give it no angle",
                    1e3 * metadata.crossing_angle));
  }
  if (reasons.empty()) return energies;
  return energies +
         fmt::format(
             "Give the generator these, not the machine's {:.12g} and {:.12g} GeV: they are {}.\n",
             metadata.nominal_energy.plus, metadata.nominal_energy.minus,
             fmt::join(reasons, ", and "));
}

}  // namespace

std::span<const Exporter> exporters() {
  static constexpr std::array table{
      Exporter{.name = "madgraph-beams",
               .purpose = "MadGraph at leading order, through its hook for beams",
               .content = ExportContent::densities,
               .spread = ExportedSpread::folded,
               .carries_polarisation = true,
               .one_pair = true,
               .write = to_madgraph_beams},
      Exporter{.name = "madgraph",
               .purpose = "a folder for MadGraph's lep_densities/",
               .content = ExportContent::densities,
               .spread = ExportedSpread::lost,
               .carries_polarisation = true,
               .write = to_madgraph},
      Exporter{.name = "emela",
               .purpose = "MadGraph's NLO code, in eMELA's place",
               .content = ExportContent::densities,
               .spread = ExportedSpread::folded,
               .carries_polarisation = false,
               .write = to_emela},
      Exporter{.name = "c",
               .purpose = "one C99 source and header",
               .content = ExportContent::densities,
               .spread = ExportedSpread::stated,
               .carries_polarisation = false,
               .write = to_c},
      Exporter{.name = "lhapdf",
               .purpose = "an LHAPDF6 set for each beam",
               .content = ExportContent::densities,
               .spread = ExportedSpread::lost,
               .carries_polarisation = false,
               .write = to_lhapdf},
      Exporter{.name = "pythia",
               .purpose = "a plug-in that gives Pythia's own processes the beams",
               .content = ExportContent::beams,
               .spread = ExportedSpread::drawn,
               .carries_polarisation = false,
               .write = to_pythia},
      Exporter{.name = "circe2",
               .purpose = "the beams, for WHIZARD",
               .content = ExportContent::beams,
               .spread = ExportedSpread::uncorrelated,
               .carries_polarisation = false,
               .write = to_circe2},
  };
  return table;
}

std::string provenance(const Metadata& metadata, const ExportRequest& request) {
  std::string text =
      fmt::format("The grid {}, exported by beamgrid {}.\n", metadata.name, version());
  for (const std::string* part : {&request.identity, &metadata.description, &metadata.note}) {
    if (!part->empty()) text += *part + '\n';
  }
  text += fmt::format("ISR: {}\n{}", metadata.isr, state_energies(metadata, request));
  text += fmt::format("Range: x >= {}, mu from {:.10g} to {:.10g} GeV.\n", metadata.x_min,
                      std::sqrt(metadata.mu2_min), std::sqrt(metadata.mu2_max));
  return metadata.citations.empty() ? text : text + "Cite:\n" + metadata.citations;
}

std::string source_preamble(std::string_view prefix, const Metadata& metadata,
                            const ExportRequest& request) {
  std::string licence(licence_text);
  // Its lines are too long for fixed form, so only the breaks between paragraphs stay.
  for (std::size_t k = 1; k + 1 < licence.size(); ++k) {
    if (licence[k] == '\n' && licence_text[k - 1] != '\n' && licence_text[k + 1] != '\n')
      licence[k] = ' ';
  }
  return comment(prefix, provenance(metadata, request)) +
         comment(prefix, "\nSPDX-License-Identifier: MIT\n" + licence);
}

// The shipped grids stand in PREFIX/share/beamgrid/grids.
std::filesystem::path installed_library(const std::string& name, const ExportRequest& request) {
  const std::filesystem::path prefix =
      std::filesystem::path(search_path().back()).parent_path().parent_path().parent_path();
  for (const char* folder : {BEAMGRID_LIBDIR, "lib"}) {
    if (std::error_code absent; std::filesystem::exists(prefix / folder / name, absent))
      return prefix / folder / name;
  }
  throw NotFoundError(fmt::format("can't export to {}: the installation in {} lacks {}",
                                  request.format, prefix.string(), name));
}

bool folds_spread(const std::string& format, const Metadata& metadata) {
  return find_exporter(format).spread == ExportedSpread::folded && has_spread(metadata) &&
         metadata.spread_correlation == 0 && metadata.energy.plus > 0;
}

std::string export_grid(const Grid& grid, ExportRequest request) {
  const Exporter& exporter = find_exporter(request.format);
  const Metadata& metadata = grid.metadata();
  std::string& name = request.name;
  if (name.empty()) name = identifier(metadata.name);
  if (name != identifier(name)) {
    throw ArgumentError(fmt::format("the name '{}' can't name files and functions: try '{}'",
                                    printable(name), identifier(name)));
  }
  if (!exporter.one_pair &&
      (request.partons.plus != own_lepton || request.partons.minus != own_lepton)) {
    throw ArgumentError(
        fmt::format("the format {} takes no {}", request.format, spell::parameter("partons")));
  }
  if (!exporter.one_pair && (request.mu || request.mu_is_mass)) {
    throw ArgumentError(
        fmt::format("the format {} takes no {}", request.format, spell::parameter("mu")));
  }
  check_losses(metadata, exporter, request);
  warn(printable(metadata.note));
  return exporter.write(grid, request) + state_energies(metadata, request);
}

}  // namespace beamgrid
