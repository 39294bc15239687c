#include "tools/jobs/export/emela/emela_folder.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "formats/card/isr_parameters.hpp"
#include "formats/text/spell.hpp"
#include "libgrid/internal/access.hpp"
#include "tools/jobs/export/emela/emela.hpp"
#include "tools/jobs/export/madgraph/madgraph.hpp"
#include "tools/physics/luminosity/collision.hpp"

namespace beamgrid {
namespace {

// It stands in the installation that holds the shipped grids, under share/beamgrid/grids.
std::filesystem::path installed_library() {
  const std::filesystem::path prefix =
      std::filesystem::path(search_path().back()).parent_path().parent_path().parent_path();
  for (const char* folder : {BEAMGRID_LIBDIR, "lib"}) {
    const std::filesystem::path library = prefix / folder / "libbeamgrid-emela.so";
    if (std::error_code absent; std::filesystem::exists(library, absent))
      return path_for_madgraph(library);
  }
  throw NotFoundError("can't export to emela: the installation in " + prefix.string() +
                      " lacks libbeamgrid-emela.so");
}

std::map<std::string, std::string> advice_for(const Metadata& grid, const ExportRequest& request,
                                              ExportReport& report) {
  const IsrParameters isr = isr_parameters_of(grid);
  const auto build = [](const std::vector<spell::Setting>& settings) {
    return "Export the grid of " + spell::job("build GRID", settings);
  };
  std::map<std::string, std::string> advice;
  if (grid.folded) advice["resonance"] = missed_peak_at_nlo();
  if (isr.order == "nll" && isr.renormalisation != "gmu") {
    advice["gmu"] =
        "a model with G_F among its inputs, as sm and loop_qcd_qed_sm_Gmu, can't use this grid's "
        "renormalisation scheme. " +
        build({{"set", "isr.renormalisation=gmu"}});
    report.warnings.push_back(advice["gmu"]);
  } else if (isr.order == "nll") {
    advice["alpha"] =
        "a model without G_F among its inputs can't use this grid's renormalisation scheme. " +
        build({{"set", "isr.renormalisation=alpha-mz"}});
  }
  if (std::ranges::all_of(grid.components, of_two_leptons) || grid.resolved_photons) return advice;
  const std::string unresolved =
      "the grid's beam photons have no densities of their own. That makes a pair of them 20% too "
      "strong, and leaves an NLO subtraction without its counterpart. " +
      build({{"set", "isr.model=dglap"}, {"set", "isr.resolved_photons=true"}});
  report.warnings.push_back(unresolved);
  // Beside the closed LL form, nothing else has evolved either.
  if (isr.model == "dglap" && !request.allow_loss) {
    advice["photons"] = unresolved;
    report.warnings.back() += ". A run that asks for photons stops, unless you export with " +
                              spell::setting("allow_loss");
  }
  return advice;
}

}  // namespace

void to_emela(const Grid& grid, const ExportRequest& request, ExportReport& report) {
  const Metadata& metadata = grid.metadata();
  if (metadata.lepton != pdg::electron) {
    throw ArgumentError(fmt::format(
        "can't export to emela: MadGraph's NLO code gives muon beams no density there. Use {} at "
        "leading order, or {} for NLO QCD",
        spell::setting("format", "madgraph-beams"), spell::setting("format", "madgraph")));
  }
  if (const auto mu = nominal_sqrt_s(metadata)) check_scale(metadata, *mu);
  const EmelaSet set{path_for_madgraph(request.folder), installed_library(),
                     advice_for(metadata, request, report)};
  OutputFolder folder(request.folder, request.inputs);
  const int index = write_emela(detail::Access::data(grid), set, request.options, folder);
  const std::string launch =
      madgraph_settings(metadata, "emela", "set {} {}\n", MadgraphCard::nlo) +
      fmt::format("set lhaid {}\n", index);
  folder.write("configure.txt", fmt::format("set eMELA {}\nset lhapdf {}\n",
                                            (set.folder / "bin/eMELA-config").string(),
                                            (set.folder / "bin/lhapdf-config").string()));
  folder.write("launch.txt", launch);
  folder.commit();
  report.summary = fmt::format(
      "Wrote {}. Give MadGraph the commands in configure.txt before `generate`, and after `launch` "
      "those in launch.txt:\n{}",
      request.folder, launch);
}

}  // namespace beamgrid
