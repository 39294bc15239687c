// The files that MadGraph's NLO code looks for where it expects eMELA and LHAPDF.
#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <functional>
#include <map>

#include "formats/card/isr_parameters.hpp"
#include "formats/grid/writer.hpp"
#include "formats/text/safe_text.hpp"
#include "formats/text/spell.hpp"
#include "formats/text/warnings.hpp"
#include "libgrid/internal/access.hpp"
#include "tools/jobs/export/exporters.hpp"
#include "tools/jobs/export/madgraph_card.hpp"
#include "tools/jobs/export/output_folder.hpp"
#include "tools/physics/luminosity/collision.hpp"

namespace beamgrid {
namespace {

/// What the library says when it stops a run, by cause: "gmu" and "alpha" for a model that does not
/// suit the grid's scheme, "photons", "radiation" from the beams, and for a MadGraph that is not
/// mended, "resonance" and "version".
using StopAdvice = std::map<std::string, std::string>;

/// The versions of MadGraph in which the library's mends were tested, as an expression for grep and
/// in words.
constexpr std::string_view mended_versions = R"(3\.5\.7)";
constexpr std::string_view mended_versions_in_words = "MadGraph 3.5.7";

/// The link flags that send four of MadGraph's routines to tools/plugins/emela/mends.cpp.
constexpr std::string_view mending_flags =
    "-rdynamic -Wl,-defsym=beamgrid_mends_=main,-wrap=generate_momenta_,-wrap=pdg2pdf_,"
    "-wrap=include_multichannel_enhance_,-wrap=compute_collinear_counter_term_";

// eMELA's codes for a model, and the `pdfscheme` that MadGraph makes of them.
std::string scheme_lines(const IsrParameters& isr) {
  const bool nll = isr.order == "nll";
  const bool delta = isr.factorisation != "msbar";
  const int legacy = isr.scheme == "beta"    ? 3
                     : isr.scheme == "eta"   ? 2
                     : isr.scheme == "mixed" ? 1
                                             : 0;
  constexpr std::array pdfschemes_of_legacy{5, 4, 2, 3};
  // At LL a change of scheme is beyond the accuracy, and with the code for Gμ
  // MadGraph adds no conversion term in any model.
  const int renormalisation = !nll || isr.renormalisation == "gmu" ? 3
                              : isr.renormalisation == "msbar"     ? 0
                                                                   : 2;
  return fmt::format(
      "eMELA_PerturbativeOrder: {:d}\neMELA_FactorisationSchemeInt: {:d}\neMELA_LEGACYLLPDF: {}\n"
      "eMELA_RenormalisationSchemeInt: {}\neMELA_ActiveFlavoursAlpha: [3, 2, 3]\neMELA_Walpha: "
      "True\nbeamgrid_pdfscheme: {}\n",
      nll, delta, legacy, renormalisation, nll ? (delta ? 6 : 0) : pdfschemes_of_legacy.at(legacy));
}

// The .info file. MadGraph evaluates each value as Python, and keeps it as text only if that is a
// syntax error. So advice must be a whole sentence.
std::string info_text(const Metadata& grid, int index, const StopAdvice& advice,
                      const ExportRequest& request) {
  const bool fixed = needs_its_energy(grid) && !request.any_energy;
  std::string text = comment("# ", provenance(grid, request));
  text += fmt::format(
      "SetIndex: {}\nNumMembers: 1\n{}beamgrid_energy_plus: {}\nbeamgrid_energy_minus: {}\n", index,
      scheme_lines(isr_parameters_of(grid)), fixed ? grid.energy.plus : 0,
      fixed ? grid.energy.minus : 0);
  if (grid.components.size() > 1 || needs_its_energy(grid)) text += "beamspectrum_type: beamgrid\n";
  text += fmt::format(
      "beamgrid_advice_energy: To use its spectrum at other energies, export it with {}\n",
      spell::setting("any_energy"));
  for (const auto& [cause, words] : advice)
    text += fmt::format("beamgrid_advice_{}: {}\n", cause, printable(words));
  return text;
}

/// A shell script that prints the answer to each option. An answer stands in double quotes.
std::string script(const std::map<std::string, std::string>& answers) {
  std::string text =
      "#!/bin/sh\n# Answers what MadGraph asks of this program. Written by beamgrid.\nfor word; "
      "do\n  case $word in\n";
  for (const auto& [word, answer] : answers)
    text += fmt::format("    -{}{}) echo \"{}\" ;;\n", '-', word, answer);
  return text + "  esac\ndone\n";
}

StopAdvice advice_for(const Metadata& grid, const ExportRequest& request) {
  const IsrParameters isr = isr_parameters_of(grid);
  const auto build = [](const std::vector<spell::Setting>& settings) {
    return "Export the grid of " + spell::job("build GRID", settings);
  };
  StopAdvice advice;
  advice["version"] =
      fmt::format("Use {}, whose NLO code the library mends", mended_versions_in_words);
  if (grid.folded)
    advice["resonance"] = missed_peak_at_nlo() + ". " + advice["version"] + ", to keep the spread";
  warn(fmt::format(
      "the library mends the NLO code of {} alone. In any other version, an upper cut on a mass{} "
      "gives a wrong result, and nothing stops that run",
      mended_versions_in_words,
      grid.nominal_energy.plus == grid.nominal_energy.minus ? "" : " or a cut on rapidity"));
  if (!grid.has_isr || scale_is_mass(grid)) {
    advice["radiation"] = fmt::format(
        "the ISR model '{}' is no density of a factorisation scheme, so it serves NLO QCD and not "
        "electroweak corrections. {}",
        isr.model, build({{"set", "isr.model=dglap"}, {"set", "isr.renormalisation=gmu"}}));
    warn(advice["radiation"]);
  }
  if (isr.order == "nll" && isr.renormalisation != "gmu") {
    advice["gmu"] =
        "a model with G_F among its inputs, as sm and loop_qcd_qed_sm_Gmu, can't use this grid's "
        "renormalisation scheme. " +
        build({{"set", "isr.renormalisation=gmu"}});
    warn(advice["gmu"]);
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
  // The closed LL form has no evolved parton at all, so its photons are consistent with the rest.
  const bool stops = isr.model == "dglap" && !request.allow_loss;
  if (stops) advice["photons"] = unresolved;
  warn(stops ? unresolved + ". A run that asks for photons stops, unless you export with " +
                   spell::setting("allow_loss")
             : unresolved);
  return advice;
}

}  // namespace

std::string to_emela(const Grid& grid, const ExportRequest& request) {
  const Metadata& metadata = grid.metadata();
  if (const auto mu = nominal_sqrt_s(metadata)) check_scale(metadata, *mu);
  const std::filesystem::path home = path_for_madgraph(request.folder);
  const std::filesystem::path library =
      path_for_madgraph(installed_library("libbeamgrid-emela.so", request));
  const StopAdvice advice = advice_for(metadata, request);
  OutputFolder folder(request.folder, request.inputs);
  const std::string bytes = grid_bytes(detail::Access::data(grid));
  // Another grid gets another number, so that a stale run card finds no set.
  const int index = 9'000'000 + static_cast<int>(std::hash<std::string>()(bytes) % 1'000'000);
  const std::string lib = home / "lib";
  const std::string sets = home / "data";
  folder.write("data/pdfsets.index", fmt::format("{} {} 1\n", index, request.name));
  folder.write(fmt::format("data/{0}/{0}.info", request.name),
               info_text(metadata, index, advice, request));
  folder.write(fmt::format("data/{}/grid.h5", request.name), bytes);
  // MadGraph links both libraries by name. Empty archives serve, since the library has all the
  // symbols.
  for (const char* archive : {"lib/libeMELA.a", "lib/libLHAPDF.a"})
    folder.write(archive, "!<arch>\n");
  // MadGraph asks for the flags in the folder of a subprocess, one below the file with its version.
  const std::string flags =
      fmt::format("-L{} {} -Wl,-rpath,{} $(grep -qsx '{}' ../MGVersion.txt && printf %s '{}')", lib,
                  library.string(), library.parent_path().string(), mended_versions, mending_flags);
  folder.write_program(
      "bin/eMELA-config",
      script({{"version", "1.0"}, {"libdir", lib}, {"data", sets}, {"ldflags", flags}}));
  folder.write_program("bin/lhapdf-config",
                       script({{"version", "6.5.0"}, {"libdir", lib}, {"datadir", sets}}));
  const std::string launch =
      write_launch_files(metadata, {.nlo = true, .pdlabel = "emela", .lhaid = index}, folder);
  // Without the last setting, two photons would lack the real emission of an incoming lepton.
  folder.write(
      "configure.txt",
      fmt::format("set eMELA {}\nset lhapdf {}\nset include_lepton_initiated_processes True\n",
                  (home / "bin/eMELA-config").string(), (home / "bin/lhapdf-config").string()));
  folder.commit();
  return fmt::format(
      "Wrote {}. Give MadGraph the commands in configure.txt before `generate`, and after `launch` "
      "those in launch.txt, or in launch_minus_first.txt if the process starts with the negative "
      "lepton:\n{}",
      request.folder, launch);
}

}  // namespace beamgrid
