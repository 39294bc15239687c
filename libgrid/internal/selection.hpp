// Any tables of a grid, evaluated together at one scale by the fast kernels.
#pragma once

#include <memory>
#include <vector>

#include "grid_data.hpp"

namespace beamgrid {

/// A table, or none, times a factor.
struct ScaledTable {
  TableRef ref;
  double factor = 1;
};

/// The tables whose values are φ̄ of these components.
std::vector<ScaledTable> scaled_tables(const GridData& data, const Density& density,
                                       const std::vector<int>& components);

/// Immutable, and cheap to copy.
class Selection {
 public:
  /// Throws RangeError for a scale outside the grid, unless that clamps.
  Selection(const Grid& grid, const std::vector<ScaledTable>& tables, Scale scale);

  /// κ̄ of each table, and 0 for an entry without a table.
  const std::vector<double>& kappa_bar() const;
  /// Fills the value of each table. An entry without a table is set to 0 or left as it is. An x
  /// below the grid's x_min is raised to x_min.
  void eval(Fraction x, double* values) const;

 private:
  struct Blocks;
  std::shared_ptr<const Blocks> blocks_;
};

}  // namespace beamgrid
