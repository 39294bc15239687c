#include "tools/jobs/export/exporters.hpp"

#include <array>

#include "tools/jobs/export/c/c_source.hpp"
#include "tools/jobs/export/circe2/circe2_file.hpp"
#include "tools/jobs/export/emela/emela_folder.hpp"
#include "tools/jobs/export/lhapdf/lhapdf_sets.hpp"
#include "tools/jobs/export/madgraph/madgraph_folder.hpp"
#include "tools/jobs/export/madgraph_beams/madgraph_beams_folder.hpp"

namespace beamgrid {

std::span<const Exporter> exporters() {
  static constexpr std::array table{
      Exporter{.name = "madgraph-beams",
               .product = "MadGraph at leading order, through its hook for beams",
               .content = ExportContent::densities,
               .spread = ExportedSpread::folded,
               .carries_polarisation = true,
               .one_pair = true,
               .write = to_madgraph_beams},
      Exporter{.name = "madgraph",
               .product = "a folder for lep_densities/, as for NLO QCD",
               .content = ExportContent::densities,
               .spread = ExportedSpread::lost,
               .carries_polarisation = true,
               .write = to_madgraph},
      Exporter{.name = "emela",
               .product = "MadGraph's NLO code, in eMELA's place",
               .content = ExportContent::densities,
               .spread = ExportedSpread::folded,
               .carries_polarisation = false,
               .write = to_emela},
      Exporter{.name = "c",
               .product = "one C99 source and header",
               .content = ExportContent::densities,
               .spread = ExportedSpread::stated,
               .carries_polarisation = false,
               .write = to_c},
      Exporter{.name = "lhapdf",
               .product = "an LHAPDF6 set for each beam",
               .content = ExportContent::densities,
               .spread = ExportedSpread::lost,
               .carries_polarisation = false,
               .write = to_lhapdf},
      Exporter{.name = "circe2",
               .product = "the beams, for WHIZARD",
               .content = ExportContent::beams,
               .spread = ExportedSpread::uncorrelated,
               .carries_polarisation = false,
               .write = to_circe2},
  };
  return table;
}

}  // namespace beamgrid
