#include "tools/physics/luminosity/piecewise.hpp"

#include <algorithm>

#include "libgrid/internal/gauss.hpp"

namespace beamgrid::luminosity {
namespace {

constexpr int last_node = Piecewise::nodes - 1;

// The rounding error of an argument, once it has gone through exp and a user's formula. A panel
// can't resolve anything narrower.
double rounding(double at) {
  return 4e-15 * std::max(1.0, std::fabs(at));
}

std::span<const double> between(const std::vector<double>& points, double low, double high) {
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
  const double half_width = std::max((high - low) / 2 - rounding(centre), (high - low) / 4);
  Panel panel{low, high, centre, half_width, {}, 0, centre};
  const std::size_t columns = goal.floors.size();
  std::vector<Estimate> samples(nodes * columns);
  Series places{};
  for (int j = 0; j <= last_node; ++j) places[j] = centre + half_width * Basis::nodes()[j];
  function(places, samples);

  double allowed = 0;
  for (std::size_t n = 0; n < columns; ++n) {
    Series values{};
    double inherited = 0;
    for (int j = 0; j <= last_node; ++j) {
      values[j] = samples[j * columns + n].value;
      inherited = std::max(inherited, samples[j * columns + n].error);
    }
    const Series c = Basis::through(values);
    // The last three Chebyshev coefficients estimate the error of the fit. It may reach the
    // tolerance, plus the noise that the rounding of the argument causes on a steep function.
    const double misfit =
        std::fabs(c[last_node]) + std::fabs(c[last_node - 1]) + std::fabs(c[last_node - 2]);
    const auto [least, most] = std::minmax_element(values.begin(), values.end());
    const double floor = low < goal.floors_end ? goal.floors[n] : 1e-290;
    allowed = goal.tolerance * std::max({-*least, *most, floor}) +
              (*most - *least) * rounding(centre) / (4 * half_width);
    panel.excess = std::max(panel.excess, misfit / allowed);
    panel.columns.push_back({c, 2 * misfit + inherited});
  }
  const std::span<const double> kinks = between(goal.kinks, low, high);
  if (!kinks.empty()) panel.split = kinks[kinks.size() / 2];
  if (panel.excess <= 1) probe(panel, function, 10 * allowed, goal);
  if (high - low < 50 * rounding(centre)) panel.excess = 0;
  return panel;
}

// A narrow peak can hide between the nodes of a fit that looks converged. So the fit is compared
// with the function at the caller's probes, and the panel is to be split at the worst miss.
void Piecewise::probe(Panel& panel, const Batch& function, double allowed, const Goal& goal) {
  Column& column = panel.columns.front();
  const double margin = 4 * rounding(panel.centre);
  const std::span<const double> places =
      between(goal.probes, panel.low + margin, panel.high - margin);
  if (places.empty()) return;
  std::vector<Estimate> samples(places.size());
  function(places, samples);
  for (std::size_t k = 0; k < places.size(); ++k) {
    const double at = places[k];
    const double fitted =
        Basis::dot(column.series, Basis::polynomials((at - panel.centre) / panel.half_width));
    const double miss = std::fabs(samples[k].value - fitted);
    if (miss <= allowed * std::max(1.0, panel.excess)) continue;
    panel.excess = miss / allowed;
    panel.split = at;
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
  const auto better = [](const Panel& a, const Panel& b) { return a.excess < b.excess; };
  const auto add = [&](double low, double high) {
    panels_.push_back(fit(function, low, high, goal));
    std::push_heap(panels_.begin(), panels_.end(), better);
  };
  for (std::size_t k = 1; k < edges.size(); ++k) add(edges[k - 1], edges[k]);
  for (std::size_t k = 0; k < goal.most_splits && panels_.front().excess > 1; ++k) {
    std::pop_heap(panels_.begin(), panels_.end(), better);
    const Panel worst = std::move(panels_.back());
    panels_.pop_back();
    add(worst.low, worst.split);
    add(worst.split, worst.high);
  }
  std::sort(panels_.begin(), panels_.end(),
            [](const Panel& a, const Panel& b) { return a.low < b.low; });
  for (const Panel& panel : panels_) edges_.push_back(panel.low);
  edges_.push_back(edges.back());

  // A function of many panels, such as a long table, is slow to integrate panel by panel. Runs
  // gives one quadrature rule for each group of neighbouring panels.
  if (panels_.size() < goal.many_panels || goal.floors.size() > 1) return;
  runs_ = std::make_shared<const Runs>(edges_, [this](std::size_t k, const Runs::Sink& sink) {
    const double width = edges_[k + 1] - edges_[k];
    for (const sampling::GaussNode& node : sampling::gauss_nodes<nodes>()) {
      const double at = edges_[k] + node.place * width;
      Estimate weight;
      weight.add(node.weight * width, (*this)(k, at));
      sink(weight, at);
    }
  });
}

Piecewise Piecewise::combined(std::span<const double> weights) const {
  Piecewise sum;
  sum.edges_ = edges_;
  for (const Panel& p : panels_) {
    std::vector<Column> columns(p.columns.size() / weights.size());
    for (std::size_t k = 0; k < p.columns.size(); ++k) {
      const double weight = weights[k / columns.size()];
      Column& column = columns[k % columns.size()];
      for (int j = 0; j < nodes; ++j) column.series[j] += weight * p.columns[k].series[j];
      column.error += std::fabs(weight) * p.columns[k].error;
    }
    sum.panels_.push_back(
        {p.low, p.high, p.centre, p.half_width, std::move(columns), p.excess, p.split});
  }
  return sum;
}

void Piecewise::evaluate(std::size_t panel, double at, std::span<Estimate> columns) const {
  const Panel& p = panels_[panel];
  const Series t = Basis::polynomials(std::clamp((at - p.centre) / p.half_width, -1.0, 1.0));
  for (std::size_t n = 0; n < columns.size(); ++n) {
    columns[n] = {Basis::dot(p.columns[n].series, t), p.columns[n].error};
  }
}

Estimate Piecewise::operator()(std::size_t panel, double at) const {
  Estimate first;
  evaluate(panel, at, {&first, 1});
  return first;
}

}  // namespace beamgrid::luminosity
