// The limits in which the Standard Model's densities are known from elsewhere.
#include <doctest/doctest.h>

#include <numbers>

#include "tests/tools/isr_support.hpp"
#include "tools/physics/collider/isr/sm/couplings.hpp"

namespace beamgrid::test {
namespace {

TEST_CASE("sm: without W, Z, h, t and the gluon, f and the helicity densities are those of QED") {
  constexpr double mu = 10;
  Card card = isr_card(IsrModel::dglap, 9, mu);
  card.nodes.x_min = 1e-3;
  card.isr.dglap_order = DglapOrder::ll;
  card.isr.renormalisation = Renormalisation::alpha_mz;
  card.isr.helicity = true;
  const auto qed = make_isr(card, 1);

  card.isr.model = IsrModel::sm;
  card.polarisation = {-1, 1};
  sm::Parameters parameters(card);
  parameters.weak = parameters.running = false;
  parameters.qcd_scale = HUGE_VAL;
  parameters.up = 0.00216;
  parameters.down = 0.00467;
  parameters.strange = 0.093;
  const auto model = sm::make_model(card, parameters, 1);

  for (const int parton : {11, -11, 22}) {
    for (const double x : {1e-3, 0.1, 0.5, 0.9, 1 - 1e-6}) {
      // Near x = 1 the positron is below 1e-10, where the solution has only an absolute accuracy.
      if (parton == -11 && x > 0.9) continue;
      CAPTURE(parton);
      CAPTURE(x);
      const Fraction z = Fraction::from_x(x);
      const double f = DensityAt(*qed, parton, mu).gamma(z);
      const double difference = DensityAt(*qed, parton, mu, Kind::isr_helicity).gamma(z);
      const double right = DensityAt(*model, state(parton, 1), mu).gamma(z);
      const double left = DensityAt(*model, state(parton, -1), mu).gamma(z);
      CHECK(std::abs(right + left - f) < 1e-6 * f);
      CHECK(std::abs(right - left - difference) < 1e-6 * f);
    }
  }
}

TEST_CASE("sm: at first order, a left lepton holds the effective W") {
  Card card = isr_card(IsrModel::sm, 100, 300);
  card.lepton = pdg::muon;
  card.nodes.x_min = 0.01;
  card.polarisation = {1, -1};
  // The couplings are so small that the second order is negligible, and the W keeps its mass.
  card.isr.alpha = 1e-8;
  const double alpha_2 = *card.isr.alpha / 0.23122;
  constexpr double w_mass = 80;
  sm::Parameters parameters(card);
  parameters.running = false;
  parameters.qcd_scale = HUGE_VAL;
  parameters.vev = 2 * w_mass / std::sqrt(4 * std::numbers::pi * alpha_2);
  const auto model = sm::make_model(card, parameters, 1);

  for (const double Q : {100.0, 300.0}) {
    for (const double x : {0.01, 0.3, 0.9}) {
      const auto xf = [&](int helicity) {
        return x * DensityAt(*model, state(-24, helicity), Q).gamma(Fraction::from_x(x));
      };
      // What the W has gathered below the muon's mass is of the order (m/m_W)², and is left out.
      const double d = (1 - x) * w_mass * w_mass;
      const double open = Q * Q / (Q * Q + d);
      const double unit = alpha_2 / (4 * std::numbers::pi);
      CHECK(relative_difference(xf(-1), unit * (std::log1p(Q * Q / d) - open)) < 3e-5);
      CHECK(relative_difference(xf(0), 2 * unit * (1 - x) * open) < 3e-5);
    }
  }
}

}  // namespace
}  // namespace beamgrid::test
