#include "tools/jobs/export/options.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cmath>

#include "beamgrid/grid.hpp"

namespace beamgrid {

std::string state_energies(const Metadata& metadata) {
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

std::string path_for_madgraph(const std::filesystem::path& path) {
  std::string whole = std::filesystem::absolute(path).lexically_normal();
  if (whole.find_first_of(" \t\n,'\"`#!$&*()=;:<>|[]\\") == std::string::npos) return whole;
  throw ArgumentError(fmt::format(
      "MadGraph can't name {}: choose a path without blanks, commas, quotes or the like", whole));
}

std::string provenance(const Metadata& metadata) {
  std::string text =
      fmt::format("The grid {}, exported by beamgrid {}.\n", metadata.name, version());
  for (const std::string* part : {&metadata.description, &metadata.note}) {
    if (!part->empty()) text += *part + '\n';
  }
  text += fmt::format("ISR: {}\n{}", metadata.isr, state_energies(metadata));
  text += fmt::format("Range: x >= {}, mu from {:.10g} to {:.10g} GeV.\n", metadata.x_min,
                      std::sqrt(metadata.mu2_min), std::sqrt(metadata.mu2_max));
  return metadata.citations.empty() ? text : text + "Cite:\n" + metadata.citations;
}

}  // namespace beamgrid
