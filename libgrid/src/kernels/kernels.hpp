// The tuned evaluators, and the layout of their data. grid/plain.cpp computes the same, readably.
//
// avx2.cpp includes this with other compiler flags than the rest of the library. So nothing here
// may be an inline function, whose AVX2 copy the linker could pick for everyone.
#pragma once

#include <cstddef>
#include <cstdint>

#include "grid_data.hpp"

namespace beamgrid::kernels {

/// A block evaluates this many components at once, one in each lane of a vector.
inline constexpr int lanes = 4;

struct alignas(32) Lanes {
  double lane[lanes];
};

inline constexpr double log2_e = 1.4426950408889634;

/// x + omx may miss 1 by this, which lets single-precision values pass.
inline constexpr double sum_slack = 1e-6;

/// The slot of t = 1/2.
inline constexpr std::int64_t middle_slot = std::int64_t{0x3FE} << (52 - slot_shift);

/// Finds a cell without a search. The leading bits of t (its slot, see slot_shift) index the cell
/// that holds the slot's lower end. The builder puts cell edges on slot boundaries where it can.
/// For any other axis, the kernel then steps on while t ≥ upper[cell].
struct Axis {
  /// For μ², the index is slot - first_slot. For t = 1-x it is middle_slot - slot, and for t = x it
  /// is the complement of that, which is negative. So one index serves the axes of all blocks.
  const std::uint16_t* cell_of_slot;
  std::int64_t first_slot;
  const double* upper;
  /// A cell's polynomial is in ln t - centre, or t - centre where the axis is not logarithmic.
  const double* centre;
  std::size_t cells;
  double lowest;
  bool logarithmic;
  /// Logarithmic, and with every edge on the end of a slot.
  bool usual;
};

inline constexpr int lowest_degree = 2;
inline constexpr int kappa_step = 5;

struct Block;

/// Writes block.count values of φ̄, and of κ̄ unless that is null. The point must be in range.
/// A slice's kernel ignores μ². The result is 0, so that the C interface can end in a tail call.
using Point = int (*)(const Block& block, double x, double omx, double mu2, double* phi_bar,
                      double* kappa_bar);

/// Up to four tables that share their cells, multiplied by √w.
struct Block {
  Point point;
  Axis t;
  Axis mu2;
  /// The terms are u^i v^j with i + j ≤ degree, in the order of the nested Horner scheme: j falls
  /// from `degree`, and for each j, i falls to 0. A cell of a slice has its centre, and then the
  /// terms u^i.
  int degree;
  /// The degree where the axis in t is usual, and otherwise 0.
  int usual_degree;
  /// [cell in t][cell in μ²][term]. Null where no lane has a table.
  const Lanes* coefficients;
  /// [cell in μ²][falling power of v]. There are two terms, and then `kappa_step` at a time. A
  /// slice has just κ̄.
  const Lanes* kappa_bar;
  std::size_t kappa_terms;
  /// The first component, and the number of lanes in use.
  int first;
  int count;
};

/// The points that a kernel accepts. Its caller clamps, refuses or slowly evaluates all others.
struct Range {
  double x_min;
  double least_omx;
  double mu2_min;
  double mu2_max;
};

/// Up to four terms of a luminosity: the two blocks have the same component in each lane. In place
/// of κ̄ they hold -κ̄ / ln 2.
struct BlockPair {
  Block plus;
  Block minus;
  /// Whether all lanes have the κ̄ of the previous pair's last lane, and can reuse its powers.
  bool repeats_powers;
};

/// The same terms, where neither beam has more than four distinct tables: Σ_ij φ_i+ w_ij φ_j-. That
/// takes one polynomial a beam. The blocks hold -κ̄ / ln 2 too.
struct Bilinear {
  BlockPair tables;
  /// [j][i]
  Lanes weights[lanes];
};

struct LuminosityBlocks;

/// A kernel that returns a bool gives false, and writes nothing, if a point may be out of range.
using LuminosityPoint = bool (*)(const LuminosityBlocks& blocks, double x_plus, double omx_plus,
                                 double x_minus, double omx_minus, double mu2, double* luminosity);

/// The luminosity of two partons. Its blocks share their cells in μ², and their lowest t. Within
/// `range`, no power of 1-x overflows or underflows.
struct LuminosityBlocks {
  LuminosityPoint point;
  const BlockPair* pairs;
  std::size_t count;
  Range range;
  /// Null unless the bilinear form takes fewer operations than the pairs. A slice has none.
  const Bilinear* bilinear;
};

/// A batch kernel takes at most this many points.
inline constexpr std::size_t chunk_size = 128;

struct Fractions {
  const double* x;
  const double* omx;
};

/// Where a batch goes: block.count values at each multiple of `stride`. `kappa_bar` may be null.
struct Values {
  double* phi_bar;
  double* kappa_bar;
  std::size_t stride;
};

/// All blocks of a density, for φ itself. Within `range`, no power of 1-x overflows or underflows.
struct DensityBlocks {
  const Block* blocks;
  std::size_t count;
  Range range;
};

/// The kernels that come in two forms: for a grid, at any μ², and for a slice, which ignores μ².
struct ScaleKernels {
  Point (*point_for)(const Block& block);
  bool (*batch)(const Block& block, const Range& range, std::size_t count, Fractions x,
                const double* mu2, Values values);
  LuminosityPoint (*luminosity_for)(const LuminosityBlocks& blocks);
  bool (*luminosity_batch)(const LuminosityBlocks& blocks, std::size_t count, Fractions plus,
                           Fractions minus, const double* mu2, double* luminosity);
  /// Writes φ of all lanes of one block of each beam. The blocks need not share any cells.
  bool (*both_beams)(const Block& plus, const Block& minus, const Range& range, double x_plus,
                     double omx_plus, double x_minus, double omx_minus, double mu2, Lanes* phi);
};

/// A fraction with ln(1-x), which stays finite where 1-x underflows.
struct Leg {
  double x;
  double omx;
  double log_omx;
};

/// Writes the terms of each pair of blocks of a slice, times 2^log2_factor. The point must lie in
/// the grid, and no power of 2 may be far above 1.
using MappedTerms = void (*)(const LuminosityBlocks& blocks, const Leg& plus, const Leg& minus,
                             double log2_factor, double* terms);

/// The kernels of one instruction set.
struct Kernels {
  const char* name;
  ScaleKernels moving;
  ScaleKernels sliced;
  MappedTerms (*mapped_terms_for)(const LuminosityBlocks& blocks);
  /// In place of the luminosity, this kernel writes the term in each lane of each pair of blocks.
  LuminosityPoint (*terms_for)(const LuminosityBlocks& blocks);
  /// Both write φ of all components.
  bool (*phi)(const DensityBlocks& density, double x, double omx, double mu2, double* phi);
  bool (*phi_batch)(const DensityBlocks& density, std::size_t count, Fractions x, const double* mu2,
                    double* phi, std::size_t stride);
};

/// The fastest kernels that this processor can run, or those that BEAMGRID_ISA names. Throws
/// ArgumentError if the processor lacks the named instruction set.
const Kernels& chosen_kernels();

#pragma GCC visibility push(hidden)

extern const Kernels portable;
#if defined(__x86_64__)
extern const Kernels avx2;
#elif defined(__aarch64__)
extern const Kernels neon;
#endif

/// The constants of the logarithm and the power. They are defined in another source: a compiler
/// that sees their values builds each one in a register on every call, instead of taking it from
/// memory as an operand.
struct Constants {
  Lanes mantissa, one, two_to_52, exponent_bias, root_two, ln_two, half_ln_two;
  Lanes log_series[7];
  Lanes rounder;
  Lanes power_series[11];
  Lanes least_sum, most_sum;
};
extern const Constants constants;

#pragma GCC visibility pop

}  // namespace beamgrid::kernels
