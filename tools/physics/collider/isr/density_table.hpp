// An ISR density that is costly to compute, held as piecewise polynomials in u = ln ln(1/z) and
// t = ln μ², so that a convolution can call it millions of times. Near z = 1, u is ln(1-z).
#pragma once

#include <functional>
#include <memory>
#include <span>
#include <vector>

#include "tools/physics/collider/isr/isr.hpp"

namespace beamgrid {

/// The Chebyshev nodes of the cells between rising `edges`. Neighbouring cells share a node, so
/// that their polynomials join.
std::vector<double> table_nodes(std::span<const double> edges);

/// Edges in u for a table that does not depend on z: they lie above the u of any z.
inline const std::vector<double> constant_in_z = {8, 9};

struct DensityTable {
  /// Γ̂ is the table, times 1-z and divided by z where these flags say so.
  struct Factors {
    bool times_omz = false;
    bool over_z = false;
  };

  /// `value` takes the indices of a node in u and of a node in t. Below the first edge in u, the
  /// table keeps its value there.
  DensityTable(std::vector<double> in_u, std::vector<double> in_t, Factors powers,
               const std::function<double(std::size_t u_node, std::size_t t_node)>& value);

  /// The result refers to this table. `kept` is the table of the coefficient of δ(1-z), if any.
  std::unique_ptr<IsrDensity> at(std::span<const double> mu2, std::vector<double> xi,
                                 const DensityTable* kept = nullptr) const;

  std::vector<double> u_edges;
  std::vector<double> t_edges;
  Factors factors;
  /// The table is exactly zero up to and at this many of the first edges in t.
  std::size_t zero_edges = 0;
  /// [Chebyshev coefficient, of each cell in u in turn][node in t]
  std::vector<std::vector<double>> coefficients;
};

}  // namespace beamgrid
