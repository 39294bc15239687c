#include "grid_data.hpp"

#include <algorithm>
#include <cmath>

namespace beamgrid {
namespace {

// The last cell also takes a t just past its end, as where x and 1-x both round up from 1/2.
Place place(const std::vector<double>& edges, bool logarithmic, double t) {
  const auto upper = std::upper_bound(edges.begin(), edges.end() - 1, t);
  const double a = *(upper - 1);
  const double b = *upper;
  const double share = logarithmic ? std::log(t / a) / std::log(b / a) : (t - a) / (b - a);
  return {static_cast<std::size_t>(upper - edges.begin()) - 1, 2 * share - 1};
}

}  // namespace

Place locate(const std::vector<double>& edges, bool logarithmic, double t) {
  return place(edges, logarithmic, std::clamp(t, edges.front(), edges.back()));
}

Value evaluate_plain(const TableSet& set, std::size_t table, Fraction x, Scale scale) {
  const bool low = x.x() <= x.omx();
  const std::vector<double>& edges = low ? set.x_edges : set.omx_edges;
  const double t = std::max(low ? x.x() : x.omx(), edges.front());
  const auto [cell, u] = place(edges, set.logarithmic, t);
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
