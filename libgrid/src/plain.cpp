#include "plain.hpp"

#include <algorithm>
#include <cmath>

namespace beamgrid {

Place locate(const std::vector<double>& edges, bool logarithmic, double t) {
  t = std::clamp(t, edges.front(), edges.back());
  const auto upper = std::upper_bound(edges.begin(), edges.end() - 1, t);
  const double a = *(upper - 1);
  const double b = *upper;
  const double share = logarithmic ? std::log(t / a) / std::log(b / a) : (t - a) / (b - a);
  return {static_cast<std::size_t>(upper - edges.begin()) - 1, 2 * share - 1};
}

Value evaluate_plain(const TableSet& set, std::size_t table, Fraction x, Scale scale) {
  const bool low = x.x() <= x.omx();
  const auto [cell, u] = low ? locate(set.x_edges, set.logarithmic, x.x())
                             : locate(set.omx_edges, set.logarithmic, x.omx());
  const auto [mu2_cell, v] = locate(set.mu2_edges, true, scale.mu2());

  Value value;
  const double* c = set.polynomial(table, low ? cell : set.x_cells() + cell, mu2_cell);
  for (const Term& term : set.terms) {
    value.phi_bar += *c++ * std::pow(u, term.i) * std::pow(v, term.j);
  }
  const double* k = set.kappa_polynomial(table, mu2_cell);
  for (std::size_t j = set.kappa_terms; j-- > 0;) value.kappa_bar = value.kappa_bar * v + k[j];
  return value;
}

}  // namespace beamgrid
