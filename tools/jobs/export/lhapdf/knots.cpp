#include "tools/jobs/export/lhapdf/knots.hpp"

#include <algorithm>
#include <cmath>

namespace beamgrid {
namespace {

constexpr double widest_step = 1;
constexpr double narrowest_step = 1e-3;
/// By how much one step may exceed the next.
constexpr double growth = 0.15;

/// For each interval, the step at which an error of third order would be `aim`.
std::vector<double> wanted_steps(const std::vector<double>& knots,
                                 const std::vector<double>& errors, double aim) {
  std::vector<double> steps(errors.size());
  for (std::size_t k = 0; k < steps.size(); ++k) {
    const double change = std::clamp(std::cbrt(aim / (errors[k] + 1e-300)), 0.3, 1.2);
    steps[k] = std::clamp((knots[k + 1] - knots[k]) * change, narrowest_step, widest_step);
  }
  for (std::size_t k = 1; k < steps.size(); ++k) {
    steps[k] = std::min(steps[k], steps[k - 1] + growth * (knots[k + 1] - knots[k - 1]) / 2);
  }
  for (std::size_t k = steps.size() - 1; k > 0; --k) {
    steps[k - 1] = std::min(steps[k - 1], steps[k] + growth * (knots[k + 1] - knots[k - 1]) / 2);
  }
  return steps;
}

/// New knots, about steps[k] apart in the interval k of the old.
std::vector<double> spread(const std::vector<double>& old, const std::vector<double>& steps,
                           std::size_t most) {
  std::vector<double> passed{0};
  for (std::size_t k = 0; k < steps.size(); ++k) {
    passed.push_back(passed.back() + (old[k + 1] - old[k]) / steps[k]);
  }
  const double intervals = std::clamp(std::ceil(passed.back()), 3.0, static_cast<double>(most - 1));
  std::vector<double> knots;
  for (std::size_t k = 0; static_cast<double>(knots.size()) < intervals;) {
    const double next = passed.back() * static_cast<double>(knots.size()) / intervals;
    while (passed[k + 1] < next) ++k;
    knots.push_back(old[k] + (next - passed[k]) * steps[k]);
  }
  knots.push_back(old.back());
  return knots;
}

}  // namespace

double interpolate_cubic(const std::vector<double>& knots,
                         const std::function<double(std::size_t)>& value, std::size_t k,
                         double at) {
  const double h = knots[k + 1] - knots[k];
  const double a = value(k);
  const double b = value(k + 1);
  const double before = k == 0 ? b - a : (a - value(k - 1)) * h / (knots[k] - knots[k - 1]);
  const double after =
      k + 2 == knots.size() ? b - a : (value(k + 2) - b) * h / (knots[k + 2] - knots[k + 1]);
  const double t = (at - knots[k]) / h;
  return std::lerp(a, b, t) + t * (1 - t) * ((1 - t) * (before - b + a) - t * (after - b + a)) / 2;
}

std::vector<double> place_knots(double low, double high, std::size_t most, double tolerance,
                                const IntervalErrors& errors) {
  std::vector<double> knots = spread({low, high}, {0.25}, most);
  std::vector<double> best = knots;
  double best_error = HUGE_VAL;
  for (int round = 0; round < 14 && !(best_error <= tolerance && round > 3); ++round) {
    const std::vector<double> error = errors(knots);
    const double worst = std::max(*std::max_element(error.begin(), error.end()), tolerance);
    if (worst <= best_error) {
      best = knots;
      best_error = worst;
    }
    knots = spread(knots, wanted_steps(knots, error, tolerance * 0.6 * std::pow(0.9, round)), most);
  }
  return best;
}

}  // namespace beamgrid
