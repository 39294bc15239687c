// What the exports to C and to Fortran share: a grid's densities as flat arrays, and the source
// code of numbers and polynomials.
#pragma once

#include <cstddef>
#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "libgrid/internal/grid_data.hpp"

namespace beamgrid {

/// All indices count from 0. Tables that no component uses are left out.
struct FlatGrid {
  /// The coordinate in a cell is (ln t - centre) scale, or (t - centre) scale if it is linear.
  struct Cell {
    double upper;
    double centre;
    double scale;
  };
  struct Axis {
    double low;
    double high;
    bool logarithmic;
    std::size_t first_cell;
    std::size_t cells;
  };
  /// One component of one density. Its axes in x, 1-x and μ² are `axis`, `axis` + 1 and `axis` + 2.
  struct Entry {
    bool held = false;
    /// √w, with the component's weight w.
    double factor = 0;
    std::size_t axis = 0;
    std::size_t first_polynomial = 0;
    std::size_t first_kappa = 0;
  };

  /// Throws ArgumentError if the arrays would be too large to compile.
  explicit FlatGrid(const GridData& data);

  /// The number of coefficients in a polynomial of φ̄.
  std::size_t terms() const;

  std::vector<Cell> cells;
  std::vector<Axis> axes;
  /// [density][component]
  std::vector<Entry> entries;
  /// All polynomials have one shape: `rows[j]` powers of u go with v^j.
  std::vector<std::size_t> rows;
  /// [table][cell in t][cell in μ²][j][i]
  std::vector<double> coefficients;
  std::size_t kappa_terms = 1;
  /// [table][cell in μ²][power of v]
  std::vector<double> kappa_bar;
};

/// The shortest literal that gives the same double, with the exponent letter of Fortran or, as
/// 'e', of C.
std::string literal(double value, char exponent = 'd');

/// Statements that set `total` to the polynomial in `u` and `v` that has rows[j] powers of u with
/// v^j. They use the variable `row`. `coefficient` spells the coefficient with an index from 0, and
/// `ending` ends a statement.
std::string horner(const std::vector<std::size_t>& rows,
                   const std::function<std::string(std::size_t)>& coefficient,
                   std::string_view ending);

}  // namespace beamgrid
