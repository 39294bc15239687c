// The source of the plug-in for Pythia, with the grid and the lines for a card.
#include <fmt/format.h>

#include <algorithm>
#include <filesystem>

#include "formats/grid/writer.hpp"
#include "formats/text/safe_text.hpp"
#include "formats/text/warnings.hpp"
#include "libgrid/internal/access.hpp"
#include "pythia_sources.hpp"
#include "tools/jobs/export/exporters.hpp"
#include "tools/jobs/export/output_folder.hpp"
#include "tools/physics/luminosity/collision.hpp"

namespace beamgrid {
namespace {

// Pythia cuts a value at a blank, a comma or "::", and make and the shell read the rest.
std::string path_for_pythia(const std::filesystem::path& path) {
  std::string whole = std::filesystem::absolute(path).lexically_normal();
  if (whole.find_first_of(" \t\r\n,'\"`#!$=:@{}\\") == std::string::npos) return whole;
  throw ArgumentError(
      fmt::format("Pythia can't name {}: choose a path without blanks, commas, quotes or the like",
                  printable(whole)));
}

std::string pythia_card_lines(const Grid& grid, const ExportRequest& request) {
  const Metadata& metadata = grid.metadata();
  const std::filesystem::path home = request.folder;
  std::string lines = fmt::format(
      "Init:plugins = {{{}::BeamgridBeams}}\nBeamgrid:grid = {}@{}\n"
      "! Beam A moves along +z.\nBeams:idA = {}\nBeams:idB = {}\n",
      path_for_pythia(home / "libbeamgrid-pythia.so"), path_for_pythia(home / "grid.h5"), grid.id(),
      metadata.lepton, -metadata.lepton);
  if (request.any_energy) lines += "Beamgrid:anyEnergy = on\n";
  if (metadata.energy.plus == 0)
    lines += "! The grid states no energy, so the card must set Beamgrid:sqrtS.\n";
  return lines;
}

}  // namespace

std::string to_pythia(const Grid& grid, const ExportRequest& request) {
  const Metadata& metadata = grid.metadata();
  if (std::ranges::none_of(metadata.components, of_two_leptons))
    throw ArgumentError(
        "can't export to pythia: the plug-in collides leptons, and the grid has only photon "
        "channels");
  if (!std::ranges::all_of(metadata.components, of_two_leptons))
    warn("the plug-in collides the two leptons, and leaves out the grid's beamstrahlung photons");
  const std::string lines = pythia_card_lines(grid, request);
  const std::string library =
      path_for_pythia(installed_library("libbeamgrid.so", request).parent_path());

  OutputFolder folder(request.folder, request.inputs);
  for (const auto& [name, text] : pythia_sources)
    folder.write(name, source_preamble("// ", metadata, request) + '\n' + std::string(text));
  folder.write("Makefile", source_preamble("# ", metadata, request) + '\n' +
                               fill_in(pythia_makefile, {{"LIB", library}}));
  folder.write("grid.h5", grid_bytes(detail::Access::data(grid)));
  folder.write("beams.cmd", comment("! ", provenance(metadata, request)) + lines);
  folder.commit();
  return fmt::format(
      "Wrote {0}. Run `make -C {0}`, and put the lines of beams.cmd in the place of your card's "
      "beams:\n{1}",
      request.folder, lines);
}

}  // namespace beamgrid
