#include <doctest/doctest.h>

#include <cmath>
#include <vector>

#include "tools/physics/fit/likelihood.hpp"

using namespace beamgrid;
using namespace beamgrid::fit;
using doctest::Approx;

namespace {

const std::vector<double> edges{0, 0.5, 0.9, 0.97, 0.99, 0.997, 1, 1.004, top_edge};

/// Both beams radiate, with f = 1: the share of losses above ω is 1 - ω^(1/3).
Model flat_model() {
  Model model;
  model.beam.plus.profiles = model.beam.minus.profiles = {{0, 0}};
  model.components = {{0, {0, 0}}};
  return model;
}

Model rich_model() {
  const Shape shape{SplineVariable::cbrt_omy, SplineBasis({0, 0.3, 1}, 3)};
  Model model;
  model.beam.plus = {shape, {{0, 0.2, -1, -2, -4}}, {{}, {std::log(0.003)}, true}};
  model.beam.minus = {shape,
                      {{0, -0.3, 0, -3, -3}, {0, 1, 0, -1, -6}},
                      {{0.99, 0.996, 1.001, 1.008}, {0.3, -0.2}, true}};
  model.components = {{-1, {delta, delta}}, {-2, {0, delta}}, {-1.5, {delta, 0}}, {-1.2, {0, 1}}};
  return model;
}

}  // namespace

TEST_CASE("a printed energy stands for the interval that rounds to it") {
  Binner binner(Channel::ee, {250, 1000});
  binner.add(std::vector<Event>{{{250, 1000}}, {{249.999, 999.999}}, {{123.456, 1000}}});
  const Histogram all = binner.finish({{1, 6, 3, {}}, {1, 6, 3, {}}}).all;
  const std::size_t plus = bin_of(all.edges.plus, 1);
  CHECK(250 * all.edges.plus[plus] == Approx(249.9995).epsilon(1e-12));
  CHECK(250 * all.edges.plus[plus - 1] == Approx(249.9985).epsilon(1e-12));
  CHECK(all.marginal(Beam::plus)[plus - 1] == 1);
  // The last digit is worth ten times as much above 1000 as below.
  const std::size_t minus = bin_of(all.edges.minus, 1);
  CHECK(1000 * all.edges.minus[minus] == Approx(999.9995).epsilon(1e-12));
  CHECK(1000 * all.edges.minus[minus + 1] == Approx(1000.005).epsilon(1e-12));
  CHECK(all.marginal(Beam::minus)[minus] == 2);
}

TEST_CASE("a fifth of any stretch of events is held out") {
  Binner binner(Channel::ee, {1, 1});
  for (const double y : {0.9, 0.6}) binner.add(std::vector<Event>(10000, {{y, y}}));
  const Histogram held = binner.finish({}).held_out;
  for (const double y : {0.9, 0.6}) {
    CHECK(std::abs(held.marginal(Beam::plus)[bin_of(held.edges.plus, y)] - 2000) < 160);
  }
}

TEST_CASE("bins get their closed-form probabilities") {
  Model model = flat_model();
  const std::vector<double> plain = predict(model, {edges, edges}, 1, 2).marginal(Beam::plus);
  CHECK(plain[1] == Approx(std::cbrt(0.5) - std::cbrt(0.1)).epsilon(1e-12));
  CHECK(plain[5] == Approx(std::cbrt(0.003)).epsilon(1e-12));

  // With a spread, against a sum over the Gaussian instead of one over y.
  constexpr double sigma = 0.004;
  model.beam.plus.spread.theta = {std::log(sigma)};
  const std::vector<double> smeared = predict(model, {edges, edges}, 1, 8).marginal(Beam::plus);
  for (std::size_t bin = 2; bin < smeared.size(); ++bin) {
    double sum = 0;
    double norm = 0;
    for (int i = -12000; i <= 12000; ++i) {
      const double z = i / 2000.0;
      const auto above = [&](double y) {
        return std::cbrt(std::max(0.0, 1 - y / (1 + sigma * z)));
      };
      sum += std::exp(-z * z / 2) * (above(edges[bin]) - above(edges[bin + 1]));
      norm += std::exp(-z * z / 2);
    }
    CHECK(std::abs(smeared[bin] / (sum / norm) - 1) < 1e-3);
  }
}

TEST_CASE("the gradient and the curvature are those of the cost") {
  const Model model = rich_model();
  // Where the events are just what is expected, the Fisher information is the Hessian.
  Model normalised = model;
  for (ModelComponent& c : normalised.components) c.log_weight -= std::log(model.total_weight());
  const Histogram data = predict(normalised, {edges, edges}, 1e4, sub_bins);
  const Likelihood likelihood(normalised, data);
  const std::vector<double> at = normalised.parameters();
  const std::vector<double> away = model.parameters();
  const Quadratic there = likelihood.evaluate(at, true);
  const std::vector<double> gradient = likelihood.evaluate(away, true).gradient;
  constexpr double h = 1e-4;
  const auto moved = [&](std::vector<double> point, std::size_t i, double step) {
    point[i] += step;
    return likelihood.evaluate(point, true);
  };
  for (std::size_t i = 0; i < at.size(); ++i) {
    CAPTURE(i);
    CHECK(gradient[i] ==
          Approx((moved(away, i, h).cost - moved(away, i, -h).cost) / (2 * h)).epsilon(2e-3));
    const std::vector<double> up = moved(at, i, h).gradient;
    const std::vector<double> down = moved(at, i, -h).gradient;
    for (std::size_t j = 0; j < at.size(); ++j) {
      CHECK(there.curvature[i * at.size() + j] ==
            Approx((up[j] - down[j]) / (2 * h)).epsilon(5e-3));
    }
  }
}
