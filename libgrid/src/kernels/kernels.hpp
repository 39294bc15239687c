// The tuned evaluators, and the data as they want it. plain.cpp computes the same, readably.
//
// avx2.cpp includes this with other compiler flags than the rest of the library. So nothing here
// may be an inline function, whose AVX2 copy the linker could pick for everyone.
#pragma once

#include <cstddef>
#include <cstdint>

namespace beamgrid::kernels {

/// A block evaluates this many components at once, one in each lane of a vector.
inline constexpr int lanes = 4;

struct alignas(32) Lanes {
  double lane[lanes];
};

/// The exponent of a positive double and its first four mantissa bits name a slot: 16 an octave.
inline constexpr int slot_shift = 48;

/// x + omx may miss 1 by this, which lets single-precision values pass.
inline constexpr double sum_slack = 1e-6;

/// Finds a cell without a search: the slot of t gives the cell of the slot's lower end. The builder
/// puts edges on the ends of slots where it can. Otherwise, step on while t ≥ upper[cell].
struct Axis {
  const std::uint16_t* cell_of_slot;
  /// Added to a slot to index that list: [0] for t = 1-x or μ², and [1] for t = x.
  std::int64_t slot_offset[2];
  const double* upper;
  /// A cell's polynomial is in ln t - centre, or t - centre where the axis is not logarithmic.
  const double* centre;
  double lowest;
  bool logarithmic;
  bool aligned;
};

/// Up to four tables that share their cells, with √w folded in.
struct Block {
  Axis t;
  Axis mu2;
  std::size_t mu2_cells;
  /// The terms are u^i v^j with i + j ≤ degree, in the order of the nested Horner scheme: j falls
  /// from `degree`, and for each j, i falls to 0. A slice has the terms u^i alone.
  int degree;
  /// [cell in t][cell in μ²][term]
  const Lanes* coefficients;
  /// [cell in μ²][falling power of v]
  const Lanes* kappa_bar;
  int kappa_terms;
  /// The first component, and the number of lanes in use.
  int first;
  int count;
};

/// A batch takes x_low ≤ x ≤ x_high and omx ≥ omx_low, and then raises x to x_min.
struct Limits {
  double x_low;
  double x_high;
  double omx_low;
  double x_min;
};

/// Writes block.count values of φ̄, and of κ̄ unless that is null. The point must be in range.
using Point = void (*)(const Block& block, double x, double omx, double mu2, double* phi_bar,
                       double* kappa_bar);
/// The same for a slice's block.
using SlicePoint = void (*)(const Block& block, double x, double omx, double* phi_bar);
/// Writes block.count values at phi_bar + point * stride. False if a point is outside the limits.
using SliceBatch = bool (*)(const Block& block, const Limits& limits, std::size_t count,
                            const double* x, const double* omx, double* phi_bar,
                            std::size_t stride);

struct Kernels {
  Point point;
  SlicePoint slice_point;
  SliceBatch slice_batch;
};

Kernels portable(int degree);
#if defined(__x86_64__)
Kernels avx2(int degree);
#endif

}  // namespace beamgrid::kernels
