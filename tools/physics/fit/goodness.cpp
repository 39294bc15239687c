#include "tools/physics/fit/goodness.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "tools/physics/fit/likelihood.hpp"

namespace beamgrid::fit {
namespace {

/// A density that is off by the relative amount ε adds N ε² to χ². This allows ε = 10%.
constexpr double misfit_tolerance = 0.01;
/// The usual least count for a cell of Pearson's χ².
constexpr double fewest_expected = 5;
/// χ² may exceed its mean by `chi2_sigmas` standard deviations. That limit is multiplied by
/// `chi2_inflation`, because GuineaPig's reuse of macro-particles adds to the Poisson noise.
constexpr double chi2_sigmas = 5;
constexpr double chi2_inflation = 1.25;
/// √N D, which the Kolmogorov distance D of N events passes once in a thousand times.
constexpr double critical_distance = 1.95;
/// The same for held-out events. They are compared with a fit that has the noise of the training
/// events, four times as many, which gives √(1 + 1/4). And a run takes up to twelve such tests, so
/// each is at the level of 1e-4, which is 2.23.
constexpr double critical_held_out = 2.23 * 1.118;
/// The distances that are put down to a simulation's own noise, however many its events. Two halves
/// of a run differ by 0.003 in √(y+ y-).
constexpr double root_tolerance = 0.004;
constexpr double beam_tolerance = 0.01;

std::vector<double> centres(const std::vector<double>& edges) {
  std::vector<double> roots;
  for (std::size_t i = 0; i + 2 < edges.size(); ++i) {
    roots.push_back(std::sqrt((edges[i] + edges[i + 1]) / 2));
  }
  roots.push_back(std::sqrt(edges[edges.size() - 2]));
  return roots;
}

/// Eight bins an octave, of the root and of its distance from 1, as far as the fine bins go.
std::vector<double> root_edges() {
  std::vector<double> edges{0, 0.5, top_edge};
  for (int step = 9; step <= 8 * 32; ++step) {
    const double gap = std::exp2(-step / 8.0);
    edges.push_back(gap);
    if (step <= 8 * 20) edges.insert(edges.end(), {1 - gap, 1 + gap});
  }
  std::sort(edges.begin(), edges.end());
  return edges;
}

}  // namespace

double Projection::kolmogorov() const {
  double difference = 0;
  double largest = 0;
  for (std::size_t i = 0; i < observed.size(); ++i) {
    difference += observed[i] - expected[i];
    if (!(std::abs(difference) <= largest)) largest = std::abs(difference);
  }
  return largest / std::accumulate(observed.begin(), observed.end(), 0.0);
}

double Projection::share_error() const {
  double n = 0;
  double mu = 0;
  double largest = 0;
  for (std::size_t i = 0; i < observed.size(); ++i) {
    n += observed[i];
    mu += expected[i];
    if (n >= fewest_in_tail) largest = std::max(largest, std::abs(mu / n - 1));
  }
  return largest;
}

Projection beam_projection(const Histogram& observed, const Histogram& expected, Beam side) {
  return {observed.edges[side], observed.marginal(side), expected.marginal(side)};
}

Projection root_projection(const Histogram& observed, const Histogram& expected) {
  Projection projection{root_edges(), {}, {}};
  projection.observed.resize(projection.edges.size() - 1);
  projection.expected.resize(projection.edges.size() - 1);
  // Each fine cell goes whole to the bin of its centre, for the events and the model alike.
  const std::vector<double> plus = centres(observed.edges.plus);
  std::size_t cell = 0;
  for (const double minus : centres(observed.edges.minus)) {
    std::size_t bin = 0;
    for (const double other : plus) {
      while (minus * other >= projection.edges[bin + 1]) ++bin;
      projection.observed[bin] += observed.counts[cell];
      projection.expected[bin] += expected.counts[cell++];
    }
  }
  return projection;
}

double Goodness::chi2_of_noise() const {
  return chi2_inflation * (cells + chi2_sigmas * std::sqrt(2.0 * cells));
}

std::vector<std::string> Goodness::faults(Channel channel) const {
  std::vector<std::string> found;
  const double critical = held_out ? critical_held_out : critical_distance;
  const auto check = [&](const char* variable, double distance, double tolerance) {
    const double limit = std::sqrt(tolerance * tolerance + critical * critical / events);
    if (distance <= limit) return;
    found.push_back(fmt::format("the Kolmogorov distance of {} is {:.4f}, above {:.4f}", variable,
                                distance, limit));
  };
  check("y-", beam.minus, beam_tolerance);
  check("y+", beam.plus, beam_tolerance);
  check("√(y+y-)", root, channel == Channel::ee ? root_tolerance : beam_tolerance);
  const double limit = chi2_of_noise() + misfit_tolerance * events;
  if (!(chi2 <= limit)) {
    found.push_back(fmt::format("χ² is {:.0f} for {} cells, above {:.0f}", chi2, cells, limit));
  }
  return found;
}

Goodness goodness_of_fit(const Model& model, const Histogram& fine,
                         const PerBeam<std::vector<double>>& cells) {
  Goodness goodness;
  goodness.events = fine.total();
  const Histogram expected = predict(model, fine.edges, goodness.events, 1);
  const Projection root = root_projection(fine, expected);
  goodness.root = root.kolmogorov();
  goodness.share_error = root.share_error();
  for (const Beam side : both_beams) {
    const Projection along = beam_projection(fine, expected, side);
    goodness.beam[side] = along.kolmogorov();
    goodness.share_error = std::max(goodness.share_error, along.share_error());
  }

  const Histogram coarse = fine.merged(cells);
  const std::vector<double> mu = expected.merged(cells).counts;
  double sparse_mu = 0;
  double sparse_n = 0;
  for (std::size_t i = 0; i < mu.size(); ++i) {
    if (mu[i] < fewest_expected) {
      sparse_mu += mu[i];
      sparse_n += coarse.counts[i];
    } else {
      goodness.chi2 += std::pow(coarse.counts[i] - mu[i], 2) / mu[i];
      ++goodness.cells;
    }
  }
  // Pearson's form fails where almost nothing is expected, so this cell adds its deviance.
  goodness.chi2 += 2 * half_deviance(sparse_n + fewest_expected, sparse_mu + fewest_expected);
  ++goodness.cells;
  return goodness;
}

}  // namespace beamgrid::fit
