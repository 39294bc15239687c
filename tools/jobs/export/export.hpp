// Grids for consumers that link nothing: what each can represent, and what it loses.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "beamgrid/grid.hpp"
#include "tools/jobs/export/options.hpp"
#include "tools/jobs/export/output_folder.hpp"

namespace beamgrid {

struct ExportRequest {
  /// The name of one of the `exporters`.
  std::string format;
  std::string folder;
  /// An empty name stands for the grid's own.
  ExportOptions options;
  /// As parse_partons() takes them, for a format that holds one pair.
  std::optional<std::string> partons;
  /// Whether to export a grid of which the consumer will ignore a part.
  bool allow_loss = false;
  /// The error at which the knots of LHAPDF aim.
  double tolerance = 1e-4;
  int threads = 1;
  /// Is told the share of the work that is done, from any thread.
  std::function<void(double)> progress = [](double) {};
  /// Files that must not be replaced.
  std::vector<std::filesystem::path> inputs;
};

struct ExportReport {
  std::string summary;
  std::vector<std::string> warnings;
};

/// Whether the format wants the grid with its spread folded in, and that can be done.
bool folds_spread(const std::string& format, const Metadata& metadata);

/// Throws ArgumentError, and writes nothing, if the format can't represent the grid.
ExportReport export_grid(const Grid& grid, ExportRequest request);

}  // namespace beamgrid
