// The radiator H of an s-channel Born cross section, σ(s) = ∫dz H(z, μ²) σ₀(zs), at μ² = zs. At
// that scale H is an exponential in Mellin space, so each beam gets Γ(N) = exp(E(N)/2), and Γ ⊗ Γ =
// H. With a = α/π, L = ln(μ²/m²), and a sum over the kinds f of pairs,
//
//     E = a [(L-1) p + r] + a² [(L-1) g + c] + Σ_f R_f a_f² A_f.
//
// docs/reference/isr.md says which terms are published, and which are an interpolation. Below, Σ_n
// runs over n = N and n = N+2, and S(n) = γ_E + ψ(n).
#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>

#include "beamgrid/error.hpp"
#include "formats/card/isr_parameters.hpp"
#include "formats/card/words.hpp"
#include "tools/physics/collider/isr/density_table.hpp"
#include "tools/physics/collider/isr/mellin.hpp"
#include "tools/physics/numerics/parallel.hpp"

namespace beamgrid {
namespace radiator {
namespace {

struct PairKind {
  /// The ratio of its cross section to that of muon pairs, and its mass in GeV.
  double R;
  double mass;
};

/// The three leptons, and then light and heavy hadrons, which are fitted to the spacelike Δα_had.
constexpr std::array<PairKind, 5> pair_kinds{
    {{1, 0.51099895e-3}, {1, 0.1056583755}, {1, 1.77686}, {2.53, 0.2}, {1.24, 1.2}}};
/// k = k_per_mu μ/m_f is the moment at which real pairs run into their threshold.
constexpr double k_per_mu = 0.19277;
constexpr double lambda_0 = 0.47142;
/// The soft and virtual constant of O(α²).
constexpr double c = 47.0 / 16 + 39 * zeta2 / 8 - 1.5 * zeta3 - 16 * zeta2 * zeta2 / 5 -
                     6 * zeta2 * std::numbers::ln2;

/// A fit to the moment of Li₂(1-z)/(1-z).
Complex U(Complex n) {
  const Complex r1 = 1.0 / (n + 1.0);
  const Complex r2 = 1.0 / (n + 2.0);
  return zeta2 / n + (1.879 - zeta2) * r1 - 0.879 * r2 - 0.897 * r1 * r1 - 0.383 * r2 * r2;
}

/// All that depends on N and not on the scale.
class Moment {
 public:
  explicit Moment(Complex N) : N_(N), psi_{polygamma(N), polygamma(N + 2.0)} {
    const Complex r0 = 1.0 / N;
    const Complex r1 = 1.0 / (N + 1.0);
    g = U(N) + U(N + 2.0) + 1.5 * r0 - r1 - r0 * r0 - (r0 * r0 * r0 + r1 * r1 * r1) / 2.0 +
        (3.0 / 16 - 1.5 * zeta2 + 3 * zeta3);
    for (const Polygamma& at_n : psi_) {
      const Complex S = std::numbers::egamma + at_n.psi;
      p -= S;
      r += at_n.psi1;
      g -= S * at_n.psi1;
    }
    over_NN1_ = r0 * r1;
    hard_ = -2.0 * psi_[0].psi2 / 3.0 - psi_[1].psi2 / 6.0 - U(N + 2.0) + r0 * r0 - over_NN1_;
  }

  /// The real pairs' part of A_f: (soft + hard k/(1+k))/3.
  Complex real_pairs(double k) const {
    const std::array<Complex, 2> l = lambda(k);
    Complex soft = 0;
    Complex hard = hard_ - 2.0 * l[0] * over_NN1_;
    for (std::size_t n = 0; n < l.size(); ++n) {
      soft += (l[n] * l[n] * l[n] - lambda_0 * lambda_0 * lambda_0) / 12.0 +
              31.0 / 36 * (l[n] - lambda_0);
      hard += psi_[n].psi1 * l[n];
    }
    return (soft + k / (1 + k) * hard) / 3.0;
  }

  /// B(N): the pairs that the mass of a heavier beam forbids, for k = k_per_mu m/m_f.
  Complex screened_pairs(double k) const {
    Complex B = 0;
    for (const Complex l : lambda(k))
      B += l * l * l / 12.0 + l * l / 4.0 + (31.0 / 36 + 1.5 * zeta2) * l - (l + 2.0) * over_NN1_;
    return B;
  }

  Complex p = 1.5;
  Complex r = 2 * zeta2 - 0.5;
  Complex g;

 private:
  /// λ(n) = λ₀ + 2 [2ψ(n + k/2) - ψ(n + k/4) - ψ(n)]. It is 2 ln(k/n) for k ≫ n, and λ₀ for k ≪ n.
  std::array<Complex, 2> lambda(double k) const {
    const Complex half = N_ + k / 2;
    const Complex quarter = N_ + k / 4;
    const auto two_steps = [](Complex x) { return (2.0 * x + 1.0) / (x * (x + 1.0)); };
    const Complex at_N = 2.0 * digamma(half) - digamma(quarter);
    const Complex at_N2 = at_N + 2.0 * two_steps(half) - two_steps(quarter);
    return {lambda_0 + 2.0 * (at_N - psi_[0].psi), lambda_0 + 2.0 * (at_N2 - psi_[1].psi)};
  }

  Complex N_;
  std::array<Polygamma, 2> psi_;
  Complex over_NN1_;
  /// The terms of `hard` without λ.
  Complex hard_;
};

/// All of one kind of pairs that depends on the scale and not on N.
struct PairsAtScale {
  /// R_f a_f².
  double strength;
  double k;
  /// The virtual pairs' part of A_f.
  double V;
};

std::vector<PairsAtScale> pairs_at(std::span<const PairKind> kinds, double a, double mu) {
  std::vector<PairsAtScale> all;
  for (const auto [R, mass] : kinds) {
    // The coupling runs to the geometric mean of the pair's scales.
    const double q2 = std::sqrt(mass * mass * mass * mu);
    double running = 0;
    for (const PairKind& loop : kinds) running += loop.R * std::log1p(q2 / (loop.mass * loop.mass));
    const double a_f = a / (1 - a / 3 * running);
    const double l = std::log(3 + mu * mu / (mass * mass));
    const double V = ((19.0 / 36 - l / 18) * l + 2 * zeta2 / 3 - 265.0 / 108) * l + 3355.0 / 648 -
                     19 * zeta2 / 9 - 2 * zeta3 / 3;
    all.push_back({R * a_f * a_f, k_per_mu * mu / mass, V});
  }
  return all;
}

/// Narrow cells as far as a pair has its threshold, at 1-z ≈ 1/k, and wide ones beyond. Γ̂ has
/// reached its limit at the lowest edge.
std::vector<double> u_edges_for(double largest_k, double x_min) {
  std::vector<double> edges = {0, -1.5};
  while (edges.back() > -std::log1p(largest_k) - 2) edges.push_back(edges.back() - 2.5);
  for (const double width : {5, 10, 28}) edges.push_back(edges.back() - width);
  std::ranges::reverse(edges);
  while (edges.back() < std::log(-std::log(x_min))) edges.push_back(edges.back() + 1);
  return edges;
}

class Radiator final : public Isr {
 public:
  Radiator(const Card& card, int threads)
      : lepton_(card.lepton),
        alpha_(alpha_of(card)),
        mass_(mass_of(card)),
        pairs_(card.isr.pairs),
        table_(solve(card, threads)) {}

  std::vector<Radiated> densities() const override { return {{lepton_}}; }

  std::unique_ptr<IsrDensity> at(Radiated, std::span<const double> mu2) const override {
    std::vector<double> xi;
    for (const double scale : mu2) xi.push_back(xi_at(std::log(scale)));
    return table_.at(mu2, std::move(xi));
  }

  /// The table's cells join with kinks of about 1e-11.
  std::vector<double> thresholds() const override {
    std::vector<double> mu2;
    for (const double t : table_.t_edges) mu2.push_back(std::exp(t));
    return mu2;
  }

  /// The pairs have poles at Im t = π, which set how fast a Chebyshev series in t converges.
  TableTraits traits(Radiated) const override {
    const double fall = std::asinh(2 * std::numbers::pi / (table_.t_edges[1] - table_.t_edges[0]));
    return {.degree_in_mu = static_cast<std::size_t>(12 / fall) + 2};
  }

  std::string description() const override {
    return fmt::format(
        "radiator: pairs {}, alpha = 1/{:.12g}, mass = {} GeV, at the collision's mass",
        card::word_for(pairs_, card::pairs_words), 1 / alpha_, mass_);
  }

  std::vector<std::string> citations() const override {
    return {"E. A. Kuraev, V. S. Fadin, Sov. J. Nucl. Phys. 41 (1985) 466",
            "F. A. Berends, W. L. van Neerven, G. J. H. Burgers, Nucl. Phys. B297 (1988) 429",
            "B. A. Kniehl, M. Krawczyk, J. H. Kühn, R. G. Stuart, Phys. Lett. B209 (1988) 337"};
  }

  std::vector<std::string> warnings() const override {
    if (std::abs(alpha_ / thomson_alpha - 1) < 1e-4) return {};
    return {fmt::format(
        "alpha = 1/{:.6g} in [isr] replaces α(0) = 1/137.036, with which real photons are "
        "radiated: remove the line, or the radiator loses its accuracy",
        1 / alpha_)};
  }

 private:
  double a() const { return alpha_ / std::numbers::pi; }
  /// ξ = a (L-1), at t = ln μ².
  double xi_at(double t) const { return a() * (t - 2 * std::log(mass_) - 1); }

  DensityTable solve(const Card& card, int threads) const {
    constexpr double largest_alpha = 0.05;
    if (alpha_ > largest_alpha) {
      throw ArgumentError(fmt::format(
          "{}: alpha = {:.6g} in [isr] is out of range: the model \"radiator\" needs alpha <= {}",
          card.source, alpha_, largest_alpha));
    }
    const double t_min = std::log(card.nodes.mu2_min);
    const double t_max = std::log(card.nodes.mu2_max);
    check_beta(card, xi_at(t_min), xi_at(t_max), mass_ * std::exp(0.5));
    const std::size_t count = pairs_ == Pairs::all ? 5 : pairs_ == Pairs::leptons ? 3 : 0;
    const std::span kinds(pair_kinds.data(), count);

    constexpr double widest_cell = 5;
    const double cells = std::ceil((t_max - t_min) / widest_cell);
    std::vector<double> t_edges;
    for (int k = 0; k <= cells; ++k) t_edges.push_back(std::lerp(t_min, t_max, k / cells));
    const std::vector<double> u_edges =
        u_edges_for(k_per_mu * std::exp(t_max / 2) / pair_kinds[0].mass, card.nodes.x_min);
    const std::vector<double> t = table_nodes(t_edges);
    const std::vector<double> u = table_nodes(u_edges);
    std::vector<std::vector<PairsAtScale>> pairs;
    pairs.reserve(t.size());
    for (const double node : t) pairs.push_back(pairs_at(kinds, a(), std::exp(node / 2)));
    std::vector<std::vector<double>> values(u.size());
    parallel_for(u.size(), threads, [&](std::size_t i) { values[i] = invert(u[i], t, pairs); });
    return {u_edges, t_edges, {}, [&](std::size_t i, std::size_t s) { return values[i][s]; }};
  }

  /// Γ̂ at u = ln τ, for each scale.
  std::vector<double> invert(double u, std::span<const double> t,
                             std::span<const std::vector<PairsAtScale>> pairs) const {
    const Contour& contour = talbot_contour();
    const double tau = std::exp(u);
    std::vector<Moment> moments;
    // What a muon's mass takes from the A_f of electron pairs: [B(N) - B(1)]/3.
    std::array<Complex, Contour::points> screened{};
    const double beam_k = k_per_mu * mass_ / pair_kinds[0].mass;
    const Complex B_at_1 = Moment(1.0).screened_pairs(beam_k);
    for (std::size_t i = 0; i < Contour::points; ++i) {
      const Moment& N = moments.emplace_back(contour.w[i] / tau);
      if (lepton_ == pdg::muon) screened[i] = (N.screened_pairs(beam_k) - B_at_1) / 3.0;
    }

    std::vector<double> gamma_hat;
    for (std::size_t s = 0; s < t.size(); ++s) {
      const double xi = xi_at(t[s]);
      const double integral = contour.integral([&](std::size_t i) {
        const Moment& N = moments[i];
        Complex E = xi * (N.p + a() * N.g) + a() * (N.r + a() * c);
        for (const auto [strength, k, V] : pairs[s]) E += strength * (V + N.real_pairs(k));
        if (!pairs[s].empty()) E -= pairs[s].front().strength * screened[i];
        // τ^(-ξ) Γ(N) is 1 plus terms of order α. The 1 is δ(1-z), and would add only rounding.
        return complex_expm1(E / 2.0 - xi * u);
      });
      gamma_hat.push_back(integral * std::pow(-std::expm1(-tau) / tau, 1 - xi));
    }
    return gamma_hat;
  }

  int lepton_;
  double alpha_;
  double mass_;
  Pairs pairs_;
  DensityTable table_;
};

}  // namespace
}  // namespace radiator

std::unique_ptr<Isr> make_radiator(const Card& card, int threads) {
  return std::make_unique<radiator::Radiator>(card, threads);
}

}  // namespace beamgrid
