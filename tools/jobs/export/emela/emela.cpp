#include "tools/jobs/export/emela/emela.hpp"

#include <fmt/format.h>

#include <functional>

#include "formats/card/isr_parameters.hpp"
#include "formats/grid/writer.hpp"
#include "formats/text/safe_text.hpp"
#include "formats/text/spell.hpp"

namespace beamgrid {
namespace {

// eMELA's codes for a model, and the `pdfscheme` that MadGraph makes of them.
std::string scheme_lines(const IsrParameters& isr) {
  const bool nll = isr.order == "nll";
  const bool delta = isr.factorisation != "msbar";
  const int legacy = isr.scheme == "beta"    ? 3
                     : isr.scheme == "eta"   ? 2
                     : isr.scheme == "mixed" ? 1
                                             : 0;
  constexpr std::array pdfschemes_of_legacy{5, 4, 2, 3};
  // At LL a change of scheme is beyond the accuracy, and the code for Gμ adds no term to any model.
  const int renormalisation = !nll || isr.renormalisation == "gmu" ? 3
                              : isr.renormalisation == "msbar"     ? 0
                                                                   : 2;
  return fmt::format(
      "eMELA_PerturbativeOrder: {:d}\neMELA_FactorisationSchemeInt: {:d}\neMELA_LEGACYLLPDF: {}\n"
      "eMELA_RenormalisationSchemeInt: {}\neMELA_ActiveFlavoursAlpha: [3, 2, 3]\neMELA_Walpha: "
      "True\nbeamgrid_pdfscheme: {}\n",
      nll, delta, legacy, renormalisation, nll ? (delta ? 6 : 0) : pdfschemes_of_legacy.at(legacy));
}

// MadGraph evaluates each value as Python. So words stand in a sentence that is a syntax error
// there.
std::string info_text(const Metadata& grid, int index, const EmelaSet& set,
                      const ExportOptions& options) {
  const bool fixed = needs_its_energy(grid) && !options.any_energy;
  std::string text = comment("# ", provenance(grid));
  text += fmt::format(
      "SetIndex: {}\nNumMembers: 1\n{}beamgrid_energy_plus: {}\nbeamgrid_energy_minus: {}\n", index,
      scheme_lines(isr_parameters_of(grid)), fixed ? grid.energy.plus : 0,
      fixed ? grid.energy.minus : 0);
  if (grid.components.size() > 1 || needs_its_energy(grid)) text += "beamspectrum_type: beamgrid\n";
  text += fmt::format(
      "beamgrid_advice_energy: To use its spectrum at other energies, export it with {}\n",
      spell::setting("any_energy"));
  for (const auto& [key, advice] : set.advice)
    text += fmt::format("beamgrid_advice_{}: {}\n", key, printable(advice));
  return text;
}

std::string script(const std::map<std::string, std::string>& answers) {
  std::string text =
      "#!/bin/sh\n# Answers what MadGraph asks of this program. Written by beamgrid.\nfor word; "
      "do\n  case $word in\n";
  for (const auto& [word, answer] : answers)
    text += fmt::format("    -{}{}) echo '{}' ;;\n", '-', word, answer);
  return text + "  esac\ndone\n";
}

}  // namespace

int write_emela(const GridData& data, const EmelaSet& set, const ExportOptions& options,
                OutputFolder& folder) {
  const std::string grid = grid_bytes(data);
  // Another grid gets another number, so that a stale run card finds no set.
  const int index = 9'000'000 + static_cast<int>(std::hash<std::string>()(grid) % 1'000'000);
  const std::string lib = set.folder / "lib";
  const std::string sets = set.folder / "data";
  folder.write("data/pdfsets.index", fmt::format("{} {} 1\n", index, options.name));
  folder.write(fmt::format("data/{0}/{0}.info", options.name),
               info_text(data.metadata, index, set, options));
  folder.write(fmt::format("data/{}/grid.h5", options.name), grid);
  // MadGraph links to both by name. Empty archives serve, since the library has all the symbols.
  for (const char* archive : {"lib/libeMELA.a", "lib/libLHAPDF.a"})
    folder.write(archive, "!<arch>\n");
  const std::string flags = fmt::format("-L{} {} -Wl,-rpath,{}", lib, set.library.string(),
                                        set.library.parent_path().string());
  folder.write_program(
      "bin/eMELA-config",
      script({{"version", "1.0"}, {"libdir", lib}, {"data", sets}, {"ldflags", flags}}));
  folder.write_program("bin/lhapdf-config",
                       script({{"version", "6.5.0"}, {"libdir", lib}, {"datadir", sets}}));
  return index;
}

}  // namespace beamgrid
