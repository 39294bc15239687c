// What the three exports for MadGraph5_aMC@NLO write for its run card.
#pragma once

#include <filesystem>
#include <optional>
#include <string>

#include "beamgrid/metadata.hpp"
#include "tools/jobs/export/output_folder.hpp"

namespace beamgrid {

/// MadGraph's `lpp` for a beam of the grid's negative lepton.
int madgraph_lpp(const Metadata& metadata);

/// What a run card must say beyond the grid's beams.
struct MadgraphRun {
  bool nlo = false;
  std::string pdlabel;
  /// At leading order: the polarisation of each incoming parton, and the hook's file if it has one.
  PerBeam<double> polarisation{};
  std::string hook{};
  /// The factorisation scale in GeV, if it is not the machine's √s.
  std::optional<double> mu{};
  /// At NLO: the number of the set, or 0.
  int lhaid = 0;
};

/// The run card's settings as `set` commands, or else as its own lines, with `first` as beam 1,
/// which goes along +z. They set all that another export sets, so that nothing of that one stays.
std::string madgraph_settings(const Metadata& metadata, const MadgraphRun& run,
                              Beam first = Beam::plus, bool as_commands = true);

/// Writes the commands for both orders of the beams, and returns those with the positive one first.
std::string write_launch_files(const Metadata& metadata, const MadgraphRun& run,
                               OutputFolder& folder);

/// The absolute path. Throws ArgumentError if MadGraph's cards and makefiles can't name it.
std::string path_for_madgraph(const std::filesystem::path& path);

/// Why a run of the NLO code stops where it samples a resonance on a folded grid, and the remedy.
std::string missed_peak_at_nlo();

}  // namespace beamgrid
