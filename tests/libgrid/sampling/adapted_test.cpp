#include <doctest/doctest.h>

#include <algorithm>
#include <cmath>
#include <random>

#include "beamgrid/sampling.hpp"

namespace beamgrid {
namespace {

struct Tally {
  double mean = 0;
  double error = 0;
  double largest = 0;
};

template <class Draw>
Tally tally(int count, const Draw& draw) {
  std::mt19937_64 engine(3);
  std::uniform_real_distribution<double> uniform;
  Tally found;
  for (int k = 0; k < count; ++k) {
    const double value = draw(std::array{uniform(engine), uniform(engine), uniform(engine)});
    found = {found.mean + value / count, found.error + value * value / count,
             std::max(found.largest, std::abs(value))};
  }
  found.error = std::sqrt((found.error - found.mean * found.mean) / count);
  return found;
}

TEST_CASE("adapted: it integrates what endpoint does, with nearly equal weights") {
  for (const char* name : {"isronlyll", "fcce240nll", "clic-3000-2010"}) {
    const Mapping mapping(Grid::open(name), Scale::from_mu(200));
    for (const double tau0 : {1e-3, 0.9, 1 - 1e-9}) {
      const auto shape = [](const MappedPoint& p) {
        return p.weight * (1 + p.x.plus.x() + 1 / (1 - p.log_omx.minus));
      };
      const Tally old = tally(100'000, [&](auto r) { return shape(mapping.endpoint(r, tau0)); });
      const Tally now = tally(30'000, [&](auto r) { return shape(mapping.adapted(r, tau0)); });
      CHECK(std::abs(now.mean - old.mean) < 4 * std::hypot(now.error, old.error));
      const Tally weights = tally(30'000, [&](auto r) { return mapping.adapted(r, tau0).weight; });
      CHECK(weights.mean > 0.3 * weights.largest);
    }
  }
}

TEST_CASE("adapted: tau rises with the first number, and the rapidity with the second") {
  const Mapping mapping(Grid::open("ilc-500-2013"), Scale::from_mu(500));
  double tau = 0;
  double rapidity = -HUGE_VAL;
  for (int k = 0; k <= 100; ++k) {
    const MappedPoint a = mapping.adapted({k / 100.0, 0.3, 0.5}, 0.01);
    CHECK(a.x.plus.x() * a.x.minus.x() >= std::max(tau, 0.01) * (1 - 1e-14));
    tau = a.x.plus.x() * a.x.minus.x();
    const MappedPoint b = mapping.adapted({0.1, k / 100.0, 0.5}, 0.01);
    CHECK(std::log(b.x.plus.x() / b.x.minus.x()) >= rapidity - 1e-14);
    rapidity = std::log(b.x.plus.x() / b.x.minus.x());
    CHECK(std::isfinite(a.weight + b.weight));
  }
  CHECK(mapping.adapted({0.5, 0.5, 0.5}, 1).weight == 0);
  CHECK_THROWS_AS(mapping.adapted({0.5, 0.5, 0.5}, 1e-9), RangeError);
}

TEST_CASE("adapted: a favoured resonance keeps the integral, and shrinks its error") {
  const Resonance z{91.1876, 2.4952, 240};
  const Mapping plain(Grid::open("fcce240ll"), Scale::from_mu(240));
  const Mapping favoured = plain.favouring({0.01, z, true});
  const auto sigma = [&](const MappedPoint& p) {
    const double s = p.x.plus.x() * p.x.minus.x() * z.sqrt_s * z.sqrt_s;
    return p.weight * s / (std::pow(s - z.mass * z.mass, 2) + std::pow(z.mass * z.width, 2));
  };
  const Tally before = tally(400'000, [&](auto r) { return sigma(plain.adapted(r, 0.01)); });
  const Tally after = tally(40'000, [&](auto r) { return sigma(favoured.adapted(r, 0.01)); });
  CHECK(std::abs(after.mean - before.mean) < 4 * before.error);
  CHECK(after.error < before.error / 2);
  CHECK_THROWS_AS(plain.favouring({0.01, {91, 0, 240}, false}), ArgumentError);
}

}  // namespace
}  // namespace beamgrid
