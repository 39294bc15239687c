// One table at one scale, and a coordinate in which it is easy to integrate.
#pragma once

#include <vector>

#include "fraction.hpp"
#include "grid_data.hpp"

namespace beamgrid::sampling {

/// The coordinate q = ln 2x for x ≤ 1/2, and -ln 2(1-x) above. It rises with x, resolves both ends,
/// and stays finite where 1-x underflows.
double to_q(Fraction x);
Fraction from_q(double q);

/// The density table(x) / (1-x)^κ̄.
class Curve {
 public:
  Curve(const GridData& data, TableRef ref, Scale scale);

  double kappa_bar() const { return kappa_bar_; }
  double table(Fraction x) const;
  /// The density times dx/dq.
  double per_q(double q) const;
  /// Rising values of q, between which 16 Gauss nodes integrate per_q() to rounding. What lies past
  /// the last one is negligible.
  std::vector<double> segments() const;
  /// The integral of the density from x = `cut` to 1.
  double integral_below(Fraction cut) const;

  /// The coefficients c of Σ c u^i, the table in one cell of its TableSet.
  std::vector<double> polynomial(std::size_t cell) const;

 private:
  /// The edges of the table's set, without its tables.
  TableSet cells_;
  /// The centre and the scale of each cell: u = (ln t - centre) scale, or the same in t.
  std::vector<double> centre_;
  std::vector<double> scale_;
  std::size_t terms_ = 1;
  /// [cell][power of u]
  std::vector<double> coefficients_;
  double kappa_bar_ = 0;
};

/// The edges of a set's cells as rising values of q. A linear cell that reaches 1-x = 0 is cut into
/// steps, down to where its tables are constant.
std::vector<double> cell_edges(const TableSet& set);

}  // namespace beamgrid::sampling
