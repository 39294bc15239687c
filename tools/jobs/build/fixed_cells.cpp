#include <fmt/format.h>

#include <atomic>

#include "beamgrid/error.hpp"
#include "libgrid/internal/grid_data.hpp"
#include "tools/jobs/build/tables.hpp"
#include "tools/physics/collider/convolution.hpp"
#include "tools/physics/numerics/error_measure.hpp"
#include "tools/physics/numerics/parallel.hpp"

namespace beamgrid {
namespace {

constexpr double most_coefficients = 2e7;
constexpr double node_tolerance = 1e-13;

// A cell of the file: one of the user's cells, or its part on one side of x = 1/2.
struct Part {
  std::size_t user_cell;
  // The part's own coordinate u, from -1 to 1, is offset + slope u in the user's cell.
  double offset;
  double slope;
};

// Fills the edges in t, and returns the cells in the order of the file.
std::vector<Part> cut_at_one_half(const std::vector<double>& x, TableSet& set) {
  std::vector<Part> parts;
  const auto add = [&](std::size_t cell, double from, double to) {
    const double width = x[cell + 1] - x[cell];
    parts.push_back({cell, ((from - x[cell]) + (to - x[cell + 1])) / width, (to - from) / width});
  };
  for (std::size_t cell = 0; x[cell] < 0.5; ++cell) {
    set.x_edges.push_back(x[cell]);
    add(cell, x[cell], std::min(x[cell + 1], 0.5));
  }
  for (std::size_t end = x.size() - 1; x[end] > 0.5; --end) {
    set.omx_edges.push_back(1 - x[end]);
    add(end - 1, x[end], std::max(x[end - 1], 0.5));
  }
  set.x_edges.push_back(0.5);
  set.omx_edges.push_back(0.5);
  return parts;
}

// The Lobatto nodes of every cell, neighbours sharing theirs, and then one point of each cell that
// lies halfway between two nodes. `at` gives the point at a coordinate of a cell.
template <class At>
auto nodes_and_checks(std::size_t cells, std::size_t degree, const At& at) {
  const std::vector<double> nodes = lobatto_nodes(degree);
  std::vector points{at(0, -1.0)};
  for (std::size_t cell = 0; cell < cells; ++cell) {
    for (std::size_t k = 1; k <= degree; ++k) points.push_back(at(cell, nodes[k]));
  }
  const double between = (nodes[degree / 2] + nodes[degree / 2 + 1]) / 2;
  for (std::size_t cell = 0; cell < cells; ++cell) points.push_back(at(cell, between));
  return points;
}

// Appends the coefficients of the polynomials through `values`, which are φ̄ at the points of
// nodes_and_checks(), with a row for each x and a column for each μ².
void append_table(const Matrix& values, const std::vector<Part>& parts, std::size_t degree,
                  TableSet& set) {
  const Matrix transform = chebyshev_transform(degree);
  const Matrix in_v = (chebyshev_to_powers(degree) * transform).transposed();
  for (const Part& part : parts) {
    const Matrix in_u = chebyshev_to_powers(degree, part.offset, part.slope) * transform *
                        values.rows_from(part.user_cell * degree, degree + 1);
    for (std::size_t m = 0; m < set.mu2_cells(); ++m) {
      const Matrix c = in_u.columns_from(m * degree, degree + 1) * in_v;
      for (const Term& term : set.terms) set.coefficients.push_back(c(term.i, term.j));
    }
  }
  ++set.tables;
}

}  // namespace

Tabulated fixed_cells(const std::vector<Source>& sources, const Isr& isr, const NodesCard& nodes,
                      int threads, const std::function<void(double share)>& progress) {
  std::vector<double> x = nodes.x;
  if (x.back() < 1) x.push_back(1);
  const auto degree = static_cast<std::size_t>(nodes.degree);
  Tabulated result;
  TableSet& set = result.set;
  set.logarithmic = false;
  set.mu2_edges = nodes.mu2;
  for (int j = 0; j <= nodes.degree; ++j) {
    for (int i = 0; i <= nodes.degree; ++i) set.terms.push_back({i, j});
  }
  const std::vector<Part> parts = cut_at_one_half(x, set);
  const std::size_t size = sources.size() * parts.size() * set.mu2_cells() * set.terms.size();
  if (static_cast<double>(size) > most_coefficients) {
    throw ArgumentError(fmt::format("these nodes make {} coefficients, and the limit is {:g}", size,
                                    most_coefficients));
  }
  set.kappa_terms = 1;
  set.kappa_bar.resize(sources.size() * set.mu2_cells());

  const auto points = nodes_and_checks(x.size() - 1, degree, [&](std::size_t cell, double u) {
    const auto mix = [u](double a, double b) { return a * (1 - u) / 2 + b * (1 + u) / 2; };
    return Fraction::from_both(mix(x[cell], x[cell + 1]), mix(1 - x[cell], 1 - x[cell + 1]));
  });
  const auto mu2 = nodes_and_checks(set.mu2_cells(), degree, [&](std::size_t cell, double v) {
    return Interval{nodes.mu2[cell], nodes.mu2[cell + 1]}.at(v);
  });

  std::atomic<std::size_t> done = 0;
  for (const Source& source : sources) {
    const Convolution convolution(source, isr, mu2, node_tolerance);
    Matrix values(points.size(), mu2.size());
    std::vector<double> shortfalls(points.size());
    parallel_for(points.size(), threads, [&](std::size_t p) {
      shortfalls[p] = convolution.phi_bar(points[p], values.row(p));
      progress(static_cast<double>(++done) / static_cast<double>(sources.size() * points.size()));
    });
    append_table(values, parts, degree, set);

    for (std::size_t q = mu2.size() - set.mu2_cells(); q < mu2.size(); ++q) {
      const auto phi_bar = [&](Fraction at) {
        return evaluate_plain(set, set.tables - 1, at, Scale::from_mu2(mu2[q])).phi_bar;
      };
      const ErrorMeasure error(phi_bar, set);
      for (std::size_t p = 0; p < points.size(); ++p) {
        // At a node, the only error is that of an integral which has not converged.
        const bool between_nodes = p >= points.size() - (x.size() - 1);
        double found = between_nodes ? error(points[p], phi_bar(points[p]), values(p, q)) : 0;
        if (shortfalls[p] > 0) found += shortfalls[p] / error.scale(points[p], values(p, q));
        result.accuracy = std::max(result.accuracy, found / source.traits.tolerance_factor);
      }
    }
  }
  return result;
}

}  // namespace beamgrid
