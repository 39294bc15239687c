// With ω = 1-x, z = x + tω and Γ = (1-z)^(ξ-1) Γ̂(z), both singular ends become fixed weights:
//
//     φ = ∫dy dz δ(x - yz) (1-y)^κ f(y) Γ(z) = ω^(κ+ξ) φ̄,
//     φ̄ = ∫₀¹ dt t^κ (1-t)^(ξ-1) z^(-1-κ) f(x/z) Γ̂(z),      1-y = tω/z,      1-z = (1-t)ω.
//
// ξ is about 0.05, so half of the integral lies at 1-t < 1e-6. In r = ln(t/(1-t)) the weights fall
// exponentially at both ends, and every feature of f and of Γ̂ has a width of order one:
//
//     φ̄ = ∫dr t^(κ+1) (1-t)^ξ z^(-1-κ) f(x/z) Γ̂(z).
#include "tools/physics/collider/convolution.hpp"

#include "libgrid/internal/grid_data.hpp"
#include "tools/physics/numerics/gauss_kronrod.hpp"

namespace beamgrid {

Convolution::Convolution(const Source& source, const Isr& isr, std::span<const double> mu2,
                         double tolerance)
    : profile_(source.profile),
      gamma_(source.gamma(isr, mu2)),
      share_(source.share),
      kink_(source.traits.kink()),
      tolerance_(tolerance) {
  for (std::size_t k = 0; k < mu2.size(); ++k) {
    // If Γ has a δ function, that term dominates at x = 1, and κ̄ is the profile's own.
    const bool as_profile = !gamma_ || (profile_ != nullptr && !gamma_->kept().empty());
    kappa_bar_.push_back(source.kappa_bar(as_profile ? 0 : gamma_->xi()[k]));
  }
}

double Convolution::phi_bar(Fraction x, std::span<double> values) const {
  if (x.omx() < smallest_omx) x = Fraction::from_omx(smallest_omx);
  if (!gamma_) {
    std::fill(values.begin(), values.end(), share_ * profile_->f(x));
  } else if (profile_ == nullptr) {
    gamma_->gamma_hat(x, log_of(complement(x)), values);
  } else {
    const double shortfall = convolve(x, values);
    const std::span<const double> kept = gamma_->kept();
    for (std::size_t k = 0; k < kept.size(); ++k) {
      values[k] = kept[k] * profile_->f(x) + std::pow(x.omx(), gamma_->xi()[k]) * values[k];
    }
    return kept.empty() ? shortfall : shortfall * x.omx();
  }
  return 0;
}

std::vector<double> Convolution::panel_edges(Fraction x) const {
  // The integral is cut where the weights have fallen by e^-40. Towards t = 0 they start to fall
  // only once t is below x, and below the smallest scale on which f varies.
  constexpr double fall = 40;
  const double power = profile_->kappa() + 1;
  const double scales_of_f = std::max(35.0, std::log(profile_->peak()) / power);
  const std::span<const double> xi = gamma_->xi();
  const double left_end = std::log(x.x()) - scales_of_f - fall / power;
  const double right_end = 10 + fall / *std::min_element(xi.begin(), xi.end());

  // A landmark y lies at t/(1-t) = x(1-y)/(y-x).
  std::vector<double> left;
  std::vector<double> right_reflected;
  for (const Fraction y : profile_->landmarks()) {
    const double y_minus_x = half_of(x) == Half::low ? y.x() - x.x() : x.omx() - y.omx();
    if (y_minus_x <= 0) continue;
    const double r = std::log(x.x() * (y.omx() / y_minus_x));
    (r < 0 ? left : right_reflected).push_back(-std::abs(r));
  }
  if (kink_ > 0 && x.omx() > kink_) {
    const double r = std::log((x.omx() - kink_) / kink_);
    (r < 0 ? left : right_reflected).push_back(-std::abs(r));
  }
  std::vector<double> edges = graded_edges(left_end, 0, std::move(left), 3, 1.5);
  const auto right = graded_edges(-right_end, 0, std::move(right_reflected), 3, 1.5);
  std::transform(right.rbegin() + 1, right.rend(), std::back_inserter(edges), std::negate<>());
  return edges;
}

double Convolution::convolve(Fraction x, std::span<double> values) const {
  const double omega = x.omx();
  const double log_omega = std::log(omega);
  const double kappa = profile_->kappa();
  const Powers powers(gamma_->xi());

  const auto integrands = [&](double r, std::span<double> terms) {
    const double odds = std::exp(-std::abs(r));
    const double log_larger = -std::log1p(odds);
    const double t = (r < 0 ? odds : 1) / (1 + odds);
    const double omt = (r < 0 ? 1 : odds) / (1 + odds);
    const double log_t = log_larger + std::min(r, 0.0);
    const double log_omt = log_larger - std::max(r, 0.0);

    const double z = std::min(x.x() + t * omega, 1.0);
    const double f = profile_->f(Fraction::from_both(x.x() / z, t * omega / z));
    if (f == 0) return std::fill(terms.begin(), terms.end(), 0.0);
    gamma_->gamma_hat(Fraction::from_both(z, omt * omega), log_omt + log_omega, terms);
    const double log_weight = (kappa + 1) * (log_t - std::log(z));
    powers.weigh(terms, f, log_weight, log_omt);
  };
  return gauss_kronrod(integrands, panel_edges(x), tolerance_, values);
}

}  // namespace beamgrid
