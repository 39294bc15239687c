// What changed between two grids, and its report.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "tools/jobs/diff/line_diff.hpp"
#include "tools/jobs/diff/metadata_diff.hpp"
#include "tools/jobs/diff/value_diff.hpp"

namespace beamgrid {

struct GridDiff {
  std::vector<ChangedLine> card;
  std::vector<ChangedField> metadata;
  std::optional<ValueDiff> values;
  double tolerance = 0;
  /// Whether that is the sum of the grids' own, which is wider for the antilepton.
  bool own_tolerance = false;

  /// Whether the grids share a range, and φ̄ and κ̄ agree there within the tolerance.
  bool passed() const;
};

/// The tolerance defaults to the sum of the grids' own: two grids of one density stay within it.
GridDiff diff_grids(const Grid& a, const Grid& b, std::optional<double> tolerance, int threads);

/// Long lists and lines are cut short in the text, and whole in the JSON.
std::string to_text(const GridDiff& diff);
std::string to_json(const GridDiff& diff);

}  // namespace beamgrid
