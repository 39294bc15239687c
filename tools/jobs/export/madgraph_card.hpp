// What the three exports for MadGraph5_aMC@NLO write for its run card.
#pragma once

#include <fmt/format.h>

#include <filesystem>
#include <string>

#include "beamgrid/metadata.hpp"

namespace beamgrid {

/// MadGraph's `lpp` for a beam of the grid's negative lepton.
int madgraph_lpp(const Metadata& metadata);

enum class MadgraphCard { lo, nlo };

/// The settings of the run card, with the positive lepton as beam 1. `line` spells a setting from
/// its name and its value.
std::string madgraph_settings(const Metadata& metadata, const std::string& label,
                              fmt::format_string<const std::string&, const std::string&> line,
                              MadgraphCard card = MadgraphCard::lo);

/// The absolute path. Throws ArgumentError if MadGraph's cards and makefiles can't name it.
std::string path_for_madgraph(const std::filesystem::path& path);

/// Why a run of the NLO code stops where it samples a resonance on a folded grid, and the remedy.
std::string missed_peak_at_nlo();

}  // namespace beamgrid
