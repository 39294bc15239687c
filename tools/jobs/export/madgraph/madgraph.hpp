// A folder for MadGraph5_aMC@NLO's lep_densities/: fixed-form Fortran that needs no library.
#pragma once

#include <fmt/format.h>

#include <string>

#include "tools/jobs/export/flat_grid.hpp"
#include "tools/jobs/export/output_folder.hpp"

namespace beamgrid {

/// The number of components that MadGraph asks for. An export sums more into so many.
inline constexpr std::size_t madgraph_components = 4;

enum class MadgraphCard { lo, nlo };

/// The settings of the run card, with the positive lepton as beam 1. `line` spells one of them from
/// its name and its value.
std::string madgraph_settings(const Metadata& metadata, const std::string& label,
                              fmt::format_string<const std::string&, const std::string&> line,
                              MadgraphCard card = MadgraphCard::lo);

void write_madgraph(const GridData& data, const ExportOptions& options, OutputFolder& folder);

/// Why a run of the NLO code stops where it samples a resonance on a folded grid, and the remedy.
std::string missed_peak_at_nlo();

}  // namespace beamgrid
