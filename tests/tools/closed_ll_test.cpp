#include <doctest/doctest.h>

#include <array>
#include <numbers>

#include "tests/support/support.hpp"
#include "tests/tools/isr_support.hpp"

namespace beamgrid {
namespace {

using std::numbers::pi;
using test::DensityAt;
using test::relative_difference;

constexpr double mu = 100;
constexpr double mass = 0.51099895e-3;

Card ll_card(LlScheme scheme, int order, double alpha) {
  Card card = test::isr_card(IsrModel::ll, 1, 1e4);
  card.isr.scheme = scheme;
  card.isr.ll_order = order;
  card.isr.alpha = alpha;
  return card;
}

/// Γ as it is printed, with Li₂ by its power series.
long double printed_form(long double z, long double e, long double s, long double h, int order) {
  long double li2 = 0;
  long double power = 1;
  for (int k = 1; power > 1e-21L; ++k) li2 += (power *= z) / k / k;
  const long double l = std::log(z);
  const long double L = std::log1p(-z);
  const long double h2 = (1 + 3 * z * z) / (1 - z) * l + 4 * (1 + z) * L + 5 + z;
  const long double h3 =
      (1 + z) * (6 * li2 + 12 * L * L - 3 * pi * pi) +
      (1.5L * (1 + 8 * z + 3 * z * z) * l + 6 * (z + 5) * (1 - z) * L + 12 * (1 + z * z) * l * L -
       (1 + 7 * z * z) * l * l / 2 + (39 - 24 * z - 15 * z * z) / 4) /
          (1 - z);
  return std::exp(3 * s / 4 - std::numbers::egamma * e) / std::tgamma(1 + e) * e *
             std::pow(1 - z, e - 1) -
         h * (1 + z) / 2 - (order > 1 ? h * h * h2 / 8 : 0) - (order > 2 ? h * h * h * h3 / 48 : 0);
}

TEST_CASE("closed LL: every scheme and order is its printed form") {
  const double alpha = 0.007562397;
  const double eta = alpha / pi * 2 * std::log(mu / mass);
  const double beta = eta - alpha / pi;
  struct Row {
    LlScheme scheme;
    double e, s, h;
  };
  for (const Row& row :
       {Row{LlScheme::beta, beta, beta, beta}, Row{LlScheme::eta, beta, beta, eta},
        Row{LlScheme::mixed, beta, eta, eta}, Row{LlScheme::collinear, eta, eta, eta}}) {
    for (const int order : {1, 2, 3}) {
      const DensityAt lepton(*make_isr(ll_card(row.scheme, order, alpha), 1), pdg::electron, mu);
      CHECK(relative_difference(lepton.xi(), row.e) < 1e-15);
      for (const double z : {1e-30, 1e-6, 0.1, 0.4999, 0.5, 0.9, 0.999}) {
        const auto expected = static_cast<double>(printed_form(z, row.e, row.s, row.h, order));
        CHECK(relative_difference(lepton.gamma(Fraction::from_x(z)), expected) < 1e-14);
      }
    }
  }
}

TEST_CASE("closed LL: the moments solve the evolution up to the order") {
  // The exact moments are exp(β p_ff/4), and p_ff is 0, -8/3 and -25/6 at N = 1, 2 and 3.
  constexpr std::array p_ff = {0.0, -8.0 / 3, -25.0 / 6};
  for (const int order : {1, 2, 3}) {
    const DensityAt lepton(*make_isr(ll_card(LlScheme::beta, order, 1e-3), 1), pdg::electron, mu);
    for (const int N : {1, 2, 3}) {
      const double exact = std::exp(lepton.xi() * p_ff.at(N - 1) / 4);
      CHECK(std::abs(lepton.moment(N, 1e-30) - exact) < 2 * std::pow(lepton.xi(), order + 1));
    }
  }
}

TEST_CASE("closed LL: the endpoint is smooth, and holds where 1-z underflows") {
  const DensityAt lepton(*make_isr(ll_card(LlScheme::beta, 3, 0.0075), 1), pdg::electron, mu);
  const double beta = lepton.xi();
  const double limit = std::exp((0.75 - std::numbers::egamma) * beta) / std::tgamma(beta);
  for (const double log_omz : {-15.0, -30.0, -39.0, -40.0, -50.0, -52.0, -720.0, -1e5}) {
    const double value = lepton.gamma_hat(Fraction::from_omx(std::exp(log_omz)), log_omz);
    CHECK(relative_difference(value, limit) < 1e-15 + std::exp((1 - beta) * log_omz) * 3);
  }
}

TEST_CASE("closed LL: the mass is the beam lepton's by default") {
  Card card = test::isr_card(IsrModel::ll, 1, 1e4);
  card.lepton = pdg::muon;
  const auto isr = make_isr(card, 1);
  const double beta = 0.007562397 / pi * (2 * std::log(mu / 0.1056583755) - 1);
  CHECK(relative_difference(DensityAt(*isr, pdg::muon, mu).xi(), beta) < 1e-15);
  CHECK(isr->description() ==
        "ll: scheme beta, order 2, alpha = 0.007562397, mass = 0.1056583755 GeV");
}

TEST_CASE("closed LL: a range where beta makes no sense is refused") {
  Card card = test::isr_card(IsrModel::ll, 0.15, 10);
  card.lepton = pdg::muon;
  CHECK_REFUSED(make_isr(card, 1), "test.toml: beta is not positive at mu = 0.15 GeV");
  CHECK_REFUSED(make_isr(card, 1), "must start above 0.174201 GeV");
  card.isr.scheme = LlScheme::collinear;
  CHECK_NOTHROW(make_isr(card, 1));
  card.isr.alpha = 0.9;
  CHECK_REFUSED(make_isr(card, 1), "at mu = 10 GeV, above the limit of 0.5");
}

}  // namespace
}  // namespace beamgrid
