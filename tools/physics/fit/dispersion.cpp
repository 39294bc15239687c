// How much the counts of a histogram scatter, found without a model of the spectrum.
//
// Within a small square of cells any smooth density is nearly a product, so that the count n_ij is
// expected to be μ_ij = (sum of row i) × (sum of column j) / (sum of the square). Pearson's
//
//     χ² = Σ (n_ij - μ_ij)² / μ_ij,      with (rows - 1)(columns - 1) degrees of freedom,
//
// is then about 1 a degree for Poisson counts, and k where each event was counted k times.
#include "tools/physics/fit/histogram.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace beamgrid::fit {
namespace {

/// χ² over its degrees of freedom in the square that starts at this row and column.
std::optional<double> scatter_in_square(const Histogram& events, std::size_t row,
                                        std::size_t column, std::size_t square) {
  const auto count = [&](std::size_t k) {
    return events.counts[(row + k / square) * events.bins(Beam::plus) + column + k % square];
  };
  std::vector<double> rows(square);
  std::vector<double> columns(square);
  for (std::size_t k = 0; k < square * square; ++k) {
    rows[k / square] += count(k);
    columns[k % square] += count(k);
  }
  const auto filled = [](const auto& sums) {
    return static_cast<double>(
        std::count_if(sums.begin(), sums.end(), [](double n) { return n > 0; }));
  };
  if (filled(rows) < 2 || filled(columns) < 2) return std::nullopt;
  const double total = std::accumulate(rows.begin(), rows.end(), 0.0);
  double chi2 = 0;
  for (std::size_t k = 0; k < square * square; ++k) {
    const double expected = rows[k / square] * columns[k % square] / total;
    if (expected > 0) chi2 += std::pow(count(k) - expected, 2) / expected;
  }
  return chi2 / ((filled(rows) - 1) * (filled(columns) - 1));
}

}  // namespace

std::optional<double> dispersion(const Histogram& events) {
  // A square that holds a peak or an edge is no product, so the result is the median over squares.
  // If too few squares of 8 × 8 cells are filled, larger ones are tried, which suit sparse events,
  // and then smaller ones, which suit a coarse table.
  constexpr std::size_t fewest_squares = 10;
  for (const std::size_t square : {8U, 32U, 3U}) {
    std::vector<double> scatters;
    for (std::size_t i = 0; i + square <= events.bins(Beam::minus); i += square) {
      for (std::size_t j = 0; j + square <= events.bins(Beam::plus); j += square) {
        if (const auto scatter = scatter_in_square(events, i, j, square))
          scatters.push_back(*scatter);
      }
    }
    if (scatters.size() < fewest_squares) continue;
    const auto middle = scatters.begin() + static_cast<std::ptrdiff_t>(scatters.size() / 2);
    std::nth_element(scatters.begin(), middle, scatters.end());
    return *middle;
  }
  return std::nullopt;
}

}  // namespace beamgrid::fit
