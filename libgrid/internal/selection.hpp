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

/// φ̄ of these components.
std::vector<ScaledTable> scaled_tables(const GridData& data, const Density& density,
                                       const std::vector<int>& components);

/// Immutable, and cheap to copy.
class Selection {
 public:
  /// Throws RangeError for a scale outside the grid, unless that clamps.
  Selection(const Grid& grid, const std::vector<ScaledTable>& tables, Scale scale);

  /// Of each table, and 0 for none.
  const std::vector<double>& kappa_bar() const;
  /// Fills the value of each table. Where there is none, it fills in 0 or nothing. An x below the
  /// grid's x_min is raised to that.
  void eval(Fraction x, double* values) const;

 private:
  struct Blocks;
  std::shared_ptr<const Blocks> blocks_;
};

}  // namespace beamgrid
