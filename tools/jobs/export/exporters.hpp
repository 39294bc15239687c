// The writer of each format, each in a folder of its own, and the text that all of them share.
#pragma once

#include <filesystem>
#include <string>
#include <string_view>

#include "tools/jobs/export/export.hpp"

namespace beamgrid {

std::string to_c(const Grid& grid, const ExportRequest& request);
std::string to_circe2(const Grid& grid, const ExportRequest& request);
std::string to_emela(const Grid& grid, const ExportRequest& request);
std::string to_lhapdf(const Grid& grid, const ExportRequest& request);
std::string to_madgraph(const Grid& grid, const ExportRequest& request);
std::string to_madgraph_beams(const Grid& grid, const ExportRequest& request);
std::string to_pythia(const Grid& grid, const ExportRequest& request);

/// A library of the installation that holds the shipped grids. Throws NotFoundError.
std::filesystem::path installed_library(const std::string& name, const ExportRequest& request);

/// Where an export comes from and what it holds, in a few lines for the top of a file.
std::string provenance(const Metadata& metadata, const ExportRequest& request);
/// The same and the licence, as a comment whose lines start with `prefix`, for exported code.
std::string source_preamble(std::string_view prefix, const Metadata& metadata,
                            const ExportRequest& request);

}  // namespace beamgrid
