#include <doctest/doctest.h>

#include <cmath>

#include "tools/physics/numerics/chebyshev.hpp"
#include "tools/physics/numerics/gauss_kronrod.hpp"

namespace beamgrid {
namespace {

TEST_CASE("numerics: a quadrature says when it gives up") {
  const std::array edges{0.0, 1.0};
  std::array<double, 1> integral{};
  const auto integrate = [&](double k) {
    const auto wave = [k](double t, std::span<double> value) { value[0] = 1 + std::cos(k * t); };
    return gauss_kronrod(wave, edges, 1e-12, integral);
  };
  CHECK(integrate(100) == 0);
  CHECK(std::abs(integral[0] - 1 - std::sin(100) / 100) < 1e-12);

  const double shortfall = integrate(1e6);
  const double miss = std::abs(integral[0] - 1 - std::sin(1e6) / 1e6);
  CHECK(miss > 1e-6);
  CHECK(shortfall > miss);
}

TEST_CASE("numerics: a Chebyshev series follows a smooth function") {
  using Fit = Chebyshev<15>;
  const Fit::Series values = Fit::each([](std::size_t k) { return std::exp(Fit::nodes()[k]); });
  for (const double u : {-1.0, -0.37, 0.0, 0.9}) {
    CHECK(std::abs(Fit::dot(Fit::through(values), Fit::polynomials(u)) - std::exp(u)) < 1e-14);
    CHECK(std::abs(Fit::dot(values, Fit::weights(u)) - std::exp(u)) < 1e-14);
  }
}

}  // namespace
}  // namespace beamgrid
