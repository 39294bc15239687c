// The closed leading-logarithmic forms of the lepton's density, at fixed α.
// With η = (α/π) ln(μ²/m²) and β = η - α/π,
//
//     Γ = exp(3β_S/4 - γ_E β_E)/Γ(1+β_E) · β_E (1-z)^(β_E-1) - β_H h₁/2 - β_H² h₂/8 - β_H³ h₃/48.
//
// The scheme says which of β_E, β_S and β_H are β and which are η. The order is the last power of
// β_H. The scheme `beta` at order 2 is the density of arXiv:2108.10261.
#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>

#include "formats/card/isr_parameters.hpp"
#include "formats/card/words.hpp"
#include "tools/physics/collider/isr/isr.hpp"
#include "tools/physics/numerics/interval.hpp"

namespace beamgrid {
namespace {

using std::numbers::egamma;
using std::numbers::pi;

/// Where ln (1-z)^(1-β) is below this, the terms in h are less than 1e-17 of the first.
constexpr double log_negligible = -48;

/// Li₂(1 - e^(-u)) = Σ B_n u^(n+1)/(n+1)!, for 0 ≤ u ≤ ln 2.
double dilog_series(double u) {
  constexpr std::array<double, 8> even_terms = {-3617.0 / 181400588328960000.0,
                                                1.0 / 1120863744000.0,
                                                -691.0 / 16999766784000.0,
                                                1.0 / 526901760.0,
                                                -1.0 / 10886400.0,
                                                1.0 / 211680.0,
                                                -1.0 / 3600.0,
                                                1.0 / 36.0};
  double sum = 0;
  for (const double term : even_terms) sum = sum * u * u + term;
  return u * (1 - u / 4 + sum * u * u);
}

/// h₁/2, h₂/8 and h₃/48, with zeros past the order. The printed forms divide by 1-z. Here only
/// ln z is divided, so that nothing cancels at z = 1.
std::array<double, 3> hard_terms(Fraction fraction, double log_omz, int order) {
  const double z = fraction.x();
  const double omz = fraction.omx();
  std::array<double, 3> h = {(1 + z) / 2, 0, 0};
  if (order < 2) return h;

  const double log_z = log_of(fraction);
  const double log_z_over_omz = omz < 1e-17 ? -1 : log_z / omz;
  h[1] = ((1 + 3 * z * z) * log_z_over_omz + 4 * (1 + z) * log_omz + 5 + z) / 8;
  if (order < 3) return h;

  const double li2 =
      z < 0.5 ? dilog_series(-log_omz) : pi * pi / 6 - log_z * log_omz - dilog_series(-log_z);
  const double times_log_z =
      1.5 * (1 + 8 * z + 3 * z * z) + 12 * (1 + z * z) * log_omz - (1 + 7 * z * z) * log_z / 2;
  h[2] = ((1 + z) * (6 * li2 + 12 * log_omz * log_omz - 3 * pi * pi) +
          times_log_z * log_z_over_omz + 6 * (z + 5) * log_omz + (39 + 15 * z) / 4) /
         48;
  return h;
}

struct Betas {
  double e;
  double s;
  double h;
};

class ClosedDensity final : public IsrDensity {
 public:
  ClosedDensity(std::vector<double> beta_e, const std::vector<Betas>& betas, int order)
      : IsrDensity(std::move(beta_e)), order_(order), largest_beta_e_(std::ranges::max(xi())) {
    for (const Betas& beta : betas) {
      beta_h_.push_back(beta.h);
      soft_.push_back(std::exp(0.75 * beta.s - egamma * beta.e) / std::tgamma(1 + beta.e) * beta.e);
    }
  }

  void gamma_hat(Fraction z, double log_omz, std::span<double> values) const override {
    if ((1 - largest_beta_e_) * log_omz < log_negligible) {
      std::copy(soft_.begin(), soft_.end(), values.begin());
      return;
    }
    const auto [h1, h2, h3] = hard_terms(z, log_omz, order_);
    for (std::size_t i = 0; i < soft_.size(); ++i) {
      const double hard = beta_h_[i] * (h1 + beta_h_[i] * (h2 + beta_h_[i] * h3));
      values[i] = soft_[i] - hard * std::exp((1 - xi()[i]) * log_omz);
    }
  }

 private:
  int order_;
  double largest_beta_e_;
  std::vector<double> beta_h_;
  /// Γ̂ at z = 1.
  std::vector<double> soft_;
};

class ClosedLl final : public Isr {
 public:
  explicit ClosedLl(const Card& card)
      : lepton_{card.lepton},
        alpha_(alpha_of(card)),
        mass_(mass_of(card)),
        scheme_(card.isr.scheme),
        order_(card.isr.ll_order) {
    check_beta(card, betas_at(card.nodes.mu2_min).e, betas_at(card.nodes.mu2_max).e,
               scheme_ == LlScheme::collinear ? mass_ : mass_ * std::exp(0.5));
  }

  std::vector<Radiated> densities() const override { return {lepton_}; }

  std::unique_ptr<IsrDensity> at(Radiated, std::span<const double> mu2) const override {
    std::vector<Betas> betas;
    std::vector<double> xi;
    for (const double scale : mu2) xi.push_back(betas.emplace_back(betas_at(scale)).e);
    return std::make_unique<ClosedDensity>(std::move(xi), betas, order_);
  }

  std::string description() const override {
    return fmt::format("ll: scheme {}, order {}, alpha = {}, mass = {} GeV",
                       card::word_for(scheme_, card::ll_scheme_words), order_, alpha_, mass_);
  }

  std::vector<std::string> citations() const override {
    return {"S. Frixione, O. Mattelaer, M. Zaro, X. Zhao, arXiv:2108.10261"};
  }

 private:
  Betas betas_at(double mu2) const {
    const double log = std::log(mu2 / (mass_ * mass_));
    const double eta = alpha_ / pi * log;
    const double beta = alpha_ / pi * (log - 1);
    if (scheme_ == LlScheme::beta) return {beta, beta, beta};
    if (scheme_ == LlScheme::eta) return {beta, beta, eta};
    if (scheme_ == LlScheme::mixed) return {beta, eta, eta};
    return {eta, eta, eta};
  }

  Radiated lepton_;
  double alpha_;
  double mass_;
  LlScheme scheme_;
  int order_;
};

}  // namespace

std::unique_ptr<Isr> make_closed_ll(const Card& card) {
  return std::make_unique<ClosedLl>(card);
}

}  // namespace beamgrid
