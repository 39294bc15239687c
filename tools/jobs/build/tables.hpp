// Which tables a grid has, which of them share their cells, and how those cells are filled.
#pragma once

#include <vector>

#include "libgrid/internal/grid_data.hpp"
#include "tools/jobs/build/survey.hpp"

namespace beamgrid {

struct PlannedSet {
  std::vector<Source> sources;
  /// Whether the set holds the bare profiles, which sampling needs, or else densities.
  bool profiles = false;

  /// The index of the source's table, or -1.
  int find(const Source& source) const;
};

/// Fills the densities and profiles of `data` with references into the sets that it returns.
std::vector<PlannedSet> lay_out(const Collider& collider, GridData& data);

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

/// Tabulates on the card's own nodes, with polynomials in x and ln μ² between them. The accuracy is
/// measured halfway between the nodes.
Tabulated fixed_cells(const std::vector<Source>& sources, const Isr& isr, const NodesCard& nodes,
                      int threads, const std::function<void(double share)>& progress);

}  // namespace beamgrid
