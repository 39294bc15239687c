#include "tools/jobs/export/circe2/circe2_file.hpp"

#include <fmt/format.h>

#include <cmath>

#include "libgrid/internal/access.hpp"
#include "tools/jobs/export/circe2/beam_histogram.hpp"
#include "tools/jobs/export/circe2/circe2.hpp"

namespace beamgrid {
namespace {

/// The lines of WHIZARD's steering file that choose the spectrum.
std::string whizard_settings(const Metadata& metadata, const Circe2Design& design) {
  const auto [plus, minus] = metadata.energy;
  const int generation = metadata.lepton == pdg::muon ? 2 : 1;
  return fmt::format("  sqrts = {:.12g} GeV\n", design.sqrt_s) +
         fmt::format("  beams = e{0}, E{0} => circe2{1}\n", generation,
                     metadata.has_isr ? " => isr" : "") +
         (plus == minus
              ? ""
              : fmt::format("  beams_momentum = {:.12g} GeV, {:.12g} GeV\n", minus, plus)) +
         fmt::format(
             "  $circe2_file = \"{0}.circe\"\n  $circe2_design = \"{0}\"\n  ?circe2_polarized = "
             "false\n",
             design.name);
}

}  // namespace

void to_circe2(const Grid& grid, const ExportRequest& request, ExportReport& report) {
  const Metadata& metadata = grid.metadata();
  if (metadata.energy.plus == 0) {
    throw ArgumentError(
        "can't export to circe2: the file must state its energy, and the grid's card gives none");
  }
  const Circe2Design design{.name = request.options.name,
                            .sqrt_s = 2 * std::sqrt(metadata.energy.plus * metadata.energy.minus),
                            .channels = beam_histograms(detail::Access::data(grid))};
  const std::string contents = "It holds the beams and their energy spread, without ISR.\n";
  OutputFolder folder(request.folder, request.inputs);
  folder.write(design.name + ".circe", circe2_text(design, contents + provenance(metadata)));
  folder.commit();
  report.summary =
      fmt::format("Wrote {}.circe in {}. {}WHIZARD's steering file needs:\n{}", design.name,
                  request.folder, contents, whizard_settings(metadata, design));
}

}  // namespace beamgrid
