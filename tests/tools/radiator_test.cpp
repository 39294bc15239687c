#include <doctest/doctest.h>

#include "tests/tools/isr_support.hpp"
#include "tools/physics/collider/isr/mellin.hpp"

namespace beamgrid::test {
namespace {

// E(N) at the Z mass, from the moment of the tabulated density.
double radiator_exponent(int lepton, Pairs pairs, int N) {
  Card card = isr_card(IsrModel::radiator, 80, 100);
  card.lepton = lepton;
  card.isr.pairs = pairs;
  card.nodes.x_min = 1e-10;
  const auto isr = make_isr(card, 1);
  return 2 * std::log(DensityAt(*isr, lepton, 91.1876).moment(N, 1e-10));
}

TEST_CASE("radiator: the inverted density has the moments of its formula") {
  // The values are those of a separate program.
  CHECK(std::abs(radiator_exponent(11, Pairs::none, 2) + 0.063066229) < 2e-9);
  CHECK(std::abs(radiator_exponent(11, Pairs::none, 50) + 0.397099366) < 2e-9);
  CHECK(std::abs(radiator_exponent(11, Pairs::all, 2) + 0.063567398) < 2e-9);
  CHECK(std::abs(radiator_exponent(11, Pairs::all, 50) + 0.399990489) < 2e-9);
  CHECK(std::abs(radiator_exponent(13, Pairs::all, 2) + 0.030514835) < 2e-9);
  CHECK(std::abs(radiator_exponent(13, Pairs::all, 50) + 0.214093643) < 2e-9);
}

TEST_CASE("radiator: the quick digamma is that of polygamma all along the contour") {
  for (const double tau : {20.0, 1.0, 0.1, 1e-3, 1e-20}) {
    for (const Complex w : talbot_contour().w)
      CHECK(std::abs(digamma(w / tau) - polygamma(w / tau).psi) < 1e-12);
  }
}

}  // namespace
}  // namespace beamgrid::test
