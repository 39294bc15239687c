// With E the evolution operator, a₀ the coupling at the lepton's mass, δ the lepton alone, and
// K(a) = 1 + aJ:
//
//     LL                          f = E δ
//     NLL, msbar factorisation    f = E (1 - a₀J) δ
//     NLL, delta factorisation    f = K(a) E K(a₀)⁻¹ δ
//
// J multiplies each lepton's f± by J_l, and adds J_γ times the leptons' f+ to the photon. Inside a
// beam photon, δ is the photon alone, on which J gives 0.
#include "tools/physics/collider/isr/evolution.hpp"

#include <algorithm>
#include <array>
#include <boost/numeric/odeint/stepper/runge_kutta_cash_karp54.hpp>
#include <boost/numeric/odeint/stepper/runge_kutta_fehlberg78.hpp>
#include <cmath>
#include <tuple>

#include "tools/physics/numerics/interval.hpp"

namespace beamgrid::dglap {
namespace {

/// The Moments of each N in turn.
using State = std::vector<Complex>;
constexpr std::size_t moments_per_point = 7;

/// A step changes no moment by more than this share. Its error is then below 1e-12.
constexpr double largest_change = 0.2;
/// Below this change a step of order 5 is enough, at under half the cost. Most scales lie that
/// close together.
constexpr double small_change = 0.02;

Moments load(const State& state, std::size_t i) {
  const Complex* f = &state[moments_per_point * i];
  return {f[0], f[1], f[2], f[3], f[4], f[5], f[6]};
}

void store(const Moments& f, State& state, std::size_t i) {
  Complex* to = &state[moments_per_point * i];
  std::tie(to[0], to[1], to[2], to[3], to[4], to[5], to[6]) =
      std::tie(f.valence, f.sea, f.leptons, f.ups, f.downs, f.photon, f.kept);
}

/// df/dt = (c₀γ₀ + c₁γ₁) f, with the entries that splittings.hpp lists.
[[gnu::always_inline]] inline Moments derivative(const Moments& f, const Splittings& k,
                                                 const Content& content, const Running& r) {
  const double up = content.ups.e2;
  const double down = content.downs.e2;
  const Complex all_leptons = f.valence + f.sea + f.leptons;
  const Complex sum_e2 = all_leptons + up * f.ups + down * f.downs;
  const Complex sum_e4 = all_leptons + up * up * f.ups + down * down * f.downs;

  // A fermion's diagonal term, and its gain from the other partons, by power of its charge.
  const Complex keep_e2 = r.c0 * k.p_ff + r.c1 * content.C2 * k.B;
  const Complex keep_e4 = r.c1 * (k.A_minus + k.A_difference);
  const Complex gain_e2 = 2 * r.c0 * k.p_fg * (f.photon + f.kept) + 4 * r.c1 * k.D * sum_e2;
  const Complex gain_e4 = 4 * r.c1 * k.E * (f.photon + f.kept);
  const auto plus = [&](Complex own, const Family& family) {
    return family.e2 *
           ((keep_e2 + family.e2 * keep_e4) * own + family.count * (gain_e2 + family.e2 * gain_e4));
  };

  const double splitting = 4 * r.c1 * content.C4 + 4 * r.c0 * content.C2 / 3;
  return {
      .valence = (keep_e2 + r.c1 * k.A_minus) * f.valence,
      .sea = plus(f.sea, {1, 1}) + r.c1 * k.A_difference * f.valence,
      .leptons = plus(f.leptons, {1, content.leptons.count - 1}),
      .ups = plus(f.ups, content.ups),
      .downs = plus(f.downs, content.downs),
      .photon = (r.c0 * k.p_gf + 4 * r.c1 * content.C2 * k.G) * sum_e2 + 4 * r.c1 * k.F * sum_e4 +
                4 * r.c1 * content.C4 * k.H_regular * (f.photon + f.kept) - splitting * f.photon,
      .kept = -splitting * f.kept};
}

bool is_delta(const Theory& theory) {
  return theory.nll && theory.factorisation == Factorisation::delta;
}

Moments initial_moments(const Coupling& coupling, const Splittings& k) {
  const double a0 = coupling.theory().nll ? coupling.a_at_mass() : 0;
  Moments f{};
  if (coupling.theory().in_photon) {
    f.kept = 1;
  } else if (is_delta(coupling.theory())) {
    f.valence = 1.0 / (1.0 + a0 * k.J_l);
    f.photon = -a0 * k.J_g * f.valence;
  } else {
    f.valence = 1.0 - a0 * k.J_l;
    f.photon = -a0 * k.J_g;
  }
  return f;
}

/// K(a) f.
Moments to_delta(Moments f, const Splittings& k, double a) {
  f.photon += a * k.J_g * (f.valence + f.sea + f.leptons);
  for (Complex* lepton : {&f.valence, &f.sea, &f.leptons}) *lepton *= 1.0 + a * k.J_l;
  return f;
}

/// Carries the moments of many N upwards in t.
class Evolution {
 public:
  Evolution(const Coupling& coupling, std::span<const Splittings> splittings)
      : coupling_(coupling),
        splittings_(splittings),
        state_(moments_per_point * splittings.size()),
        t_(coupling.edges().front()) {
    for (std::size_t i = 0; i < splittings.size(); ++i) {
      store(initial_moments(coupling, splittings[i]), state_, i);
      // The 20 bounds γ → γ and γ → f.
      largest_splitting_ = std::max(
          largest_splitting_, std::abs(splittings[i].p_ff) + std::abs(splittings[i].p_gf) + 20);
    }
  }

  void advance_to(double t) {
    const std::vector<double>& edges = coupling_.edges();
    while (t_ < t) {
      const std::size_t cell = cell_of(edges, t_);
      advance_in_cell(cell, cell + 2 < edges.size() ? std::min(t, edges[cell + 1]) : t);
    }
  }

  std::vector<Moments> moments() const {
    const double a = coupling_.at(t_).a;
    std::vector<Moments> result(splittings_.size());
    for (std::size_t i = 0; i < result.size(); ++i) {
      result[i] = load(state_, i);
      if (is_delta(coupling_.theory())) result[i] = to_delta(result[i], splittings_[i], a);
    }
    return result;
  }

 private:
  void advance_in_cell(std::size_t cell, double t_end) {
    const auto system = [&](const State& f, State& rate, double t) {
      const Running running = coupling_.at(cell, t);
      for (std::size_t i = 0; i < splittings_.size(); ++i) {
        store(derivative(load(f, i), splittings_[i], coupling_.content(cell), running), rate, i);
      }
    };
    const double change = coupling_.at(cell, t_end).a * largest_splitting_ * (t_end - t_);
    const int steps = 1 + static_cast<int>(change / largest_change);
    const double dt = (t_end - t_) / steps;
    if (change < small_change) {
      short_stepper_.do_step(system, state_, t_, dt);
    } else {
      for (int step = 0; step < steps; ++step) stepper_.do_step(system, state_, t_ + step * dt, dt);
    }
    t_ = t_end;
  }

  const Coupling& coupling_;
  std::span<const Splittings> splittings_;
  boost::numeric::odeint::runge_kutta_fehlberg78<State> stepper_;
  boost::numeric::odeint::runge_kutta_cash_karp54<State> short_stepper_;
  State state_;
  double t_;
  double largest_splitting_ = 0;
};

constexpr std::size_t points = Contour::points;

/// Below this u, |N| > 1e21, and the moments are a power of N times a function of ln N to rounding
/// error. So τ stays at exp(u) for this u, which drops out of Reduced, and only ln N moves on.
/// Nothing can then overflow, however near z is to 1.
constexpr double u_of_pure_powers = -48;

std::array<Splittings, points> splittings_on(const Contour& contour, const Theory& theory,
                                             double tau, double log_excess) {
  std::array<Splittings, points> splittings;
  for (std::size_t i = 0; i < points; ++i) {
    const Complex N = theory.pole() + contour.w[i] / tau;
    splittings[i] =
        theory.helicity ? helicity_splittings_at(N, log_excess) : splittings_at(N, log_excess);
  }
  return splittings;
}

}  // namespace

std::vector<std::vector<Moments>> evolve(const Coupling& coupling,
                                         std::span<const Splittings> splittings,
                                         std::span<const double> scales) {
  Evolution evolution(coupling, splittings);
  std::vector<std::vector<Moments>> result;
  result.reserve(scales.size());
  for (const double t : scales) {
    evolution.advance_to(t);
    result.push_back(evolution.moments());
  }
  return result;
}

std::vector<double> photons_kept(const Coupling& coupling, std::span<const double> scales) {
  std::vector<double> kept;
  for (const std::vector<Moments>& at : evolve(coupling, std::array{Splittings{}}, scales))
    kept.push_back(at[0].kept.real());
  return kept;
}

Complex valence_exponent(const Running& running, const Splittings& splittings) {
  return running.c0_integral * splittings.p_ff + running.c1_integral * splittings.A_minus +
         running.c1_C2_integral * splittings.B;
}

Complex valence_matching(const Coupling& coupling, const Running& running,
                         const Splittings& splittings) {
  const double a0 = coupling.a_at_mass();
  if (is_delta(coupling.theory()))
    return (running.a - a0) * splittings.J_l / (1.0 + a0 * splittings.J_l);
  return coupling.theory().nll ? -a0 * splittings.J_l : 0;
}

std::vector<Reduced> solve_at(const Coupling& coupling, double u, std::span<const double> scales) {
  const Contour& contour = talbot_contour();
  const double log_tau = std::max(u, u_of_pure_powers);
  const double tau = std::exp(log_tau);
  const double omz = -std::expm1(-tau);

  const auto splittings = splittings_on(contour, coupling.theory(), tau, log_tau - u);
  const auto splittings_at_tau = splittings_on(contour, coupling.theory(), tau, 0);
  const auto moments = u < lowest_singlet_u
                           ? std::vector(scales.size(), std::vector<Moments>(points))
                           : evolve(coupling, splittings, scales);

  std::vector<Reduced> result(scales.size());
  for (std::size_t s = 0; s < scales.size(); ++s) {
    const double antilepton =
        contour.integral([&](std::size_t i) { return moments[s][i].sea; }) / (2 * tau);
    const double photon = contour.integral([&](std::size_t i) { return moments[s][i].photon; });
    if (coupling.theory().in_photon) {
      result[s] = {antilepton, antilepton, photon / tau / omz};
      continue;
    }
    const Running running = coupling.at(scales[s]);
    const double xi = running.xi();
    // τ^(-ξ) f- is a constant plus terms of order α. The constant is δ(1-z), and adds nothing but
    // rounding error, so it is left out.
    const double constant = valence_matching(coupling, running, splittings[0]).real();
    const double valence = contour.integral([&](std::size_t i) {
      const Complex matching = valence_matching(coupling, running, splittings[i]);
      const Complex exponent = valence_exponent(running, splittings_at_tau[i]) - xi * log_tau;
      return matching - constant + (1.0 + matching) * complex_expm1(exponent);
    });
    result[s] = {
        .lepton = valence * std::pow(omz / tau, 1 - xi) + antilepton * std::pow(omz, 1 - xi),
        .antilepton = antilepton / omz,
        .photon = photon / tau};
  }
  return result;
}

}  // namespace beamgrid::dglap
