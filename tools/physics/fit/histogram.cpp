#include "tools/physics/fit/histogram.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <numeric>
#include <optional>

#include "tools/physics/numerics/uniform.hpp"

namespace beamgrid::fit {
namespace {

/// Above this dispersion, events are taken to repeat. Sparse cells give 2 or 3 by chance.
constexpr double clear_dispersion = 4;
/// Enough to judge by, while the model is still chosen on most of the events.
constexpr double held_out_share = 0.2;

/// Within a small square of cells any smooth density is nearly a product, so that the count n_ij is
/// expected to be μ_ij = (sum of row i) × (sum of column j) / (sum of the square). Pearson's
///
///     χ² = Σ (n_ij - μ_ij)² / μ_ij,      with (rows - 1)(columns - 1) degrees of freedom,
///
/// is then about 1 a degree for Poisson counts, and k where each event was counted k times.
/// This gives χ² a degree of freedom, for the square that starts at `row` and `column`.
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

/// The variance of a count over its mean: far above 1 where each event stands many times in the
/// input, and a fit would go on to follow that noise. It is taken from the scatter of neighbouring
/// cells. Nothing if too few cells are filled to tell.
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

/// Binomial thinning: each event of each cell is held out by chance. The two parts of a Poisson
/// count are then independent, whatever the order of the file.
void hold_out(Sample& sample) {
  Uniform uniform(1);
  sample.training = sample.held_out = sample.all;
  for (std::size_t i = 0; i < sample.all.counts.size(); ++i) {
    const double count = sample.all.counts[i];
    double held = 0;
    for (std::uint64_t k = 0; static_cast<double>(k) < count; ++k) {
      if (uniform() < held_out_share) held += std::min(count - static_cast<double>(k), 1.0);
    }
    sample.held_out.counts[i] = held;
    sample.training.counts[i] = std::max(0.0, count - held);
  }
}

}  // namespace

std::size_t bin_of(const std::vector<double>& edges, double y) {
  return std::upper_bound(edges.begin() + 1, edges.end() - 1, y) - edges.begin() - 1;
}

double Histogram::total() const {
  return std::accumulate(counts.begin(), counts.end(), 0.0);
}

std::vector<double> Histogram::marginal(Beam beam) const {
  std::vector<double> sums(bins(beam));
  const std::size_t columns = bins(Beam::plus);
  for (std::size_t i = 0; i < bins(Beam::minus); ++i) {
    for (std::size_t j = 0; j < columns; ++j) {
      sums[beam == Beam::minus ? i : j] += counts[i * columns + j];
    }
  }
  return sums;
}

Histogram Histogram::merged(const PerBeam<std::vector<double>>& fewer) const {
  Histogram result{fewer, {}};
  result.counts.resize(result.bins(Beam::minus) * result.bins(Beam::plus));
  std::vector<std::size_t> column(bins(Beam::plus));
  for (std::size_t j = 0; j < column.size(); ++j) column[j] = bin_of(fewer.plus, edges.plus[j]);
  for (std::size_t i = 0; i < bins(Beam::minus); ++i) {
    double* row = &result.counts[bin_of(fewer.minus, edges.minus[i]) * result.bins(Beam::plus)];
    for (std::size_t j = 0; j < column.size(); ++j) row[column[j]] += counts[i * column.size() + j];
  }
  return result;
}

// Leptons need fine bins near y = 1, down to the sixth digit, and photons near y = 0.
Binner::Axis::Axis(bool photon)
    : bits_(photon ? 3 : 4),
      least_y_(photon ? 0x1p-36 : 0x1p-9),
      least_gap_(photon ? 0x1p-7 : 0x1p-20),
      low_(1 + step(0.5, least_y_, SIZE_MAX)),
      near_(step(0.5, least_gap_, SIZE_MAX)) {}

/// The number of whole bins between `least` and `value`, and less than `steps`. Read as an integer,
/// a double is its exponent followed by its mantissa. So the exponent and the first `bits_` bits of
/// the mantissa number 2^bits_ bins in each octave, with no call of a logarithm.
std::size_t Binner::Axis::step(double value, double least, std::size_t steps) const {
  const std::uint64_t gap =
      std::bit_cast<std::uint64_t>(value) - std::bit_cast<std::uint64_t>(least);
  return std::min<std::size_t>(gap >> (52 - bits_), steps - 1);
}

std::size_t Binner::Axis::index(double y) const {
  if (y < 0.5) return y < least_y_ ? 0 : 1 + step(y, least_y_, low_ - 1);
  const std::size_t peak = low_ + near_;
  const double gap = std::abs(1 - y);
  // The bin is `away` steps below the peak's for y < 1, and above it for y > 1. Products stand for
  // branches, which the processor would mispredict, since events come in random order.
  const std::size_t away = (1 + step(gap, least_gap_, near_)) * std::size_t{gap >= least_gap_};
  return peak - away + 2 * away * std::size_t{y > 1};
}

Binner::Binner(Channel channel, PerBeam<double> energy)
    : energy_(energy),
      axis_{Axis(is_photon(channel, Beam::plus)), Axis(is_photon(channel, Beam::minus))},
      cells_(axis_.minus.bins() * axis_.plus.bins()) {}

void Binner::place(std::span<const Event> events, Beam beam) {
  const Axis axis = axis_[beam];
  const double nominal = energy_[beam];
  Sums sums = sums_[beam];
  for (std::size_t i = 0; i < events.size(); ++i) {
    const double w = events[i].weight;
    const double y = std::min(events[i].energy[beam] / nominal, 1e100);
    places_[i] = places_[i] * axis.bins() + axis.index(y);
    sums.loss += w * (1 - y);
    sums.loss2 += w * (1 - y) * (1 - y);
    if (y > sums.highest) sums = {sums.loss, sums.loss2, y, 0};
    sums.at_highest += w * static_cast<double>(y == sums.highest);
  }
  sums_[beam] = sums;
}

// The histogram is larger than the cache. So the cells of all events are found first, and filled in
// a short loop, in which the processor can fetch many of them at once.
void Binner::add(std::span<const Event> events) {
  places_.assign(events.size(), 0);
  place(events, Beam::minus);
  place(events, Beam::plus);
  for (std::size_t i = 0; i < events.size(); ++i) {
    const Event& event = events[i];
    const double w = event.weight;
    cells_[places_[i]] += w;
    weight_ += w;
    // The effective number of events is counted outside the peak. A table may gather its whole peak
    // in one row, whose weight would otherwise make a million events count as a few.
    if (event.energy.minus != energy_.minus || event.energy.plus != energy_.plus) {
      shape_weight_ += w;
      shape_weight2_ += w * w;
    }
  }
  events_ += events.size();
}

/// A written energy stands for an interval, so a bin ends where such an interval does.
std::vector<double> Binner::true_edges(Beam beam, const Rounding& rounding) const {
  const Axis& axis = axis_[beam];
  const double nominal = energy_[beam];
  std::vector<double> edges{0};
  for (std::size_t bin = 1; bin < axis.bins(); ++bin) {
    const auto above = [&](double energy) { return axis.index(energy / nominal) >= bin; };
    const double edge = rounding.parting(above, 2 * nominal);
    edges.push_back(std::clamp(edge / nominal, edges.back(), top_edge / 2));
  }
  edges.push_back(top_edge);
  return edges;
}

BeamMoments Binner::moments(Beam beam, const std::vector<double>& edges,
                            const Rounding& rounding) const {
  const Sums& sums = sums_[beam];
  // Rounding may put the δ peak slightly off y = 1. That offset is no loss, and is taken out.
  const std::size_t top = bin_of(edges, sums.highest);
  const double mean =
      (sums.loss - (top == bin_of(edges, 1) ? sums.at_highest * (1 - sums.highest) : 0)) / weight_;
  const double variance = std::max(0.0, sums.loss2 / weight_ - mean * mean);
  if (rounding.edges.empty()) return {mean, variance, sums.highest, sums.at_highest / weight_};
  // A histogram's events reach to the end of its highest bin, and show no δ peak there.
  const double end = rounding.edges[bin_of(rounding.edges, sums.highest * energy_[beam]) + 1];
  return {mean, variance, std::nextafter(end / energy_[beam], 0.0), 0};
}

Sample Binner::finish(const PerBeam<Rounding>& rounding) const {
  Sample sample;
  sample.binned = !rounding.plus.edges.empty();
  Histogram fine{{}, cells_};
  PerBeam<std::vector<double>> distinct;
  for (const Beam beam : both_beams) {
    // Bins that are narrower than the last digit hold no written value, and vanish.
    std::vector<double>& edges = distinct[beam] = fine.edges[beam] =
        true_edges(beam, rounding[beam]);
    edges.erase(std::unique(edges.begin(), edges.end()), edges.end());
    // A nominal energy half-way between two written values may be rounded to either.
    std::erase_if(edges, [](double edge) { return std::abs(edge - 1) < 1e-9; });
    sample.moments[beam] = moments(beam, edges, rounding[beam]);
  }
  sample.all = fine.merged(distinct);
  const auto scale_by = [&](double factor) {
    for (double& count : sample.all.counts) count *= factor;
  };
  if (sample.binned) {
    // The unit is arbitrary, so only the scatter of the bins tells how many events they stand for.
    scale_by(events_of_a_smooth_table / weight_);
    scale_by(1 / std::max(1.0, dispersion(sample.all).value_or(1)));
  } else {
    // Kish's effective sample size, (Σw)² / Σw².
    scale_by(shape_weight_ > 0 ? shape_weight_ / shape_weight2_
                               : static_cast<double>(events_) / weight_);
    const double found = dispersion(sample.all).value_or(1);
    if (found > clear_dispersion) sample.dispersion = found;
    scale_by(1 / sample.dispersion);
  }
  hold_out(sample);
  return sample;
}

}  // namespace beamgrid::fit
