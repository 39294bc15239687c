// Both integrations against closed forms.
#include "tools/physics/collider/convolution.hpp"

#include <doctest/doctest.h>

#include <cmath>

#include "tools/jobs/validate/direct.hpp"
#include "tools/physics/numerics/error_measure.hpp"

namespace beamgrid {
namespace {

// Γ = z^p (1-z)^(ξ-1), with ξ = μ².
class PowerIsr final : public Isr {
 public:
  explicit PowerIsr(double p) : p_(p) {}

  std::vector<Radiated> densities() const override { return {{pdg::electron}}; }
  std::unique_ptr<IsrDensity> at(Radiated, std::span<const double> mu2) const override {
    return std::make_unique<Power>(p_, mu2);
  }
  std::vector<double> thresholds() const override { return {}; }
  std::string description() const override { return "powers"; }
  std::vector<std::string> citations() const override { return {}; }

 private:
  struct Power final : IsrDensity {
    Power(double power, std::span<const double> mu2)
        : IsrDensity({mu2.begin(), mu2.end()}), p(power) {}
    void gamma_hat(Fraction z, double, std::span<double> values) const override {
      std::fill(values.begin(), values.end(), std::pow(z.x(), p));
    }

    double p;
  };

  double p_;
};

Profile profile_of(double kappa, const std::string& f) {
  ProfileCard card;
  card.delta = false;
  card.kappa = kappa;
  card.f = f;
  return {card, 1e-8};
}

double euler_beta(double a, double b) {
  return std::tgamma(a) * std::tgamma(b) / std::tgamma(a + b);
}

// The product of beta variates with parameters (1, κ+1) and (κ+2, ξ) is one with (1, κ+1+ξ).
TEST_CASE("the product of two beta distributions is the known third") {
  const std::array xi{0.004, 0.06, 1.0};
  for (const double kappa : {-0.99, -2.0 / 3, 0.0, 2.0}) {
    const Profile profile = profile_of(kappa, "7");
    CHECK(std::abs(profile.integral() * (kappa + 1) / 7 - 1) < 1e-14);
    const Source source{&profile, Radiated{pdg::electron}};
    const PowerIsr isr(kappa + 1);
    const Convolution convolution(source, isr, xi, 1e-13);
    const Direct direct(source, isr, xi, 1e-12);
    for (const Fraction x : {Fraction::from_x(1e-6), Fraction::from_x(0.5),
                             Fraction::from_omx(1e-9), Fraction::from_omx(0)}) {
      std::array<double, 3> values{};
      convolution.phi_bar(x, values);
      const std::vector<Estimate> estimates = direct.phi_bar(x);
      for (std::size_t k = 0; k < xi.size(); ++k) {
        INFO("kappa ", kappa, ", xi ", xi[k], ", x ", x.x());
        const double exact = (kappa + 1) * euler_beta(kappa + 1, xi[k]);
        CHECK(std::abs(values[k] / exact - 1) < 1e-13);
        CHECK(std::abs(estimates[k].value / exact - 1) < 1e-13);
        CHECK(convolution.kappa_bar()[k] == doctest::Approx(-kappa - xi[k]));
      }
    }
    const double power = kappa + 1 + xi[1];
    const double sum = (kappa + 1) * euler_beta(kappa + 1, xi[1]) * std::pow(0.9, power) / power;
    CHECK(std::abs(direct.moment(0, 0.1)[1].value / sum - 1) < 1e-12);
  }
}

TEST_CASE("a profile's kink, jump and narrow bump are found") {
  const double root_pi = std::sqrt(std::acos(-1.0));
  CHECK(std::abs(profile_of(0, "abs(y - 1/3)").integral() - 5.0 / 18) < 1e-14);
  CHECK(std::abs(profile_of(0, "1 + 1e3*exp(-((y - 5/7)/1e-4)^2)").integral() - 1 - 0.1 * root_pi) <
        1e-12);
  CHECK(std::abs(profile_of(0, "1 + 1e6*exp(-((y - 0.7123)/1e-7)^2)").integral() - 1 -
                 0.1 * root_pi) < 1e-9);
  CHECK(std::abs(profile_of(-0.5, "exp(-1e5*(1-y))").integral() * std::sqrt(1e5) - root_pi) <
        1e-13);
  CHECK(std::abs(profile_of(0, "y^(-2/3)").integral() - 3) < 1e-13);
  const Profile cut = profile_of(0, "y > 1/3 ? 1 : 0");
  CHECK(std::abs(cut.integral() - 2.0 / 3) < 1e-14);
  REQUIRE(!cut.jumps().empty());
  CHECK(std::abs(cut.jumps()[0].x() - 1.0 / 3) < 1e-14);
  CHECK(std::abs(cut.moment_above(1, Fraction::from_x(0.4)) - 0.63) < 1e-14);
}

TEST_CASE("the error is relative, but for a floor and near a change of sign") {
  TableSet set;
  set.x_edges = {1e-6, 0.1, 0.5};
  set.omx_edges = {smallest_omx, 0.5};
  const ErrorMeasure steep([](Fraction x) { return std::pow(x.x(), 4); }, set);
  CHECK(steep(Fraction::from_x(0.1), 1.01e-4, 1e-4) == doctest::Approx(0.01));
  CHECK(steep(Fraction::from_x(1e-3), 1e-8, 0) == doctest::Approx(0.01));
  CHECK(std::isinf(steep(Fraction::from_x(0.1), NAN, 1)));
  const ErrorMeasure crossing([](Fraction x) { return x.x() - 0.1; }, set);
  CHECK(crossing.scale(Fraction::from_x(0.1), 0) == doctest::Approx(0.1));
  CHECK(crossing.scale(Fraction::from_x(0.04), -0.06) == doctest::Approx(0.06));
}

}  // namespace
}  // namespace beamgrid
