#include "tools/convolution/scan.hpp"

#include <utility>

#include "tools/support/lobatto.hpp"

namespace beamgrid {
namespace {

constexpr std::size_t degree = 16;
// The scan only tells quadratures where to look: they refine further on their own.
constexpr double tolerance = 1e-9;
constexpr double narrowest = 4e-15;
constexpr std::size_t most_panels = 5000;

class Smoothness {
 public:
  Smoothness(const std::function<double(double)>& f, const std::vector<Sample>& samples,
             double negligible)
      : f_(f), samples_(samples), negligible_(negligible) {}

  // Whether one polynomial converges on the panel, and meets every sample in it.
  bool operator()(Interval panel) const {
    Matrix values(degree + 1, 1);
    double largest = 0;
    for (std::size_t k = 0; k <= degree; ++k) {
      values(k, 0) = f_(panel.at(nodes_[k]));
      largest = std::max(largest, values(k, 0));
    }
    const Matrix c = transform_ * values;
    // In a narrow panel, the rounding of t shows.
    const double rounding = 2e-16 * std::abs(c(1, 0)) / std::max(panel.width(), 1e-11);
    const double allowed = tolerance * largest + rounding + negligible_;
    if (std::abs(c(degree, 0)) + std::abs(c(degree - 1, 0)) > allowed) return false;

    const auto below = [](const Sample& sample, double t) { return sample.t < t; };
    for (auto sample = std::lower_bound(samples_.begin(), samples_.end(), panel.a, below);
         sample != samples_.end() && sample->t < panel.b; ++sample) {
      const double u = panel.coordinate(sample->t);
      double next = 0;
      double after_next = 0;
      for (std::size_t k = degree; k > 0; --k) {
        after_next = std::exchange(next, c(k, 0) + 2 * u * next - after_next);
      }
      if (std::abs(c(0, 0) + u * next - after_next - sample->value) > 4 * allowed) return false;
    }
    return true;
  }

 private:
  const std::function<double(double)>& f_;
  const std::vector<Sample>& samples_;
  double negligible_;
  std::vector<double> nodes_ = lobatto_nodes(degree);
  Matrix transform_ = chebyshev_transform(degree);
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
          std::vector<double> knots, double negligible) {
  const Smoothness smooth(f, samples, negligible);
  Scan result;
  result.edges.push_back(samples.front().t);
  knots.push_back(samples.back().t);
  std::sort(knots.begin(), knots.end());
  std::size_t panels = 0;
  for (const double knot : knots) {
    if (knot > result.edges.back() && result.noisy_at == 0) {
      scan_between({result.edges.back(), knot}, smooth, result, panels);
    }
  }
  return result;
}

}  // namespace beamgrid
