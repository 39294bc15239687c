#include "tools/jobs/validate/direct.hpp"
#include "tools/jobs/validate/subject.hpp"
#include "tools/physics/numerics/gauss_kronrod.hpp"

namespace beamgrid {
namespace {

struct Moments {
  /// The integrals of φ, xφ, |φ| and x|φ|.
  std::array<double, 4> sums{};
  /// What the sums may miss because φ̄ is held constant below 1-x = 1e-300.
  double allowance = 0;
  /// The error of an integral that has not converged. It is added to the table's error.
  double shortfall = 0;
};

Moments moments_of(const std::function<Value(Fraction)>& table, const TableSet& set) {
  Moments moments;
  for (const Half half : both_halves) {
    const std::vector<double>& edges = half == Half::low ? set.x_edges : set.omx_edges;
    std::vector<double> logs;
    logs.reserve(edges.size());
    for (const double t : edges) logs.push_back(std::log(std::max(t, smallest_omx)));
    const auto integrands = [&](double log_t, std::span<double> values) {
      const double t = std::clamp(std::exp(log_t), edges.front(), 0.5);
      const Fraction x = fraction_at(half, t);
      const Value value = table(x);
      values[0] = value.phi_bar * std::exp(log_t - value.kappa_bar * std::log(x.omx()));
      values[1] = values[0] * x.x();
      values[2] = std::abs(values[0]);
      values[3] = std::abs(values[1]);
    };
    std::array<double, 4> sums{};
    const std::vector<double> panels = graded_edges(logs.front(), logs.back(), logs, 2, 0.5);
    moments.shortfall += gauss_kronrod(integrands, panels, 1e-14, sums);
    for (std::size_t k = 0; k < sums.size(); ++k) moments.sums[k] += sums[k];
  }

  const Value end = table(Fraction::from_omx(0));
  const double power = 1 - end.kappa_bar;
  const double measure = std::pow(smallest_omx, power) / power;
  for (std::size_t k = 0; k < moments.sums.size(); ++k) {
    moments.sums[k] += measure * (k < 2 ? end.phi_bar : std::abs(end.phi_bar));
  }
  // An NLL φ̄ keeps varying below 1-x = 1e-300, at most as ln²(1-x). That affects the integral only
  // where 1 - κ̄ is tiny.
  const double change = std::abs(end.phi_bar - table(Fraction::from_omx(1e-150)).phi_bar);
  const double depth = 1 / (power * -std::log(1e-150));
  moments.allowance = measure * change * 4 * depth * (1 + depth);
  return moments;
}

}  // namespace

std::array<double, 2> sum_rule_errors(const Collider& collider, const Subject& subject,
                                      double integration_tolerance) {
  const TableSet& set = subject.set();
  const Interval range{set.mu2_edges.front(), set.mu2_edges.back()};
  std::array mu2{range.a, range.at(0), range.b};
  const TableTraits& traits = subject.source.traits;
  for (double& scale : mu2) {
    if (scale >= traits.onset_mu2) scale = std::max(scale, traits.past_onset(range.b));
  }
  const Direct direct(subject.source, collider.isr(), mu2, integration_tolerance);
  const std::array exact{direct.moment(0, set.x_edges.front()),
                         direct.moment(1, set.x_edges.front())};

  std::array<double, 2> errors{};
  for (std::size_t scale = 0; scale < mu2.size(); ++scale) {
    const auto table = [&](Fraction x) {
      return stored_value(collider, subject, subject.uses.front(), x, Scale::from_mu2(mu2[scale]));
    };
    const Moments found = moments_of(table, set);
    for (std::size_t k = 0; k < errors.size(); ++k) {
      const double miss =
          std::abs(found.sums[k] - exact[k][scale].value) + found.shortfall - found.allowance;
      // A profile has unit integral. If the table's integral is below 1e-30, the profile lies
      // wholly below x_min, and a relative error has no meaning.
      const double error = miss / std::max(found.sums[k + 2], 1e-30);
      errors[k] = std::isnan(error) ? HUGE_VAL : std::max(errors[k], error);
    }
  }
  return errors;
}

}  // namespace beamgrid
