// In ln y and ln z, the Mellin convolution is an ordinary one.
// With ℓ = ln(1/x), y = exp(-ℓr) and z = exp(-ℓ(1-r)),
//
//     φ = ∫ dy/y b(y) Γ(x/y) = ℓ ∫₀¹ dr (1-y)^κ f(y) (1-z)^(ξ-1) Γ̂(z),
//     φ̄ = (ℓ/ω) ∫₀¹ dr [(1-y)/ω]^κ [(1-z)/ω]^(ξ-1) f(y) Γ̂(z),        ω = 1-x.
//
// The sum rules have the same form. With S_k(y) = ∫ y'^k b(y') dy' from y to 1,
//
//     ∫ x^k φ dx, from x_min to 1  =  ∫ dz z^k Γ(z) S_k(x_min/z),
//
// which for x_min → 0 is the product of the moments of Γ and b.
#include "tools/jobs/validate/direct.hpp"

#include <utility>

#include "libgrid/internal/grid_data.hpp"

namespace beamgrid {
namespace {

/// ln((1-x)/a), where a = ln(1/x). A series keeps the digits at small a.
double log_complement_over_log(Fraction x, double a) {
  if (a > 0.1) return std::log(x.omx() / a);
  const double a2 = a * a;
  return a2 * (1.0 / 24 - a2 * (1.0 / 2880 - a2 * (1.0 / 181440 - a2 * (1.0 / 9676800)))) - a / 2;
}

}  // namespace

Direct::Direct(const Source& source, const Isr& isr, std::span<const double> mu2, double tolerance)
    : source_(source), gamma_(source.gamma(isr, mu2)), xi_(mu2.size(), 1), tolerance_(tolerance) {
  if (gamma_) xi_.assign(gamma_->xi().begin(), gamma_->xi().end());
}

// The power of 1/ω that phi_bar() divides out of φ. It is derived here, and not taken from the
// builder's Source::kappa_bar(), so that a mistake in either one shows.
double Direct::kappa_bar(std::size_t scale) const {
  if (source_.profile == nullptr) return 1 - xi_[scale];
  // In the formula above, ℓ gives one ω, 1-y gives ω^κ, and 1-z gives ω^(ξ-1).
  const double power_of_b = source_.profile->card().kappa;
  // A term δ(1-z) in Γ contributes b itself, which is more singular than the convolution.
  return 0 - (gamma_ && gamma_->kept().empty() ? power_of_b + xi_[scale] : power_of_b);
}

std::vector<Fraction> Direct::breaks(Fraction x) const {
  std::vector<Fraction> result;
  if (source_.profile == nullptr) return result;
  const double log_x = log_of(x);
  const std::vector<Fraction>& landmarks = source_.profile->landmarks();
  for (auto y = landmarks.rbegin(); y != landmarks.rend() && log_of(*y) > log_x; ++y) {
    result.push_back(Fraction::from_both(log_of(*y) / log_x, (log_x - log_of(*y)) / log_x));
  }
  if (const double omr = std::log1p(-source_.traits.kink()) / log_x; omr > 0 && omr < 1) {
    const auto after = std::ranges::find_if(result, [&](Fraction r) { return r.omx() < omr; });
    result.insert(after, Fraction::from_omx(omr));
  }
  return result;
}

// The formula for φ̄ above, with `factor` in place of f. Without ISR, ξ and Γ̂ are 1.
std::vector<Estimate> Direct::convolve(Fraction x, double kappa, const Factor& factor) const {
  const double ell = -log_of(x);
  const double stretch = ell / x.omx();
  const double log_stretch = std::log(stretch);
  const double log_omega = std::log(x.omx());
  const Powers powers(xi_);
  const auto terms = [&](const QuadraturePoint& point, std::span<double> values) {
    const double a_y = ell * point.r.x();
    const double a_z = ell * point.r.omx();
    const Fraction y = from_log(-a_y);
    const Fraction z = from_log(-a_z);
    const double f = stretch * factor(y, z);
    std::fill(values.begin(), values.end(), f == 0 ? 0.0 : 1.0);
    if (f == 0) return;
    const double log_omy_share = point.log_r + log_stretch + log_complement_over_log(y, a_y);
    const double log_omz_share = point.log_omr + log_stretch + log_complement_over_log(z, a_z);
    if (gamma_) gamma_->gamma_hat(z.x() < x.x() ? x : z, log_omz_share + log_omega, values);
    const double log_weight = point.log_weight + kappa * log_omy_share - log_omz_share;
    powers.weigh(values, f, log_weight, log_omz_share);
  };
  const double least_xi = *std::min_element(xi_.begin(), xi_.end());
  return tanh_sinh({terms, xi_.size(), kappa + 1, least_xi, breaks(x)}, tolerance_);
}

std::vector<Estimate> Direct::phi_bar(Fraction x) const {
  if (x.omx() < smallest_omx) x = Fraction::from_omx(smallest_omx);
  const Profile* b = source_.profile;
  if (!gamma_) return std::vector<Estimate>(xi_.size(), {source_.share * b->f(x), 0});
  if (b != nullptr) {
    // A third of the nodes have z so close to 1 that their y is the same double, so f is cached.
    Fraction last = x;
    double f = b->f(last);
    std::vector<Estimate> result = convolve(x, b->kappa(), [&](Fraction y, Fraction) {
      if (y.x() != last.x() || y.omx() != last.omx()) f = b->f(last = y);
      return f;
    });
    for (std::size_t k = 0; k < gamma_->kept().size(); ++k) {
      const Estimate regular = std::exchange(result[k], {gamma_->kept()[k] * b->f(x), 0});
      result[k].add(std::pow(x.omx(), xi_[k]), regular);
    }
    return result;
  }

  std::vector<double> values(xi_.size());
  gamma_->gamma_hat(x, log_of(complement(x)), values);
  std::vector<Estimate> result;
  result.reserve(values.size());
  for (const double value : values) result.push_back({value, 0});
  return result;
}

std::vector<Estimate> Direct::moment(int k, double x_min) const {
  const Profile* b = source_.profile;
  const Fraction x = Fraction::from_x(x_min);
  const double kappa = gamma_ ? 0 : b->kappa();
  std::vector<Estimate> result = convolve(x, kappa, [&](Fraction y, Fraction z) {
    if (!gamma_) return std::pow(y.x(), k + 1) * source_.share * b->f(y);
    return std::pow(z.x(), k + 1) * (b == nullptr ? 1 : b->moment_above(k, y));
  });
  for (std::size_t scale = 0; scale < result.size(); ++scale) {
    result[scale].value *= std::pow(x.omx(), kappa + xi_[scale]);
    if (b != nullptr && gamma_ && !gamma_->kept().empty())
      result[scale].value += gamma_->kept()[scale] * b->moment_above(k, x);
  }
  return result;
}

}  // namespace beamgrid
