#include <doctest/doctest.h>

#include <cmath>
#include <numbers>

#include "tools/physics/collider/isr/splittings.hpp"

namespace beamgrid::dglap {
namespace {

using std::numbers::pi;

TEST_CASE("splittings: polygamma has its known values, and obeys the reflection formula") {
  const Polygamma at_one = polygamma(1);
  CHECK(std::abs(at_one.psi + std::numbers::egamma) < 2e-15);
  CHECK(std::abs(at_one.psi1 - zeta2) < 2e-15);
  CHECK(std::abs(at_one.psi2 + 2 * zeta3) < 2e-15);
  for (const Complex z : {Complex(0.3, 0.2), Complex(-7.4, 0.5), Complex(-90, 55)}) {
    const Polygamma left = polygamma(z);
    const Polygamma right = polygamma(1.0 - z);
    const Complex cot = 1.0 / std::tan(pi * z);
    CHECK(std::abs(right.psi - left.psi - pi * cot) < 1e-13);
    CHECK(std::abs(right.psi1 + left.psi1 - pi * pi * (1.0 + cot * cot)) < 1e-13);
    CHECK(std::abs(right.psi2 - left.psi2 - 2 * pi * pi * pi * cot * (1.0 + cot * cot)) < 1e-12);
  }
}

TEST_CASE("splittings: an alternating sum is a difference of polygammas, left of the poles too") {
  for (const Complex N : {Complex(1, 0), Complex(0.2, 3), Complex(-12.3, 7), Complex(-88, 52)}) {
    const Complex sum = alternating_sum(N, [](Complex n) { return 1.0 / (n * n); });
    const Complex expected =
        (polygamma((N + 1.0) / 2.0).psi1 - polygamma(N / 2.0 + 1.0).psi1) / 4.0;
    CHECK(std::abs(sum / expected - 1.0) < 1e-12);
  }
}

TEST_CASE("splittings: lepton number is conserved") {
  const Splittings k = splittings_at(Complex(1, 1e-30));
  for (const Complex moment : {k.p_ff, k.A_minus, k.B, k.J_l}) CHECK(std::abs(moment) < 1e-13);
}

TEST_CASE("splittings: momentum is conserved, for each power of the charges") {
  const Splittings k = splittings_at(2);
  CHECK(std::abs(k.p_ff + k.p_gf) < 1e-13);
  CHECK(std::abs(2.0 * k.p_fg - 4.0 / 3) < 1e-13);
  CHECK(std::abs(k.A_minus + k.A_difference + 4.0 * k.F) < 1e-13);
  CHECK(std::abs(k.B + 4.0 * k.D + 4.0 * k.G) < 1e-13);
  CHECK(std::abs(k.E + k.H_regular - 1.0) < 1e-13);
  CHECK(std::abs(k.J_l + k.J_g) < 1e-13);
}

TEST_CASE("splittings: A+ - A- vanishes at large N, far below the rounding error of A") {
  for (const double size : {1e3, 1e8, 1e20}) {
    const Complex N = std::polar(size, 2.5);
    CHECK(std::abs(splittings_at(N).A_difference) <
          1e-12 / std::pow(size, 3) + 100 / std::pow(size, 6));
  }
}

}  // namespace
}  // namespace beamgrid::dglap
