#include "tools/physics/luminosity/smearing.hpp"

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>

namespace beamgrid::luminosity {
namespace {

// ∫du K(u) g(x + u). Either function may have thousands of panels in the range. The one that has
// more is the weight function of the quadrature, which then treats many of its panels at once.
// The relative error of K is far below that of a luminosity, and is not counted.
void convolve(const Piecewise& g, const Piecewise& K, double x, std::span<Estimate> sums) {
  std::ranges::fill(sums, Estimate{});
  const std::vector<double>& knots = K.edges();
  const std::size_t first = g.panel_of(x + knots.front());
  const std::size_t last = g.panel_of(x + knots.back());
  if (g.has_rules() && last - first > 2 * knots.size() * sums.size()) {
    for (std::size_t n = 0; n < sums.size(); ++n) {
      for (std::size_t k = 0; k + 1 < knots.size(); ++k) {
        const auto add = [&](Estimate weight, double u) { sums[n].add(K(k, u).value, weight); };
        g.for_nodes(x, knots[k], knots[k + 1], add, n);
      }
    }
    return;
  }
  std::vector<Estimate> values(sums.size());
  for (std::size_t panel = first; panel <= last; ++panel) {
    K.for_nodes(-x, g.edges()[panel], g.edges()[panel + 1], [&](Estimate weight, double at) {
      g.evaluate(panel, at, values);
      for (std::size_t n = 0; n < sums.size(); ++n) sums[n].add(weight.value, values[n]);
    });
  }
}

// The first panel edges of the smeared function. Smearing widens the threshold of g, and any
// feature narrower than K, to the width of K. So each such feature gets a few edges a quarter of
// that width apart, and edges that come closer than that are merged.
std::vector<double> smeared_edges(const std::vector<double>& edges,
                                  const std::vector<double>& knots) {
  const double width = knots.back() - knots.front();
  const double centre = knots.front() + width / 2;
  const double step = width / 4;
  std::vector<double> points;
  for (std::size_t k = 0; k + 1 < edges.size(); ++k) {
    const int steps = k == 0 || edges[k + 1] - edges[k] < width ? 2 : 0;
    for (int i = -steps; i <= steps; ++i) points.push_back(edges[k] - centre + i * step);
  }
  const double high = edges.back() - knots.back();
  std::vector<double> kept{edges.front() - knots.back()};
  for (const double point : partition(points, kept.front(), high)) {
    if (std::min(point - kept.back(), high - point) > 0.9 * step) kept.push_back(point);
  }
  kept.push_back(high);
  return kept;
}

// Smearing a narrow peak of g gives a copy of K, with every spike that a tabulated spread has. Such
// a spike could hide between the nodes of the fit. This returns the values of x at which the
// highest narrow peaks meet the knots of K, so that the fit can be checked there.
std::vector<double> echoes(const Piecewise& g, const std::vector<double>& knots) {
  constexpr std::size_t most = 1000;
  const std::vector<double>& edges = g.edges();
  const auto height = [&](std::size_t k) { return std::fabs(g(k, edges[k]).value); };
  std::vector<std::size_t> peaks;
  for (std::size_t k = 1; k + 2 < edges.size(); ++k) {
    const bool narrow = edges[k + 1] - edges[k] < (knots.back() - knots.front()) / 16;
    if (narrow && height(k) > height(k - 1) && height(k) >= height(k + 1)) peaks.push_back(k);
  }
  std::stable_sort(peaks.begin(), peaks.end(),
                   [&](std::size_t a, std::size_t b) { return height(a) > height(b); });
  std::vector<double> places;
  for (std::size_t i = 0; i < peaks.size() && places.size() < most; ++i) {
    for (const double u : knots) places.push_back(edges[peaks[i]] - u);
  }
  std::sort(places.begin(), places.end());
  return places;
}

// The integral of the smeared function, without the smeared function. With S(u) for the integral of
// K above u, and u0 for the start of K,
//
//     ∫dx ∫du K(u) g(x + u) from a to b = S(u0) ∫dx g(x + u0) + ∫du S(u) [g(b + u) - g(a + u)].
Piecewise::Proof integral_proof(const Piecewise& g, const Piecewise& K,
                                const std::function<void()>& poll) {
  const auto above = [&](double u, std::span<Estimate> value) {
    value[0] = K.integral(u, HUGE_VAL).sum;
  };
  return [&g, &K, &poll, S = Piecewise(above, K.edges(), {.unit = 0})](const Piecewise& smeared,
                                                                       double a, double b) {
    if (poll) poll();
    const double start = K.edges().front();
    std::vector<Estimate> at_a(g.columns());
    std::vector<Estimate> at_b(g.columns());
    convolve(g, S, a, at_a);
    convolve(g, S, b, at_b);
    std::vector<Piecewise::Comparison> integrals;
    for (std::size_t n = 0; n < g.columns(); ++n) {
      const Estimate fitted = smeared.integral(a, b, n).sum;
      const double exact = S(start).value * g.integral(a + start, b + start, n).sum.value +
                           at_b[n].value - at_a[n].value;
      // The limits of the integrals are rounded, and may fall on either side of a step of g.
      const double width = K.edges().back() - start;
      const double rounding = 1e-15 * std::max(std::fabs(a), std::fabs(b)) / width;
      const double size = g.integral(a + start - width, b + start + 2 * width, n).size;
      integrals.push_back(
          {std::fabs(fitted.value - exact), fitted.error + 20 * rounding * size, size});
    }
    return integrals;
  };
}

Piecewise smeared_once(const Piecewise& g, const Smearing::Factor& factor, Smearing::Hints hints,
                       const std::function<void()>& poll) {
  const auto smeared = [&](std::span<const double> places, std::span<Estimate> values) {
    for (std::size_t k = 0; k < places.size(); ++k) {
      if (poll && k % 16 == 0) poll();
      convolve(g, factor.K, places[k], values.subspan(k * g.columns(), g.columns()));
    }
  };
  // Below the start of g, the result comes from the tail of K, and is no better known than that
  // tail.
  const double start = g.edges().front();
  std::vector<Estimate> at_start(g.columns());
  convolve(g, factor.K, start, at_start);
  std::vector<double> floors;
  floors.reserve(at_start.size());
  for (const Estimate& column : at_start)
    floors.push_back(std::max(factor.floor * std::fabs(column.value), 1e-290));
  return {smeared,
          smeared_edges(g.edges(), factor.K.edges()),
          {.tolerance = factor.tabulated ? 1e-8 : 1e-9,
           .floors = floors,
           .floors_end = start,
           .most_splits = 600 + 6 * std::min<std::size_t>(hints.kinks, 3000),
           .probes = echoes(g, factor.K.edges()),
           .unit = hints.unit,
           .proof = integral_proof(g, factor.K, poll)}};
}

}  // namespace

Smearing::Smearing(const BeamSpread& spread, std::function<void()> poll)
    : factors_(factors_of(spread)), poll_(std::move(poll)) {}

double Smearing::reach() const {
  double sum = 0;
  for (const Factor& factor : factors_) sum += factor.K.edges().back();
  return sum;
}

double Smearing::fall() const {
  double sum = 0;
  for (const Factor& factor : factors_) sum -= factor.K.edges().front();
  return sum;
}

Piecewise Smearing::operator()(const Piecewise& g, Hints hints) const {
  std::optional<Piecewise> smeared;
  for (const Factor& factor : factors_)
    smeared = smeared_once(smeared ? *smeared : g, factor, hints, poll_);
  if (!smeared) return g;
  return std::move(*smeared);
}

}  // namespace beamgrid::luminosity
