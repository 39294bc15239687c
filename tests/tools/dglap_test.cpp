#include <doctest/doctest.h>

#include <array>
#include <numbers>
#include <random>

#include "tests/support/support.hpp"
#include "tests/tools/isr_support.hpp"
#include "tools/physics/collider/isr/evolution.hpp"

namespace beamgrid {
namespace {

using std::numbers::pi;
using test::DensityAt;
using test::relative_difference;

constexpr double electron_mass = 0.000510998928;
constexpr double muon_mass = 0.10566;
constexpr std::array all_partons = {pdg::electron, pdg::positron, pdg::photon};

Card dglap_card(double mu_min, double mu_max) {
  return test::isr_card(IsrModel::dglap, mu_min, mu_max);
}

Fraction z_at(double u) {
  return Fraction::from_both(std::exp(-std::exp(u)), -std::expm1(-std::exp(u)));
}

/// The exact LL moments of the lepton, the antilepton and the photon at fixed α and whole N: a
/// product of matrix exponentials, as Taylor series, with each fermion on its own.
std::array<double, 3> exact_ll_moments(int whole_N, double alpha, double mu) {
  struct Fermion {
    double mass, e2, colours;
  };
  constexpr std::array<Fermion, 8> fermions = {{{electron_mass, 1, 1},
                                                {0.00216, 4. / 9, 3},
                                                {0.00467, 1. / 9, 3},
                                                {0.093, 1. / 9, 3},
                                                {muon_mass, 1, 1},
                                                {1.27, 4. / 9, 3},
                                                {1.77686, 1, 1},
                                                {4.18, 1. / 9, 3}}};
  const double N = whole_N;
  double S1 = 0;
  for (int k = 1; k <= whole_N; ++k) S1 += 1.0 / k;
  const double p_ff = 3 - 4 * S1 + 2 / (N * (N + 1));
  const double p_fg = 2 * (N * N + N + 2) / (N * (N + 1) * (N + 2));
  const double p_gf = 2 * (N * N + N + 2) / ((N - 1) * N * (N + 1));

  constexpr std::size_t photon = fermions.size();
  std::array<double, photon + 1> f = {1};
  for (std::size_t last = 0; last < fermions.size() && fermions[last].mass < mu; ++last) {
    const double top = last + 1 < fermions.size() ? std::min(mu, fermions[last + 1].mass) : mu;
    const double step = alpha / (2 * pi) * std::log(top / fermions[last].mass);
    auto term = f;
    for (int power = 1; power < 25; ++power) {
      decltype(term) next{};
      for (std::size_t i = 0; i <= last; ++i) {
        const auto [mass, e2, colours] = fermions[i];
        next[i] = e2 * (p_ff * term[i] + 2 * colours * p_fg * term[photon]);
        next[photon] += e2 * (p_gf * term[i] - 4 * colours / 3 * term[photon]);
      }
      for (std::size_t i = 0; i < f.size(); ++i) f[i] += term[i] = next[i] * step / power;
    }
  }
  const double minus = std::exp(alpha / (2 * pi) * std::log(mu / electron_mass) * p_ff);
  return {(f[0] + minus) / 2, (f[0] - minus) / 2, f[photon]};
}

TEST_CASE("dglap: LL at fixed alpha has the exact moments") {
  Card card = dglap_card(3, 1e4);
  card.nodes.x_min = 1e-14;
  card.isr.dglap_order = DglapOrder::ll;
  card.isr.renormalisation = Renormalisation::gmu;
  const auto isr = make_isr(card, 2);
  double worst = 0;
  for (const double mu : {3.0, 91.0, 1e4}) {
    for (const int N : {2, 3, 10}) {
      const auto exact = exact_ll_moments(N, 1 / 132.18289853516, mu);
      for (std::size_t i = 0; i < exact.size(); ++i) {
        const double moment = DensityAt(*isr, all_partons[i], mu).moment(N, card.nodes.x_min);
        worst = std::max(worst, relative_difference(moment, exact[i]));
      }
    }
  }
  MESSAGE("LL against the exact moments: ", worst);
  CHECK(worst < 1e-10);
}

TEST_CASE("dglap: the O(alpha) term of NLL is its closed form") {
  constexpr double alpha = 1e-13;
  constexpr double mu = 30;
  const double L = 2 * std::log(mu / electron_mass);
  double worst = 0;
  for (const Factorisation factorisation : {Factorisation::msbar, Factorisation::delta}) {
    Card card = dglap_card(10, 50);
    card.isr.alpha = alpha;
    card.isr.factorisation = factorisation;
    const auto isr = make_isr(card, 2);
    const double msbar = factorisation == Factorisation::msbar ? 1 : 0;
    for (const Fraction z : {Fraction::from_x(1e-2), Fraction::from_x(0.3), Fraction::from_x(0.9),
                             Fraction::from_omx(1e-5), Fraction::from_omx(1e-50)}) {
      const double lepton =
          (1 + z.x() * z.x()) / z.omx() * (L - msbar * (2 * std::log(z.omx()) + 1));
      const double photon =
          (1 + z.omx() * z.omx()) / z.x() * (L - msbar * (2 * std::log(z.x()) + 1));
      for (const auto& [parton, term] : {std::pair(pdg::electron, lepton), {pdg::photon, photon}}) {
        const double gamma = DensityAt(*isr, parton, mu).gamma(z);
        worst = std::max(worst, relative_difference(gamma, alpha / (2 * pi) * term));
      }
    }
  }
  MESSAGE("NLL against its O(alpha) term: ", worst);
  CHECK(worst < 1e-8);
}

/// Lepton number from the densities, and momentum with the fermions that they leave out.
void check_sum_rules(Card card, std::initializer_list<double> scales, double tolerance) {
  card.nodes.x_min = 1e-14;
  const auto isr = make_isr(card, 2);
  const dglap::Coupling coupling(dglap::Theory(card), std::log(card.nodes.mu2_max));
  const std::array second = {dglap::splittings_at(2)};
  for (const double mu : scales) {
    const DensityAt lepton(*isr, card.lepton, mu);
    const DensityAt antilepton(*isr, -card.lepton, mu);
    CHECK(std::abs(lepton.moment(1, 1e-14) - antilepton.moment(1, 1e-14) - 1) < tolerance);

    const dglap::Moments others = evolve(coupling, second, std::array{2 * std::log(mu)})[0][0];
    double momentum = (others.leptons + others.ups + others.downs).real();
    for (const int parton : {card.lepton, -card.lepton, pdg::photon})
      momentum += DensityAt(*isr, parton, mu).moment(2, 1e-14);
    CHECK(std::abs(momentum - 1) < tolerance);
  }
}

TEST_CASE("dglap: an electron conserves lepton number and momentum") {
  check_sum_rules(dglap_card(5, 1e4), {5, 1e4}, 1e-11);
}

TEST_CASE("dglap: a muon conserves them too, from near its mass") {
  Card card = dglap_card(0.11, 2);
  card.lepton = pdg::muon;
  card.isr.factorisation = Factorisation::msbar;
  card.isr.renormalisation = Renormalisation::alpha_mz;
  // In this scheme, terms of size α/(πξ²) cancel in the integral: about 1000 at 0.15 GeV.
  check_sum_rules(card, {0.15, 2}, 1e-8);
}

TEST_CASE("dglap: the polynomials follow the solution, whatever the number of threads") {
  const Card card = dglap_card(1, 5);
  const auto isr = make_isr(card, 1);
  const auto threaded = make_isr(card, 3);
  const dglap::Coupling coupling(dglap::Theory(card), std::log(card.nodes.mu2_max));
  std::mt19937 random(1);
  std::uniform_real_distribution<double> uniform;
  std::vector<double> t;
  std::vector<double> mu2;
  for (int i = 0; i < 11; ++i) {
    t.push_back((i + uniform(random)) / 11 * std::log(25.0));
    mu2.push_back(std::exp(t.back()));
  }
  for (const double u : {2.6, 1.3, 0.1, -0.7, -3.3, -11.0, -47.0, -49.0, -200.0, -680.0}) {
    const auto solved = dglap::solve_at(coupling, u, t);
    const Fraction z = z_at(u);
    for (const int parton : all_partons) {
      const auto index = std::ranges::find(all_partons, parton) - all_partons.begin();
      std::vector<double> values(t.size());
      std::vector<double> again(t.size());
      isr->at({parton}, mu2)->gamma_hat(z, std::log(z.omx()), values);
      threaded->at({parton}, mu2)->gamma_hat(z, std::log(z.omx()), again);
      CHECK(values == again);
      for (std::size_t s = 0; s < t.size(); ++s) {
        const std::array expected = {solved[s].lepton, solved[s].antilepton * z.omx(),
                                     solved[s].photon};
        CHECK(relative_difference(z.x() * values[s], expected.at(index)) < 1e-10);
      }
    }
  }
}

TEST_CASE("dglap: there is no seam where the moments become pure powers, or at a threshold") {
  Card card = dglap_card(1, 100);
  card.isr.factorisation = Factorisation::msbar;
  const dglap::Coupling coupling(dglap::Theory(card), std::log(card.nodes.mu2_max));
  const auto check_same = [](const dglap::Reduced& a, const dglap::Reduced& b) {
    CHECK(relative_difference(a.lepton, b.lepton) < 1e-10);
    CHECK(relative_difference(a.antilepton, b.antilepton) < 1e-10);
    CHECK(relative_difference(a.photon, b.photon) < 1e-10);
  };
  const std::array t = {2 * std::log(4.18) - 1e-12, 2 * std::log(4.18) + 1e-12};
  const auto above = dglap::solve_at(coupling, -48 + 1e-11, t);
  check_same(above[0], dglap::solve_at(coupling, -48 - 1e-11, t)[0]);
  check_same(above[0], above[1]);
}

TEST_CASE(
    "dglap: the coupling is the card's at the Z, and the thresholds lie above the beam's mass") {
  Card card = dglap_card(1, 100);
  card.lepton = pdg::muon;
  card.isr.alpha = 0.008;
  const dglap::Coupling muon(dglap::Theory(card), 10);
  CHECK(relative_difference(muon.at(2 * std::log(dglap::z_mass)).a, 0.008 / (4 * pi)) < 1e-14);
  CHECK(muon.thresholds() ==
        std::vector{1.27 * 1.27, 1.77686 * 1.77686, 4.18 * 4.18, 80.379 * 80.379});
  CHECK(muon.content(0).C2 == doctest::Approx(2 + 4.0 / 3 + 2.0 / 3));

  card.isr.mass = 200;
  const dglap::Coupling heavy(dglap::Theory(card), 20);
  CHECK(heavy.thresholds().empty());
  CHECK(heavy.a_at_mass() > 0.008 / (4 * pi) * 0.99);
  CHECK(heavy.at(2 * std::log(200.0)).xi() == 0);
}

TEST_CASE("dglap: the alpha of an LL card is used, with a warning where it is not the scheme's") {
  Card card = dglap_card(6e-4, 1e-3);
  card.isr.alpha = 0.007562397;
  const auto isr = make_isr(card, 2);
  CHECK(isr->description().find("alpha(mZ) = 1/132.233") != std::string::npos);
  REQUIRE(isr->warnings().size() == 1);
  CHECK(isr->warnings()[0].starts_with("alpha = 1/132.233 in [isr] replaces 1/127.955"));
  card.isr.renormalisation = Renormalisation::gmu;
  CHECK(make_isr(card, 2)->warnings().empty());
}

TEST_CASE("dglap: a card that the evolution can't serve is refused") {
  Card card = dglap_card(0.1, 10);
  card.lepton = pdg::muon;
  CHECK_REFUSED(make_isr(card, 1), "test.toml: there is no density at mu = 0.1 GeV");
  CHECK_REFUSED(make_isr(card, 1), "must start above 0.10566 GeV");
  card = dglap_card(1, 1e8);
  card.isr.alpha = 0.3;
  CHECK_REFUSED(make_isr(card, 1), "0 < alpha <= 0.05");
  card.isr.alpha = 0.05;
  CHECK_REFUSED(make_isr(card, 1), "at mu = 1e+08 GeV, outside the limits");
}

}  // namespace
}  // namespace beamgrid
