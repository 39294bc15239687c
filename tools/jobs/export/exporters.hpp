// The formats to which a grid can be exported, and what each can carry.
#pragma once

#include <span>
#include <string_view>

#include "tools/jobs/export/export.hpp"

namespace beamgrid {

/// What a format holds of a grid.
enum class ExportContent {
  /// φ as tables, which have no place for a delta function or for the helicity densities.
  densities,
  /// The profiles, without ISR.
  beams,
};

/// What becomes of an energy spread that is not folded.
enum class ExportedSpread {
  /// The consumer will ignore it.
  lost,
  /// The export's header states it, for the consumer to apply.
  stated,
  /// The front end folds it, if folds_spread() says so.
  folded,
  /// The spread of each beam is carried, but not their correlation.
  uncorrelated,
};

struct Exporter {
  std::string_view name;
  /// What it writes, in a few words.
  std::string_view product;
  ExportContent content;
  ExportedSpread spread;
  bool carries_polarisation;
  /// Whether it holds one pair of partons, which the user chooses.
  bool one_pair = false;
  /// Writes the files, and adds to the report. What the members above rule out has been refused or
  /// reported by then.
  void (*write)(const Grid& grid, const ExportRequest& request, ExportReport& report);
};

std::span<const Exporter> exporters();

}  // namespace beamgrid
