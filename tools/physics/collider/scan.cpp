#include <utility>

#include "tools/physics/collider/features.hpp"
#include "tools/physics/numerics/chebyshev.hpp"

namespace beamgrid {
namespace {

constexpr std::size_t degree = 16;
constexpr double narrowest = 4e-15;
constexpr double closest_knots = 1e-11;
constexpr std::size_t most_panels = 5000;

using Fit = Chebyshev<degree>;

class Smoothness {
 public:
  Smoothness(const std::function<double(double)>& f, const std::vector<Sample>& samples,
             Roughness allowed)
      : f_(f), samples_(samples), allowed_(allowed) {}

  // Whether one polynomial converges on the panel, and meets every sample in it.
  bool operator()(Interval panel) const {
    const Fit::Series values = Fit::each([&](auto k) { return f_(panel.at(Fit::nodes()[k])); });
    const double largest = *std::max_element(values.begin(), values.end());
    const Fit::Series c = Fit::through(values);
    // In a narrow panel, the rounding error of t times the slope of f becomes visible as noise.
    const double slope = std::abs(c[1]) + 2 * std::abs(c[2]) + 3 * std::abs(c[3]);
    const double noise = 1e-15 * slope / std::max(panel.width(), 1e-13) + allowed_.absolute;
    const double allowed = allowed_.relative * largest + noise;
    if (std::abs(c[degree]) + std::abs(c[degree - 1]) > allowed) return false;

    const auto below = [](const Sample& sample, double t) { return sample.t < t; };
    double last_u = -3;
    double last_miss = 0;
    for (auto sample = std::lower_bound(samples_.begin(), samples_.end(), panel.a, below);
         sample != samples_.end() && sample->t < panel.b; ++sample) {
      const double u = panel.coordinate(sample->t);
      const double miss = Fit::dot(c, Fit::polynomials(u)) - sample->value;
      if (std::abs(miss) > 4 * allowed) return false;
      // A bump may be negligible against the panel's largest value, and yet large against f at its
      // own place. It shows as a change of the residual between close samples, across which the
      // residual of a smooth function can hardly change.
      const double room = allowed * degree * degree * (u - last_u);
      last_u = u;
      const double local = allowed_.relative * sample->value + noise + 4e-15 * largest;
      if (std::abs(miss - std::exchange(last_miss, miss)) > 4 * (local + room)) return false;
    }
    return true;
  }

 private:
  const std::function<double(double)>& f_;
  const std::vector<Sample>& samples_;
  Roughness allowed_;
};

// Halves panels until they are smooth, and joins each to the one before it where the union is
// smooth too. So the many halvings that close in on a kink leave one edge.
void scan_between(Interval range, const Smoothness& smooth, Scan& result, std::size_t& panels) {
  const std::size_t fixed = result.edges.size();
  std::vector<double> ends{range.b};
  while (!ends.empty()) {
    const Interval panel{result.edges.back(), ends.back()};
    const bool is_smooth = smooth(panel);
    if (!is_smooth && panel.width() > narrowest) {
      ends.push_back(panel.at(0));
      continue;
    }
    if (++panels > most_panels) {
      result.noisy_at = panel.a;
      return;
    }
    if (!is_smooth) result.jumps.push_back(panel.a);
    const std::size_t count = result.edges.size();
    if (count > fixed && smooth({result.edges[count - 2], panel.b})) result.edges.pop_back();
    result.edges.push_back(panel.b);
    ends.pop_back();
  }
}

}  // namespace

std::vector<double> scan_points(double lowest, std::vector<double> hints) {
  constexpr int even = 8192;
  std::vector<double> points = std::move(hints);
  std::erase_if(points, [lowest](double t) { return t <= lowest || t >= 0.5; });
  for (int k = 1; k <= even; ++k) points.push_back(0.5 * k / even);
  for (double t = 0.01; t > lowest; t *= t > 1e-10 ? 0.99 : 0.1) points.push_back(t);
  points.push_back(lowest);
  std::sort(points.begin(), points.end());
  return points;
}

Scan scan(const std::function<double(double t)>& f, const std::vector<Sample>& samples,
          std::vector<double> knots, Roughness allowed) {
  const Smoothness smooth(f, samples, allowed);
  Scan result;
  result.edges.push_back(samples.front().t);
  const double end = samples.back().t;
  std::erase_if(knots, [end](double t) { return t * (1 + closest_knots) >= end; });
  knots.push_back(end);
  std::sort(knots.begin(), knots.end());
  std::size_t panels = 0;
  for (const double knot : knots) {
    if (knot > result.edges.back() * (1 + closest_knots) && result.noisy_at == 0) {
      scan_between({result.edges.back(), knot}, smooth, result, panels);
    }
  }
  // A kink can fail the smoothness test too. Unlike a jump, the change of f across a kink shrinks
  // with the distance.
  const auto change = [&](double t, double distance) {
    return std::max(std::abs(f(t * (1 + distance)) - f(t)), std::abs(f(t * (1 - distance)) - f(t)));
  };
  std::erase_if(result.jumps,
                [&](double t) { return change(t, 2 * narrowest) <= change(t, 1e-11) / 10; });
  return result;
}

}  // namespace beamgrid
