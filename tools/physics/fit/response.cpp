// A particle with the fraction y, whose energy the spread multiplies by s, is seen at y s. With S
// the distribution function of s, the probability that a profile b puts it below an edge e is
//
//     P(y s < e) = ∫dy b(y) S(e/y) ≈ Σ_cells mass × (the mean of S(e/y) over the cell),
//
// where a cell is a short range of y, and its mass is ∫dy b there. The means depend only on the
// spread and the masses only on the profile, so a fit to a fixed spread finds the means once.
#include "tools/physics/fit/response.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>

namespace beamgrid::fit {
namespace {

/// The distribution function S of a spread's factor, and its integral.
class Distribution {
 public:
  explicit Distribution(const Spread& spread) : spread_(spread) {
    for (std::size_t i = 0; i + 1 < spread.factor.size(); ++i) {
      starts_.push_back(within(i, spread.factor[i + 1]));
    }
  }

  double low() const { return tabulated() ? spread_.factor.front() : 1 - reach(); }
  double high() const { return tabulated() ? spread_.factor.back() : 1 + reach(); }

  /// The mean of S from `from` to `to`.
  double mean(double from, double to) const {
    if (to <= low()) return 0;
    if (from >= high()) return 1;
    // On a short range the difference of the integrals would lose its digits.
    if (to - from < 1e-4 * (high() - low())) return at((from + to) / 2).value;
    return (at(to).integral - at(from).integral) / (to - from);
  }

 private:
  struct Point {
    double value = 0;
    double integral = 0;
  };

  bool tabulated() const { return !spread_.factor.empty(); }
  double reach() const { return gaussian_reach * spread_.sigma; }

  Point within(std::size_t i, double factor) const {
    const double h = factor - spread_.factor[i];
    const double d = spread_.density[i];
    const double slope = (spread_.density[i + 1] - d) / (spread_.factor[i + 1] - spread_.factor[i]);
    const Point& start = starts_[i];
    return {start.value + h * (d + h * slope / 2),
            start.integral + h * (start.value + h * (d / 2 + h * slope / 6))};
  }

  Point at(double factor) const {
    if (!tabulated()) {
      const double z = (factor - 1) / spread_.sigma;
      const double value = std::erfc(-z / std::numbers::sqrt2) / 2;
      const double density = std::exp(-z * z / 2) / std::sqrt(2 * std::numbers::pi);
      return {value, spread_.sigma * (z * value + density)};
    }
    if (factor <= low()) return {};
    if (factor >= high()) return {1, starts_.back().integral + factor - high()};
    return within(bin_of(spread_.factor, factor), factor);
  }

  Spread spread_;
  std::vector<Point> starts_{Point()};
};

/// The triangle of unit area that a tabulated spread has at its inner point `m`.
Spread triangle(const std::vector<double>& factor, std::size_t m) {
  return {0, {factor[m], factor[m + 1], factor[m + 2]}, {0, 2 / (factor[m + 2] - factor[m]), 0}};
}

std::vector<double> cell_ends(const BeamModel& beam, const std::vector<double>& edges, int cuts) {
  const SplineVariable variable = beam.shape.variable;
  std::vector<double> of_bins;
  of_bins.reserve(edges.size());
  for (const double y : edges) {
    of_bins.push_back(to_variable(variable, Fraction::from_x(std::min(y, 1.0))));
  }
  std::vector<double> ends = beam.shape.panels();
  for (std::size_t i = 0; i + 1 < of_bins.size(); ++i) {
    for (int k = 0; k < cuts; ++k) {
      ends.push_back(std::lerp(of_bins[i], of_bins[i + 1], static_cast<double>(k) / cuts));
    }
  }
  std::sort(ends.begin(), ends.end());
  ends.erase(std::unique(ends.begin(), ends.end()), ends.end());
  return ends;
}

}  // namespace

BeamResponse::BeamResponse(const BeamModel& beam, std::vector<double> edges, int cuts)
    : edges_(std::move(edges)) {
  const Shape& shape = beam.shape;
  const std::vector<double> ends = cell_ends(beam, edges_, cuts);
  std::vector<double> g(shape.size());
  for (std::size_t i = 0; i + 1 < ends.size(); ++i) {
    const double first = from_variable(shape.variable, ends[i]).x();
    const double second = from_variable(shape.variable, ends[i + 1]).x();
    cells_.emplace_back(std::min(first, second), std::max(first, second));
    for (const sampling::GaussNode& node : sampling::gauss_nodes<gauss_order>()) {
      shape.values(ends[i] + (ends[i + 1] - ends[i]) * node.place, g);
      nodes_.push_back((ends[i + 1] - ends[i]) * node.weight);
      nodes_.insert(nodes_.end(), g.begin(), g.end());
    }
  }
  cells_.emplace_back(1, 1);

  const SpreadModel& spread = beam.spread;
  if (!spread.fitted) migrations_.push_back(migration(spread.spread()));
  for (std::size_t m = 0; spread.fitted && m + 2 < spread.factor.size(); ++m) {
    migrations_.push_back(migration(triangle(spread.factor, m)));
  }
}

BeamResponse::Migration BeamResponse::migration(const Spread& spread) const {
  Migration shares;
  const Distribution distribution(spread);
  for (std::size_t cell = 0; cell < cells_.size(); ++cell) {
    const auto [low, high] = cells_[cell];
    if (spread.none() || low <= 0) {
      shares.push_back({cell, bin_of(edges_, (low + high) / 2), 1});
      continue;
    }
    // P(y s < edge) is the mean of S(edge / y) over the cell.
    const std::size_t last = bin_of(edges_, high * distribution.high());
    double before = 0;
    for (std::size_t bin = bin_of(edges_, low * distribution.low()); bin <= last; ++bin) {
      const double edge = edges_[bin + 1];
      const double below = bin == last ? 1 : distribution.mean(edge / high, edge / low);
      if (below > before) shares.push_back({cell, bin, below - before});
      before = std::max(before, below);
    }
  }
  return shares;
}

/// The masses, with unit sum, and in `slopes` their derivatives as [θ][cell].
std::vector<double> BeamResponse::masses(std::span<const double> theta,
                                         std::vector<double>* slopes) const {
  const std::size_t cells = cells_.size();
  std::vector<double> mass(cells);
  if (slopes) slopes->assign(theta.size() * cells, 0);
  const double* node = nodes_.data();
  for (std::size_t q = 0; q < (cells - 1) * gauss_order; ++q, node += 1 + theta.size()) {
    const double part =
        node[0] * std::exp(std::inner_product(theta.begin(), theta.end(), node + 1, 0.0));
    mass[q / gauss_order] += part;
    for (std::size_t j = 0; slopes && j < theta.size(); ++j) {
      (*slopes)[j * cells + q / gauss_order] += part * node[1 + j];
    }
  }
  const double total = std::accumulate(mass.begin(), mass.end(), 0.0);
  for (double& value : mass) value /= total;
  for (std::size_t j = 0; slopes && j < theta.size(); ++j) {
    double* row = &(*slopes)[j * cells];
    const double sum = std::accumulate(row, row + cells, 0.0);
    for (std::size_t c = 0; c < cells; ++c) row[c] = (row[c] - sum * mass[c]) / total;
  }
  return mass;
}

void BeamResponse::apply(const Migration& migration, const double* mass, double factor,
                         double* probability) const {
  for (const Share& entry : migration)
    probability[entry.bin] += factor * entry.share * mass[entry.cell];
}

std::vector<BinProbabilities> BeamResponse::probabilities(const BeamModel& beam,
                                                          bool derivatives) const {
  const SpreadModel& model = beam.spread;
  const Spread spread = model.spread();
  const Migration own = model.fitted ? migration(spread) : Migration();
  const Migration& current = model.fitted ? own : migrations_.front();
  // The derivative by ln σ is taken numerically, from a slightly wider Gaussian.
  constexpr double step = 1e-4;
  const bool by_sigma = derivatives && model.fitted && model.factor.empty();
  const Migration wider =
      by_sigma ? migration({spread.sigma * std::exp(step), {}, {}}) : Migration();

  std::vector<BinProbabilities> binned(beam.profiles.size() + 1);
  std::vector<double> slopes;
  for (std::size_t p = 0; p < binned.size(); ++p) {
    BinProbabilities& profile = binned[p];
    std::vector<double> mass(cells_.size());
    mass.back() = 1;
    slopes.clear();
    if (p < beam.profiles.size()) mass = masses(beam.profiles[p], derivatives ? &slopes : nullptr);
    profile.probability.resize(bins());
    apply(current, mass.data(), 1, profile.probability.data());
    profile.by_profile.resize(slopes.size() / cells_.size() * bins());
    for (std::size_t j = 0; j * cells_.size() < slopes.size(); ++j) {
      apply(current, &slopes[j * cells_.size()], 1, &profile.by_profile[j * bins()]);
    }
    if (!derivatives || !model.fitted) continue;
    profile.by_spread.resize(model.theta.size() * bins());
    for (std::size_t m = 0; m < model.theta.size(); ++m) {
      // A tabulated spread is a mixture of triangles: its derivative is area × (triangle - whole).
      const double factor =
          by_sigma ? 1 / step : spread.density[m + 1] * (model.factor[m + 2] - model.factor[m]) / 2;
      double* row = &profile.by_spread[m * bins()];
      apply(by_sigma ? wider : migrations_[m], mass.data(), factor, row);
      for (std::size_t i = 0; i < bins(); ++i) row[i] -= factor * profile.probability[i];
    }
  }
  return binned;
}

std::vector<double> expected_counts(const Model& model,
                                    const PerBeam<std::vector<BinProbabilities>>& binned,
                                    double events) {
  const std::size_t columns = binned.plus.back().probability.size();
  std::vector<double> counts(binned.minus.back().probability.size() * columns);
  for (const ModelComponent& component : model.components) {
    const double weight = events * std::exp(component.log_weight);
    const auto& minus = of_profile(binned.minus, component.profile.minus).probability;
    const auto& plus = of_profile(binned.plus, component.profile.plus).probability;
    for (std::size_t i = 0; i < minus.size(); ++i) {
      const double row = weight * minus[i];
      for (std::size_t j = 0; j < columns; ++j) counts[i * columns + j] += row * plus[j];
    }
  }
  return counts;
}

Histogram predict(const Model& model, const PerBeam<std::vector<double>>& edges, double events,
                  int cuts) {
  PerBeam<std::vector<BinProbabilities>> binned;
  for (const Beam side : both_beams) {
    BeamModel beam = model.beam[side];
    beam.spread.fitted = false;
    binned[side] = BeamResponse(beam, edges[side], cuts).probabilities(beam, false);
  }
  return {edges, expected_counts(model, binned, events / model.total_weight())};
}

}  // namespace beamgrid::fit
