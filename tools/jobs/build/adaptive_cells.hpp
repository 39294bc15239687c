// The second step of a build: cells for the reader, each as wide as the tolerance allows.
#pragma once

#include <vector>

#include "libgrid/internal/grid_data.hpp"
#include "tools/jobs/build/survey.hpp"

namespace beamgrid {

/// A set of tables without their κ̄.
struct Tabulated {
  TableSet set;
  /// The largest error found, with each table's error divided by its tolerance factor.
  double accuracy = 0;
};

/// Tabulates surveys that were made to `plan` on common cells, with polynomials of this total
/// degree. Throws CheckFailed if a tolerance can't be reached.
Tabulated adaptive_cells(const std::vector<const Survey*>& surveys, const SurveyPlan& plan,
                         std::size_t degree);

}  // namespace beamgrid
