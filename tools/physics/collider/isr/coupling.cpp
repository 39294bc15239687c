// The coupling runs at two loops, at LL too:
//
//     da/dt = -a² (β₀ + aβ₁),    β₀ = -4C₂/3 (+7 above m_W),    β₁ = -4C₄.
//
// Where α is fixed, d(t) = d_Z - ∫β₀ dt from m_Z takes the place of the running.
#include "tools/physics/collider/isr/coupling.hpp"

#include <algorithm>
#include <array>
#include <boost/numeric/odeint/stepper/runge_kutta_fehlberg78.hpp>
#include <cmath>
#include <numbers>

#include "tools/physics/collider/isr/splittings.hpp"
#include "tools/physics/numerics/interval.hpp"

namespace beamgrid::dglap {
namespace {

using std::numbers::pi;

/// The widest cell in t. One step of order 8 across it gives a to rounding error.
constexpr double widest_cell = 16;
/// At 1-x = 1e-300 the lepton's density decays within Δt ≈ 0.6 of its mass, and the photon's
/// density varies as fast there. So the cells start with this width, and double.
constexpr double first_cell = 3;
/// Above this α, the widths shrink as 1/α.
constexpr double usual_alpha = 0.008;

struct Particle {
  double mass;
  /// None for the W, which enters β₀ only.
  Family Content::*family;
  int colours;
};

std::array<Particle, 9> particles(const Theory& theory) {
  return {{{theory.lepton == pdg::muon ? electron_mass : theory.mass, &Content::leptons, 1},
           {theory.lepton == pdg::muon ? theory.mass : muon_mass, &Content::leptons, 1},
           {1.77686, &Content::leptons, 1},
           {0.00216, &Content::ups, 3},
           {1.27, &Content::ups, 3},
           {0.00467, &Content::downs, 3},
           {0.093, &Content::downs, 3},
           {4.18, &Content::downs, 3},
           {w_mass, nullptr, 0}}};
}

double t_of(double mass) {
  return 2 * std::log(mass);
}

/// The fermions that are active just above t.
Content content_above(const Theory& theory, double t) {
  Content content;
  for (const Particle& particle : particles(theory)) {
    if (particle.family == nullptr || t_of(particle.mass) > t) continue;
    Family& family = content.*particle.family;
    family.count += particle.colours;
    content.C2 += particle.colours * family.e2;
    content.C4 += particle.colours * family.e2 * family.e2;
  }
  content.beta0 = -4 * content.C2 / 3 + (t >= t_of(w_mass) ? 7 : 0);
  content.beta1 = -4 * content.C4;
  return content;
}

/// Edges from t_min up to t_max or beyond, with one at each threshold.
std::vector<double> cell_edges(const Theory& theory, double t_min, double t_max) {
  const double shrink = std::min(1.0, usual_alpha / theory.alpha);
  std::vector<double> edges = {t_min};
  while (edges.back() < t_max) {
    const double t = edges.back();
    double next = t + std::clamp(t - t_min, first_cell * shrink, widest_cell * shrink);
    for (const Particle& particle : particles(theory)) {
      if (t_of(particle.mass) > t) next = std::min(next, t_of(particle.mass));
    }
    edges.push_back(next);
  }
  return edges;
}

/// a, d, and the three integrals of Running.
using RunningState = std::array<double, 5>;

// Where α runs, df/da = -[γ₀ + a (γ₁ - γ₀β₁/β₀)] f/(β₀a). Where it is fixed,
// df/dt = a [γ₀ (1 + a d) + aγ₁] f. LL drops all but γ₀ from the brackets.
Running running_of(const Theory& theory, const Content& content, const RunningState& state) {
  const auto [a, d, c0_integral, c1_integral, c1_C2_integral] = state;
  const double two_loops = theory.alpha_runs() ? a * content.beta1 / content.beta0 : 0;
  const double leading = a * (1 + two_loops);
  const double correction = theory.alpha_runs() ? -two_loops : a * d;
  return {.a = a,
          .c0 = theory.nll ? leading * (1 + correction) : leading,
          .c1 = theory.nll ? leading * a : 0,
          .c0_integral = c0_integral,
          .c1_integral = c1_integral,
          .c1_C2_integral = c1_C2_integral};
}

RunningState advance(const Theory& theory, const Content& content, RunningState state, double dt) {
  const auto derivative = [&](const RunningState& now, RunningState& rate, double /*t*/) {
    const Running r = running_of(theory, content, now);
    const double da = theory.alpha_runs() ? -r.a * r.a * (content.beta0 + r.a * content.beta1) : 0;
    rate = {da, -content.beta0, r.c0, r.c1, r.c1 * content.C2};
  };
  boost::numeric::odeint::runge_kutta_fehlberg78<RunningState>().do_step(derivative, state, 0.0,
                                                                         dt);
  return state;
}

RunningState state_at_z(const Theory& theory) {
  constexpr double C2_of_all = 20.0 / 3;
  const double d_z = theory.renormalisation == Renormalisation::gmu
                         ? 4 * pi * 4.09293586102687773
                         : 20 * C2_of_all / 9 + 7 * t_of(w_mass / z_mass) - 2.0 / 3;
  return {theory.alpha / (4 * pi), d_z, 0, 0, 0};
}

/// Runs from m_Z to the lepton's mass, where the integrals start.
RunningState state_at_mass(const Theory& theory) {
  const auto [low, high] = std::minmax({t_of(theory.mass), t_of(z_mass)});
  std::vector<double> path = cell_edges(theory, low, high);
  path.back() = high;
  if (theory.mass < z_mass) std::reverse(path.begin(), path.end());
  RunningState state = state_at_z(theory);
  for (std::size_t i = 1; i < path.size(); ++i) {
    const Content content = content_above(theory, std::min(path[i - 1], path[i]));
    state = advance(theory, content, state, path[i] - path[i - 1]);
  }
  return {state[0], state[1], 0, 0, 0};
}

}  // namespace

double Running::xi() const {
  return -(p_ff_slope * c0_integral + B_slope * c1_C2_integral);
}

Coupling::Coupling(const Theory& theory, double t_max)
    : theory_(theory), edges_(cell_edges(theory, t_of(theory.mass), t_max)) {
  RunningState state = state_at_mass(theory);
  for (std::size_t i = 1; i < edges_.size(); ++i) {
    const Content content = content_above(theory, edges_[i - 1]);
    cells_.push_back({content, running_of(theory, content, state), state[1]});
    state = advance(theory, content, state, edges_[i] - edges_[i - 1]);
  }
}

std::vector<double> Coupling::thresholds() const {
  std::vector<double> mu2;
  for (const Particle& particle : particles(theory_)) {
    if (particle.mass > theory_.mass) mu2.push_back(particle.mass * particle.mass);
  }
  std::sort(mu2.begin(), mu2.end());
  return mu2;
}

Running Coupling::at(std::size_t cell, double t) const {
  const auto& [content, start, d] = cells_[cell];
  const RunningState state = {start.a, d, start.c0_integral, start.c1_integral,
                              start.c1_C2_integral};
  return running_of(theory_, content, advance(theory_, content, state, t - edges_[cell]));
}

Running Coupling::at(double t) const {
  return at(cell_of(edges_, t), t);
}

}  // namespace beamgrid::dglap
