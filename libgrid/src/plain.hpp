// The plain evaluator: the format's definition in code, and the oracle for the tuned kernels.
#pragma once

#include "beamgrid/grid.hpp"
#include "grid_data.hpp"

namespace beamgrid {

/// A table's value and its κ̄. A point outside the table is moved to its edge.
Value evaluate_plain(const TableSet& set, std::size_t table, Fraction x, Scale scale);

inline Value evaluate_plain(const GridData& data, TableRef ref, Fraction x, Scale scale) {
  if (!ref) return {};
  return evaluate_plain(data.set(ref), static_cast<std::size_t>(ref.table), x, scale);
}

/// A cell of an axis, and the place in it, from -1 to 1.
struct Place {
  std::size_t cell;
  double coordinate;
};

Place locate(const std::vector<double>& edges, bool logarithmic, double t);

}  // namespace beamgrid
