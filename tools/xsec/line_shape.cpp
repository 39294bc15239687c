#include "tools/xsec/line_shape.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "beamgrid/error.hpp"
#include "libgrid/src/sampling/gauss.hpp"
#include "libgrid/src/sampling/spectrum.hpp"

namespace beamgrid::xsec {
namespace {

using Series = Piecewise::Series;

// So tight that the tails of a Breit–Wigner give it away long before its peak matters.
constexpr double sigma_tolerance = 1e-11;
constexpr double widest_panel = 0.125;
// A feature without tails is found if it is this wide in λ, or lies at a hint.
constexpr double probe_spacing = 5e-5;
// Probes are dense down to this λ, past a thousandth of the lowest √s.
constexpr double lowest_probe = -14;

void append_steps(std::vector<double>& points, double low, double high, double step) {
  for (auto k = static_cast<long>(low / step); static_cast<double>(k) * step < high; ++k) {
    points.push_back(static_cast<double>(k) * step);
  }
}

// The integral of a line shape over one beam's spread.
class Smearing {
 public:
  Smearing(const Piecewise& sigma, const Spread& spread)
      : sigma_(sigma), spread_(spread), segments_(sampling::spread_segments(spread)) {
    // The weights that integrate the polynomial through the nodes, from the moments ∫ S T_k.
    Series moments{};
    for (std::size_t k = 1; k < segments_.size(); ++k) {
      for_nodes(sampling::gauss_nodes<16>(), segments_[k - 1], segments_[k],
                [&](double weight, double shift) {
                  const Series t = Piecewise::polynomials((shift - centre()) / (width() / 2));
                  for (int i = 0; i < Piecewise::nodes; ++i) moments[i] += weight * t[i];
                });
    }
    for (int j = 0; j < Piecewise::nodes; ++j) {
      Series unit{};
      unit[j] = 1;
      const Series c = Piecewise::transform(unit);
      for (int i = 0; i < Piecewise::nodes; ++i) weights_[j] += c[i] * moments[i];
    }
  }

  // The range of ln f.
  double lowest() const { return std::log1p(segments_.front()); }
  double width() const { return std::log1p(segments_.back()) - lowest(); }
  double centre() const { return lowest() + width() / 2; }

  Estimate operator()(double lambda) const {
    const std::vector<double>& edges = sigma_.edges();
    const std::size_t first = sigma_.panel_of(lambda + lowest());
    const std::size_t last = sigma_.panel_of(lambda + lowest() + width());
    Estimate sum;
    if (first == last && lambda + lowest() >= edges.front()) {
      for (int j = 0; j < Piecewise::nodes; ++j) {
        sum.add(weights_[j],
                sigma_(first, lambda + centre() + width() / 2 * Piecewise::places()[j]));
      }
      return sum;
    }
    for (std::size_t panel = first; panel <= last; ++panel) add_panel(panel, lambda, sum);
    return sum;
  }

 private:
  // Calls body(S df, ln f) at the nodes between two values of f - 1.
  template <class Nodes, class Body>
  void for_nodes(const Nodes& nodes, double from, double to, const Body& body) const {
    for (const sampling::GaussNode& node : nodes) {
      const double offset = from + node.place * (to - from);
      body(node.weight * (to - from) * sampling::spread_density(spread_, offset),
           std::log1p(offset));
    }
  }

  void add_panel(std::size_t panel, double lambda, Estimate& sum) const {
    const double low = std::expm1(sigma_.edges()[panel] - lambda);
    const double high = std::expm1(sigma_.edges()[panel + 1] - lambda);
    const auto add = [&](double weight, double shift) {
      sum.add(weight, sigma_(panel, lambda + shift));
    };
    auto next = std::upper_bound(segments_.begin() + 1, segments_.end(), low);
    for (; next != segments_.end() && next[-1] < high; ++next) {
      const double from = std::max(low, next[-1]);
      const double to = std::min(high, *next);
      if (spread_.sigma == 0 && to - from < 0.02 * (high - low)) {
        for_nodes(sampling::gauss_nodes<3>(), from, to, add);
      } else {
        for_nodes(sampling::gauss_nodes<12>(), from, to, add);
      }
    }
  }

  const Piecewise& sigma_;
  const Spread& spread_;
  std::vector<double> segments_;
  Series weights_{};
};

// A feature that is narrower than the spread reappears with the spread's width.
std::vector<double> smeared_edges(const std::vector<double>& edges, const Smearing& smearing) {
  const double step = smearing.width() / 4;
  std::vector<double> points;
  for (std::size_t k = 0; k + 1 < edges.size(); ++k) {
    const int steps = k == 0 || edges[k + 1] - edges[k] < smearing.width() ? 2 : 0;
    for (int i = -steps; i <= steps; ++i) points.push_back(edges[k] - smearing.centre() + i * step);
  }
  const double fall = smearing.lowest() + smearing.width();
  const double high = edges.back() - fall;
  std::vector<double> kept{edges.front() - fall};
  for (const double point : partition(points, kept.front(), high)) {
    if (std::min(point - kept.back(), high - point) > 0.9 * step) kept.push_back(point);
  }
  kept.push_back(high);
  return kept;
}

}  // namespace

double checked_sigma(const Process& process, double s) {
  const double sigma = process.sigma(s);
  if (std::fabs(sigma) < 1e300) return sigma;
  throw ArgumentError(
      fmt::format("sigma is {} at a mass of {:.9g} GeV. If that is below a threshold, give the "
                  "threshold as --min-mass",
                  std::isnan(sigma) ? "not a number" : "infinite", std::sqrt(s)));
}

Piecewise resolve(const Process& process, double s_ref, double low, double high) {
  const auto lambda_of = [&](double mass) { return std::log(mass * mass / s_ref); };
  std::vector<double> edges;
  append_steps(edges, low, high, widest_panel);
  for (const double mass : process.kinks) edges.push_back(lambda_of(mass));

  std::vector<double> probes;
  append_steps(probes, std::max(low, lowest_probe), high, probe_spacing);
  for (const double mass : process.hints) {
    if (!(mass > 0)) continue;
    for (int k = 0; k < 16; ++k) {
      const double offset = probe_spacing * std::pow(3.0, -k);
      probes.insert(probes.end(), {lambda_of(mass) - offset, lambda_of(mass) + offset});
    }
  }
  const auto sigma = [&](double lambda, std::span<Estimate> value) {
    value[0] = {checked_sigma(process, s_ref * std::exp(lambda)), 0};
  };
  return {
      sigma,
      partition(edges, low, high),
      {.tolerance = sigma_tolerance, .most_splits = 5000, .probes = partition(probes, low, high)}};
}

double reach(const Spread& spread) {
  return spread.none() ? 0 : std::log1p(sampling::spread_segments(spread).back());
}

Piecewise smear(const Piecewise& sigma, const Spread& spread) {
  if (spread.none()) return sigma;
  const Smearing smearing(sigma, spread);
  return {[&](double lambda, std::span<Estimate> value) { value[0] = smearing(lambda); },
          smeared_edges(sigma.edges(), smearing),
          {.tolerance = 1e-9, .most_splits = 600}};
}

}  // namespace beamgrid::xsec
