// The field of a flat slice, on a mesh in x and y.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <vector>

#include "tools/jobs/simulate/builtin/slice.hpp"

namespace beamgrid::simulate::builtin {

/// The columns are equally wide. The rows are equally high in u = y/(core + |y|), so they are thin
/// where the bunches pinch, and yet reach the particles that fly off. Lengths are in metres.
class Mesh {
 public:
  Mesh(int columns, double column_width, int rows, double core, double half_height);

  int columns() const { return columns_; }
  int rows() const { return rows_; }
  float column_width() const { return width_; }
  /// Of the lower edge of a row.
  float y_of(int row) const;

  /// Coordinates that count the cells: from 0 to columns() or rows() inside the mesh.
  float column_at(float x) const {
    return x * inverse_width_ + 0.5F * static_cast<float>(columns_);
  }
  float row_at(float y) const {
    return y / (core_ + std::abs(y)) * rows_a_u_ + 0.5F * static_cast<float>(rows_);
  }

 private:
  int columns_;
  int rows_;
  float width_;
  float inverse_width_;
  float core_;
  float rows_a_u_;
};

/// Where a slice's leptons are on a mesh. One that lies outside is put on the nearest edge.
struct Places {
  /// `shift` is the x of the slice's axis.
  void find(const Slice& slice, const Mesh& mesh, float s, float shift);

  /// The index of the node below and to the left, in rows of columns() + 1 nodes.
  std::vector<int> node;
  /// The position in the cell, from 0 to 1.
  std::vector<float> across, up;
  std::size_t outside = 0;
};

/// The kick γθ that a slice gives to a lepton of the other beam.
class SliceField {
 public:
  /// `strength` is 2 r_e times the particles that a macro-particle stands for, over the number of
  /// steps in which the slice is crossed. `sigma_x` is the slice's width.
  void solve(const Slice& source, const Places& places, const Mesh& mesh, double strength,
             double sigma_x);

  void kicks(const Places& places, std::vector<float>& kick_x, std::vector<float>& kick_y) const;
  /// The size of the kick at the node nearest to these coordinates of the mesh.
  double kick_near(float column, float row) const;
  /// No kick_near() is larger.
  double largest_kick() const;

 private:
  void project(const Mesh& mesh);
  void measure_thickness(const Mesh& mesh, float sigma_x);

  std::size_t stride_ = 0;
  /// [row][node in x]: the macro-particles, with their charges.
  std::vector<float> charge_;
  // For each node in x: π λ, the F_x of a slice with no thickness, their derivatives by x, and
  // 2π λ C up to the current row.
  std::vector<float> line_, thin_x_, line_slope_, thin_x_slope_, below_;
  // For each node in y: y less the slice's mean, and the mean of |y - y'|.
  std::vector<float> height_, distance_;
  /// [node in y][node in x][x, y]
  std::vector<float> kick_;
};

}  // namespace beamgrid::simulate::builtin
