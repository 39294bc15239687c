#include "tools/physics/numerics/piecewise.hpp"

#include <fmt/format.h>

#include <utility>

namespace beamgrid {
namespace {

constexpr std::size_t nodes_per_panel = Piecewise::Series().size();

// The rounding error of an argument, once it has gone through exp and a user's formula. A panel
// can't resolve anything narrower.
double argument_rounding(double at, const Piecewise::Goal& goal) {
  return 4e-15 * std::max(goal.unit, std::fabs(at));
}

std::span<const double> points_between(const std::vector<double>& points, double low, double high) {
  const auto first = std::upper_bound(points.begin(), points.end(), low);
  return {first, std::lower_bound(first, points.end(), high)};
}

}  // namespace

std::vector<double> partition(std::vector<double> points, double low, double high) {
  std::erase_if(points, [&](double point) { return !(point > low && point < high); });
  points.insert(points.end(), {low, high});
  std::sort(points.begin(), points.end());
  points.erase(std::unique(points.begin(), points.end()), points.end());
  return points;
}

Piecewise::Panel Piecewise::fit(const Batch& function, double low, double high, const Goal& goal) {
  // The first and the last node lie a rounding error inside the panel. A jump exactly at an edge
  // then belongs to neither neighbour, while a jump anywhere else spoils the fit and forces a
  // split.
  const double centre = (low + high) / 2;
  const double rounding = argument_rounding(centre, goal);
  const double half_width = std::max((high - low) / 2 - rounding, (high - low) / 4);
  Panel panel{low, high, centre, half_width, {}, 0, centre};
  const std::size_t columns = goal.floors.size();
  std::vector<Estimate> samples(nodes_per_panel * columns);
  function(Basis::each([&](auto j) { return centre + half_width * Basis::nodes()[j]; }), samples);

  double allowed_first = 0;
  for (std::size_t n = 0; n < columns; ++n) {
    const Series values = Basis::each([&](auto j) { return samples[j * columns + n].value; });
    const Series errors = Basis::each([&](auto j) { return samples[j * columns + n].error; });
    const Series c = Basis::through(values);
    // The last three Chebyshev coefficients estimate the error of the fit. That error may reach the
    // tolerance, plus the noise that the rounding of the argument causes on a steep function.
    const double misfit = std::fabs(c[13]) + std::fabs(c[14]) + std::fabs(c[15]);
    const auto [least, most] = std::ranges::minmax(values);
    const double floor = low < goal.floors_end ? goal.floors[n] : 1e-290;
    const double allowed =
        (goal.allowed ? goal.allowed(values) : goal.tolerance * std::max({-least, most, floor})) +
        (most - least) * rounding / (4 * half_width);
    if (n == 0) allowed_first = allowed;
    panel.excess = std::max(panel.excess, misfit / allowed);
    panel.columns.push_back({c, 2 * misfit + std::ranges::max(errors)});
  }
  const std::span<const double> kinks = points_between(goal.kinks, low, high);
  if (!kinks.empty()) panel.split = kinks[kinks.size() / 2];
  if (panel.excess <= 1) probe(panel, function, 10 * allowed_first, goal);
  if (high - low < 50 * rounding) panel.excess = 0;
  return panel;
}

// A narrow peak can hide between the nodes of a fit that looks converged. So the fit is compared
// with the function at the caller's probes, and the panel is to be split at the worst miss.
void Piecewise::probe(Panel& panel, const Batch& function, double allowed, const Goal& goal) {
  Column& column = panel.columns.front();
  const double margin = 4 * argument_rounding(panel.centre, goal);
  const std::span<const double> places =
      points_between(goal.probes, panel.low + margin, panel.high - margin);
  if (places.empty()) return;
  std::vector<Estimate> samples(places.size() * panel.columns.size());
  function(places, samples);
  for (std::size_t k = 0; k < places.size(); ++k) {
    const Series T = Basis::polynomials((places[k] - panel.centre) / panel.half_width);
    const double miss =
        std::fabs(samples[k * panel.columns.size()].value - Basis::dot(column.series, T));
    if (miss <= allowed * std::max(1.0, panel.excess)) continue;
    panel.excess = miss / allowed;
    panel.split = places[k];
    column.error = std::max(column.error, miss);
  }
}

Piecewise::Piecewise(const Function& function, const std::vector<double>& edges, const Goal& goal)
    : Piecewise(
          [&](std::span<const double> places, std::span<Estimate> values) {
            const std::size_t columns = values.size() / places.size();
            for (std::size_t k = 0; k < places.size(); ++k)
              function(places[k], values.subspan(k * columns, columns));
          },
          edges, goal) {}

Piecewise::Piecewise(const Batch& function, const std::vector<double>& edges, const Goal& goal) {
  for (std::size_t k = 1; k < edges.size(); ++k)
    panels_.push_back(fit(function, edges[k - 1], edges[k], goal));
  split_worst(function, goal);

  // Each round narrows the search for a missing peak to a quarter.
  constexpr int most_rounds = 20;
  constexpr std::size_t most_disproved = 2000;
  double residue = 0;
  for (std::size_t round = 0, count = 0; goal.proof; ++round) {
    const std::vector<std::size_t> failed = disproved(goal, residue);
    count += failed.size();
    if (failed.empty() || round == most_rounds || count > most_disproved) break;
    for (const std::size_t k : failed) {
      const auto cut = [&](int quarter) {
        return std::lerp(edges_[k], edges_[k + 1], quarter / 4.0);
      };
      panels_[k] = fit(function, cut(0), cut(1), goal);
      for (int n = 1; n < 4; ++n) panels_.push_back(fit(function, cut(n), cut(n + 1), goal));
    }
    split_worst(function, goal);
  }
  if (residue > goal.proof_limit) {
    throw CheckFailed(fmt::format(
        "a table misses {:.2g} of its known integral, and finer panels do not find that part",
        residue));
  }
  for (Panel& panel : panels_) {
    for (Column& column : panel.columns) column.error += residue * std::fabs(column.series[0]);
  }
  if (!goal.rules) return;
  rules_.assign(columns(), std::vector<Column>(edges_.size()));
  for (std::size_t n = 0; n < columns(); ++n) find_rules(n, 0, panels_.size());
}

// Splits the panel that fits worst, until all fit. Then it sorts the panels, and lists their edges.
void Piecewise::split_worst(const Batch& function, const Goal& goal) {
  std::ranges::make_heap(panels_, {}, &Panel::excess);
  for (std::size_t k = 0; k < goal.most_splits && panels_.front().excess > 1; ++k) {
    std::ranges::pop_heap(panels_, {}, &Panel::excess);
    const Panel worst = std::move(panels_.back());
    panels_.pop_back();
    for (const auto& [low, high] : {std::pair(worst.low, worst.split), {worst.split, worst.high}}) {
      panels_.push_back(fit(function, low, high, goal));
      std::ranges::push_heap(panels_, {}, &Panel::excess);
    }
  }
  std::ranges::sort(panels_, {}, &Panel::low);
  edges_.clear();
  for (const Panel& panel : panels_) edges_.push_back(panel.low);
  edges_.push_back(panels_.back().high);
}

// The panels that fail the proof. `residue` is the largest relative miss beyond the stated error.
std::vector<std::size_t> Piecewise::disproved(const Goal& goal, double& residue) const {
  constexpr double passed = 2e-8;
  const auto relative = [](const Comparison& c, double size) {
    if (std::isnan(c.miss)) return HUGE_VAL;
    return c.miss > c.error + 1e-290 ? (c.miss - c.error) / size : 0;
  };
  residue = 0;
  std::vector<Comparison> whole;
  if (goal.one_proof) {
    whole = goal.proof(*this, edges_.front(), edges_.back());
    for (const Comparison& c : whole) residue = std::max(residue, relative(c, c.size));
    if (residue <= passed) return {};
  }
  std::vector<std::size_t> failed;
  for (std::size_t k = 0; k < panels_.size(); ++k) {
    const std::vector<Comparison> own = goal.proof(*this, edges_[k], edges_[k + 1]);
    double worst = 0;
    for (std::size_t n = 0; n < own.size(); ++n)
      worst = std::max(worst, relative(own[n], (goal.one_proof ? whole : own)[n].size));
    residue = std::max(residue, worst);
    const bool divisible = edges_[k + 1] - edges_[k] > 50 * argument_rounding(edges_[k], goal);
    if (worst > passed / 2 && divisible) failed.push_back(k);
  }
  return failed;
}

// Finds the rule of the run of panels from `first` to `last`, and those of all smaller runs in it.
// A rule is exact for f times any polynomial of degree 15 if it gives the 16 moments
//
//     m_k = ∫dx f(x) T_k(x)
//
// of the Chebyshev polynomials on the run. Each T_k is such a polynomial on either half of the run
// too, so the rules of the halves give m_k exactly. The transposed Chebyshev transform then turns
// the moments into weights at the Chebyshev nodes.
void Piecewise::find_rules(std::size_t column, std::size_t first, std::size_t last) {
  if (last - first < 2) return;
  const std::size_t middle = (first + last) / 2;
  const double half_width = (edges_[last] - edges_[first]) / 2;
  Series moments{};
  double error = 0;
  const auto add = [&](Estimate weight, double at) {
    const Series T = Basis::polynomials((at - edges_[first]) / half_width - 1);
    for (std::size_t k = 0; k < T.size(); ++k) moments[k] += weight.value * T[k];
    error += weight.error;
  };
  for (const auto& [from, to] : {std::pair(first, middle), std::pair(middle, last)}) {
    find_rules(column, from, to);
    if (to - from == 1) {
      for_nodes_of_panel<nodes_per_panel>(column, from, 0, edges_[from], edges_[to], add);
    } else {
      for_nodes_of_run(column, from, to, 0, add);
    }
  }
  static const Matrix transform = chebyshev_transform(nodes_per_panel - 1).transposed();
  rules_[column][middle] = {
      Basis::each([&](auto j) { return Basis::dot(moments, transform.row(j)); }),
      error / nodes_per_panel};
}

Piecewise::Integral Piecewise::integral(double low, double high, std::size_t column) const {
  Integral integral;
  const auto add = [&](Estimate weight, double) {
    integral.sum.add(1, weight);
    integral.size += std::fabs(weight.value);
  };
  for_nodes(0, low, high, add, column);
  return integral;
}

bool Piecewise::converged() const {
  return std::ranges::all_of(panels_, [](const Panel& panel) { return panel.excess <= 1; });
}

void Piecewise::combine(std::size_t panel, double at, std::span<const double> weights,
                        std::span<Estimate> sums) const {
  const Panel& p = panels_[panel];
  const Series T = Basis::polynomials(std::clamp((at - p.centre) / p.half_width, -1.0, 1.0));
  std::ranges::fill(sums, Estimate{});
  for (std::size_t k = 0; k < weights.size(); ++k) {
    if (weights[k] == 0) continue;
    for (std::size_t n = 0; n < sums.size(); ++n) {
      const Column& column = p.columns[k * sums.size() + n];
      sums[n].add(weights[k], {Basis::dot(column.series, T), column.error});
    }
  }
}

Estimate Piecewise::operator()(std::size_t panel, double at, std::size_t column) const {
  const Panel& p = panels_[panel];
  const Series T = Basis::polynomials(std::clamp((at - p.centre) / p.half_width, -1.0, 1.0));
  return {Basis::dot(p.columns[column].series, T), p.columns[column].error};
}

}  // namespace beamgrid
