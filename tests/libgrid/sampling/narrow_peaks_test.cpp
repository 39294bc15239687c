// The adapted mapping on spectra whose peaks are far narrower than the steps of its first table.
#include <doctest/doctest.h>
#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <string>

#include "formats/card/card.hpp"
#include "oracle.hpp"
#include "tools/jobs/build/builder.hpp"

namespace beamgrid {
namespace {

struct Line {
  double share;
  double centre;
  double width;
};

// ∫ y^order b(y) dy for Gaussian lines, with an order of 0, 1 or 2.
double moment_of(const std::vector<Line>& lines, int order) {
  double sum = 0;
  double shares = 0;
  for (const auto& [share, centre, width] : lines) {
    sum += share * (std::pow(centre, order) + (order == 2 ? width * width : 0));
    shares += share;
  }
  return sum / shares;
}

// A profile of unit integral. A faint continuum gives it a limit at y = 1.
std::string profile_of(const std::vector<Line>& lines, const std::string& particle) {
  double shares = 0;
  for (const Line& line : lines) shares += line.share;
  std::string f = "1e-7";
  for (const auto& [share, centre, width] : lines) {
    f += fmt::format(" + {} * exp(-((y - {}) / {})^2 / 2)",
                     share / shares / (width * std::sqrt(2 * M_PI)), centre, width);
  }
  return fmt::format("{{ kappa = 0, f = '{}', particle = '{}' }}", f, particle);
}

// The means of weight × τ^order must be these moments, and no weight may be far above the mean.
void check_moments(const Mapping& mapping, const std::array<double, 3>& moments, double tolerance) {
  constexpr int points = 40'000;
  Uniform uniform(5);
  std::array<double, 3> mean{};
  std::array<double, 3> square{};
  double largest = 0;
  for (int k = 0; k < points; ++k) {
    const MappedPoint point = mapping.adapted(uniform.take<3>(), 1e-6);
    largest = std::max(largest, point.weight);
    for (int order = 0; order < 3; ++order) {
      const double term = point.weight * std::pow(point.x.plus.x() * point.x.minus.x(), order);
      mean[order] += term / points;
      square[order] += term * term / points;
    }
  }
  for (int order = 0; order < 3; ++order) {
    const double error = std::sqrt((square[order] - mean[order] * mean[order]) / points);
    CHECK(std::abs(mean[order] - moments[order]) < 4 * error + tolerance * moments[order]);
    CHECK(error < 0.015 * moments[order]);
  }
  CHECK(largest < 20 * mean[0]);
}

TEST_CASE("adapted: a folded spread with two narrow peaks keeps its whole weight") {
  const Grid grid = build_grid(parse_card(R"(
name = "doublet"
beams.energy = 120
beams.spread = { factor = [0.9945, 0.995, 0.9955, 1.0045, 1.005, 1.0055], density = [0, 1, 0, 0, 1, 0] }
beams.fold_spread = true
isr.model = "none"
)",
                                          "doublet"),
                               1);
  const double x = 120 / grid.metadata().energy.plus;
  const double x2 = x * x * (1 + 0.005 * 0.005 + 0.0005 * 0.0005 / 6);
  check_moments(Mapping(grid, Scale::from_mu(240)), {1, x * x, x2 * x2}, 1e-6);
}

TEST_CASE("adapted: random cards with narrow and multiple peaks have the right moments") {
  const Scale scale = Scale::from_mu(240);
  const Grid& isr_alone = test::grid_named("isronlyll");
  Uniform uniform(28);
  for (int k = 0; k < 9; ++k) {
    const bool with_isr = k % 3 == 2;
    const std::string particle = k % 3 == 1 ? "photon" : "lepton";
    PerBeam<std::vector<Line>> lines;
    for (const Beam beam : both_beams) {
      for (int count = 1 + static_cast<int>(3 * uniform()); count > 0; --count) {
        const double loss = 0.6 * std::pow(0.02, uniform());
        lines[beam].push_back(
            {std::pow(0.03, uniform()), 1 - loss, loss * 0.05 * std::pow(0.05, uniform())});
      }
    }
    const std::string card = fmt::format(
        "name = 'lines'\nbeams.energy = 120\nisr.model = '{}'\nnodes = {{ tolerance = 1e-4, mu = "
        "[200, 300] }}\n"
        "[[component]]\nplus = {}\nminus = {}\n",
        with_isr ? "ll" : "none", profile_of(lines.plus, particle),
        profile_of(lines.minus, particle));
    INFO(card);
    std::array<double, 3> moments{};
    for (int order = 0; order < 3; ++order) {
      const double isr =
          with_isr ? test::moments(isr_alone, Beam::minus, pdg::electron, scale, order, 13.8)[0]
                   : 1;
      moments[order] = moment_of(lines.plus, order) * moment_of(lines.minus, order) * isr * isr;
    }
    const int parton = particle == "photon" ? pdg::photon : own_lepton;
    check_moments(Mapping(build_grid(parse_card(card, "lines"), 1), scale, {parton, parton}),
                  moments, 3e-4);
  }
}

}  // namespace
}  // namespace beamgrid
