// The files that MadGraph's NLO code looks for where it expects eMELA and LHAPDF.
#pragma once

#include <filesystem>
#include <map>
#include <string>

#include "libgrid/internal/grid_data.hpp"
#include "tools/jobs/export/options.hpp"
#include "tools/jobs/export/output_folder.hpp"

namespace beamgrid {

struct EmelaSet {
  /// Absolute paths without blanks: the export's folder, and the library that MadGraph is to link.
  std::filesystem::path folder;
  std::filesystem::path library;
  /// What the library says when it stops a run, under the keys "gmu" and "alpha" for a model that
  /// it can't serve, and "photons" if it can't serve those.
  std::map<std::string, std::string> advice;
};

/// Writes all but the commands, and returns the set's number.
int write_emela(const GridData& data, const EmelaSet& set, const ExportOptions& options,
                OutputFolder& folder);

}  // namespace beamgrid
