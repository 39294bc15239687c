#include "tools/jobs/export/madgraph/endpoint.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <set>
#include <utility>

#include "libgrid/internal/curve.hpp"
#include "tools/physics/numerics/chebyshev.hpp"

namespace beamgrid {
namespace {

constexpr double harmless_shift = 1e-6;

/// ∫ (1-x)^-κ̄ dx over the range in which a double x rounds to 1.
double lost_weight(double kappa_bar) {
  return std::pow(omx_lost_to_rounding, 1 - kappa_bar) / (1 - kappa_bar);
}

struct Table {
  const GridData& data;
  TableRef ref;
  const TableSet& set = data.set(ref);
  std::size_t index = static_cast<std::size_t>(ref.table);

  Value at_end(Scale scale) const {
    return evaluate_plain(data, ref, Fraction::from_omx(0), scale);
  }
  double lost_integral(Scale scale) const {
    return sampling::Curve(data, ref, scale)
        .integral_below(Fraction::from_omx(omx_lost_to_rounding));
  }
};

/// Whether taking φ̄(1) for that whole range would shift the integral of the density. A table
/// belongs to a profile of unit integral, so the shift is a fraction of one lepton.
bool needs_mean(const Table& table) {
  const std::vector<double>& edges = table.set.mu2_edges;
  return table.set.logarithmic && std::any_of(edges.begin(), edges.end(), [&](double mu2) {
           const Value end = table.at_end(Scale::from_mu2(mu2));
           const double exact = table.lost_integral(Scale::from_mu2(mu2));
           return std::abs(end.phi_bar * lost_weight(end.kappa_bar) - exact) > harmless_shift;
         });
}

/// The mean of φ̄ over that range, as a polynomial in v with `count` coefficients. It interpolates
/// at the zeros of the Chebyshev polynomial T_count, over which the lower T_k are orthogonal.
Matrix mean_polynomial(const Table& table, std::size_t mu2_cell, std::size_t count) {
  const double a = table.set.mu2_edges[mu2_cell];
  const double b = table.set.mu2_edges[mu2_cell + 1];
  const auto n = static_cast<double>(count);
  std::vector<double> v(count);
  const Matrix means = Matrix::of(count, 1, [&](std::size_t k, std::size_t) {
    v[k] = std::cos(std::numbers::pi * (static_cast<double>(k) + 0.5) / n);
    const Scale scale = Scale::from_mu2(a * std::pow(b / a, (1 + v[k]) / 2));
    return 2 / n * table.lost_integral(scale) / lost_weight(table.at_end(scale).kappa_bar);
  });
  Matrix series = chebyshev_values(v, count - 1).transposed() * means;
  series(0, 0) /= 2;
  return chebyshev_to_powers(count - 1) * series;
}

/// A set of this one table, with a further cell below its first edge that only 1-x = 0 reaches.
TableSet with_mean(const Table& table) {
  const TableSet& old = table.set;
  TableSet set = old;
  set.tables = 1;
  set.omx_edges.insert(set.omx_edges.begin(), old.omx_edges.front() / 2);
  const double* kappa = old.kappa_polynomial(table.index, 0);
  set.kappa_bar.assign(kappa, kappa + old.mu2_cells() * old.kappa_terms);

  std::size_t count = 1;
  const auto has_power = [&](const Term& term) {
    return term.i == 0 && std::cmp_equal(term.j, count);
  };
  while (std::any_of(old.terms.begin(), old.terms.end(), has_power)) ++count;

  const double* first = old.polynomial(table.index, 0, 0);
  const std::size_t per_cell = old.mu2_cells() * old.terms.size();
  set.coefficients.assign(first, first + old.x_cells() * per_cell);
  for (std::size_t mu2_cell = 0; mu2_cell < old.mu2_cells(); ++mu2_cell) {
    const Matrix mean = mean_polynomial(table, mu2_cell, count);
    for (const Term& term : old.terms) {
      set.coefficients.push_back(term.i == 0 && std::cmp_less(term.j, count) ? mean(term.j, 0) : 0);
    }
  }
  set.coefficients.insert(set.coefficients.end(), first + old.x_cells() * per_cell,
                          first + old.cells() * per_cell);
  return set;
}

}  // namespace

bool average_endpoint(GridData& data) {
  std::set<std::pair<int, int>> tables;
  for (const Density& density : data.of_kind(Kind::full)) {
    for (const TableRef ref : density.tables) {
      if (ref) tables.emplace(ref.set, ref.table);
    }
  }
  const std::size_t sets = data.sets.size();
  for (const auto& [set, index] : tables) {
    const Table table{data, {set, index}};
    if (!needs_mean(table)) continue;
    const TableRef averaged{static_cast<int>(data.sets.size()), 0};
    data.sets.push_back(with_mean(table));
    for (Density& density : data.densities) {
      if (density.kind != Kind::full) continue;
      for (TableRef& ref : density.tables) {
        if (ref.set == set && ref.table == index) ref = averaged;
      }
    }
  }
  return data.sets.size() > sets;
}

}  // namespace beamgrid
