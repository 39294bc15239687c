// What the tests of the ISR models share.
#pragma once

#include <boost/math/quadrature/gauss.hpp>
#include <cmath>

#include "tools/physics/collider/isr/isr.hpp"

namespace beamgrid::test {

inline Card isr_card(IsrModel model, double mu_min, double mu_max) {
  Card card;
  card.source = "test.toml";
  card.isr.model = model;
  card.nodes.mu2_min = mu_min * mu_min;
  card.nodes.mu2_max = mu_max * mu_max;
  return card;
}

/// One parton's density at one scale.
class DensityAt {
 public:
  DensityAt(const Isr& isr, int parton, double mu, Kind kind = Kind::isr) {
    const double mu2 = mu * mu;
    density_ = isr.at({parton, kind}, {&mu2, 1});
  }

  double xi() const { return density_->xi()[0]; }

  double gamma_hat(Fraction z, double log_omz) const {
    double value = 0;
    density_->gamma_hat(z, log_omz, {&value, 1});
    return value;
  }

  double gamma(Fraction z) const {
    const double log_omz = z.x() < 0.5 ? std::log1p(-z.x()) : std::log(z.omx());
    return std::exp((xi() - 1) * log_omz) * gamma_hat(z, log_omz);
  }

  /// ∫ z^(N-1) Γ dz from z_min to 1, over u = ln ln(1/z).
  double moment(int N, double z_min) const {
    const auto integrand = [&](double u) {
      const double tau = std::exp(u);
      const Fraction z = Fraction::from_both(std::exp(-tau), -std::expm1(-tau));
      const double log_omz = u < -40 ? u : u < 0 ? std::log(z.omx()) : std::log1p(-z.x());
      return std::exp(u - log_omz + xi() * log_omz - N * tau) * gamma_hat(z, log_omz);
    };
    double sum = 0;
    for (double top = std::log(-std::log(z_min)); top > -60 / xi();) {
      const double bottom = top - std::max(0.5, -top / 4);
      sum += boost::math::quadrature::gauss<double, 15>::integrate(integrand, bottom, top);
      top = bottom;
    }
    return sum;
  }

 private:
  std::unique_ptr<IsrDensity> density_;
};

inline double relative_difference(double value, double expected) {
  return std::abs(value / expected - 1);
}

}  // namespace beamgrid::test
