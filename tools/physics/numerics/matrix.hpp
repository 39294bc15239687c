// A small dense matrix. Its product sums in one fixed order, on which a grid's bytes depend:
// Eigen's order follows the processor's caches.
#pragma once

#include <cstddef>
#include <span>
#include <vector>

namespace beamgrid {

/// Stored row by row.
class Matrix {
 public:
  Matrix() = default;
  Matrix(std::size_t rows, std::size_t columns)
      : rows_(rows), columns_(columns), values_(rows * columns) {}

  std::size_t rows() const { return rows_; }
  std::size_t columns() const { return columns_; }
  std::span<double> row(std::size_t i) { return {&values_[i * columns_], columns_}; }
  std::span<const double> row(std::size_t i) const { return {&values_[i * columns_], columns_}; }
  double& operator()(std::size_t i, std::size_t j) { return row(i)[j]; }
  double operator()(std::size_t i, std::size_t j) const { return row(i)[j]; }

  /// The matrix with the entries f(i, j).
  template <class Function>
  static Matrix of(std::size_t rows, std::size_t columns, const Function& f) {
    Matrix result(rows, columns);
    for (std::size_t i = 0; i < rows; ++i) {
      for (std::size_t j = 0; j < columns; ++j) result(i, j) = f(i, j);
    }
    return result;
  }

  Matrix transposed() const {
    return of(columns_, rows_, [&](auto i, auto j) { return row(j)[i]; });
  }
  Matrix rows_from(std::size_t first, std::size_t count) const {
    return of(count, columns_, [&](auto i, auto j) { return row(first + i)[j]; });
  }
  Matrix columns_from(std::size_t first, std::size_t count) const {
    return of(rows_, count, [&](auto i, auto j) { return row(i)[first + j]; });
  }

 private:
  std::size_t rows_ = 0;
  std::size_t columns_ = 0;
  std::vector<double> values_;
};

/// Not inline: the linker could then pick the copy of a source that is compiled without vectors.
Matrix operator*(const Matrix& a, const Matrix& b);

}  // namespace beamgrid
