//     above Q_W:   d(1/α₁)/dt = -41/24π,   d(1/α₂)/dt = 19/24π,   1/α = 1/α₁ + 1/α₂,   s² = α/α₂
//     below Q_W:   d(1/α)/dt = -Σ N_c q²/3π, while g, s² and all masses keep their values at Q_W
//     a = α_s/4π:  da/dt = -a² [11 - 2n/3 + a (102 - 38n/3)], with n flavours
#include "tools/physics/collider/isr/sm/couplings.hpp"

#include <algorithm>
#include <array>
#include <boost/math/quadrature/gauss.hpp>
#include <boost/numeric/odeint/stepper/runge_kutta_fehlberg78.hpp>
#include <cmath>
#include <numbers>

namespace beamgrid::sm {
namespace {

using std::numbers::pi;

constexpr double z_scale = 91.1876;
constexpr double sin2_at_z = 0.23122;
constexpr double alpha_s_at_z = 0.118;
constexpr double higgs_mass = 125.25;
/// The running mass of the top quark at its own scale.
constexpr double top_scale = 163;
constexpr double charm_scale = 1.27;
constexpr double bottom_scale = 4.18;
constexpr std::array light_fermions = {1, 2, 3, 4, 5, 11, 13, 15};

double t_at(double Q) {
  return 2 * std::log(Q);
}

double alpha_s(double t) {
  const std::array edges = {-HUGE_VAL, t_at(charm_scale), t_at(bottom_scale), t_at(top_scale),
                            HUGE_VAL};
  // 1/a is nearly linear in t, so a few steps for each number of flavours are enough.
  constexpr int steps = 4;
  std::array inverse{4 * pi / alpha_s_at_z};
  double now = t_at(z_scale);
  for (int n = 5; now != t; n += t > now ? 1 : -1) {
    const double end = std::clamp(t, edges.at(n - 3), edges.at(n - 2));
    const auto rate = [n](const auto& y, auto& dy, double) {
      dy[0] = 11 - 2.0 * n / 3 + (102 - 38.0 * n / 3) / y[0];
    };
    boost::numeric::odeint::runge_kutta_fehlberg78<std::array<double, 1>> stepper;
    for (int k = 0; k < steps; ++k) stepper.do_step(rate, inverse, 0.0, (end - now) / steps);
    now = end;
  }
  return 4 * pi / inverse[0];
}

struct InverseAlphas {
  double hypercharge;
  double isospin;
  double qed;
};

InverseAlphas inverse_alphas(const Parameters& parameters, double t) {
  const double t_weak = t_at(weak_scale);
  const double above = parameters.running ? std::max(t, t_weak) - t_at(z_scale) : 0;
  InverseAlphas inverse{(1 - sin2_at_z) / parameters.alpha - 41 / (24 * pi) * above,
                        sin2_at_z / parameters.alpha + 19 / (24 * pi) * above, 0};
  inverse.qed = inverse.hypercharge + inverse.isospin;
  if (!parameters.running) return inverse;
  for (const int code : light_fermions) {
    const double active = t_weak - std::max(t, t_at(parameters.threshold(code)));
    inverse.qed += (code <= top ? 3 : 1) * std::pow(fermion_charge(code), 2) / (3 * pi) *
                   std::max(active, 0.0);
  }
  return inverse;
}

}  // namespace

Parameters::Parameters(const Card& card)
    : alpha(alpha_of(card)),
      electron(card.lepton == pdg::electron ? mass_of(card) : dglap::electron_mass),
      muon(card.lepton == pdg::muon ? mass_of(card) : dglap::muon_mass),
      qcd_scale(card.isr.qcd_scale) {}

double Parameters::threshold(int code) const {
  switch (std::abs(code)) {
    case 1:
      return down;
    case 2:
      return up;
    case 3:
      return strange;
    case 4:
      return charm_scale;
    case 5:
      return bottom_scale;
    case 11:
      return electron;
    case 13:
      return muon;
    case 15:
      return 1.77686;
    case gluon:
      return qcd_scale;
    case photon:
      return 0;
    default:
      return weak ? 0 : HUGE_VAL;
  }
}

std::vector<double> Parameters::kinks() const {
  std::vector<double> scales = {qcd_scale, weak_scale, top_scale};
  for (const int code : light_fermions) scales.push_back(threshold(code));
  std::ranges::sort(scales);
  return scales;
}

double fermion_charge(int code) {
  if (code <= top) return code % 2 == 0 ? 2.0 / 3 : -1.0 / 3;
  return code % 2 == 0 ? 0 : -1;
}

Couplings::Couplings(const Parameters& parameters, double t)
    : Q(std::exp(t / 2)), vev(parameters.vev) {
  const auto [hypercharge, isospin, qed] = inverse_alphas(parameters, t);
  e = std::sqrt(4 * pi / qed);
  g = std::sqrt(4 * pi / isospin);
  // Below the start of QCD no splitting has a gluon, and α_s would run into its pole.
  const double t_qcd = std::min(t_at(parameters.qcd_scale), t_at(weak_scale));
  g_s = std::sqrt(4 * pi * alpha_s(std::max(t, t_qcd)));
  sin2 = isospin / (hypercharge + isospin);
  top_mass = top_scale *
             std::pow(alpha_s(std::max(t, t_at(weak_scale))) / alpha_s(t_at(top_scale)), 4.0 / 7);
  rotation = parameters.running
                 ? std::sqrt(sin2 * (1 - sin2)) * (41 / hypercharge + 19 / isospin) / (48 * pi)
                 : 0;
}

double Couplings::mass(int code) const {
  switch (std::abs(code)) {
    case top:
      return top_mass;
    case z_boson:
      return g * vev / (2 * std::sqrt(1 - sin2));
    case w_plus:
      return g * vev / 2;
    case higgs:
      return higgs_mass;
    default:
      return 0;
  }
}

double soft_exponent(const Parameters& parameters, double t_start, double t) {
  const auto rate = [&](double at) { return 1 / (pi * inverse_alphas(parameters, at).qed); };
  std::vector<double> ends = parameters.kinks();
  ends.push_back(HUGE_VAL);
  double xi = 0;
  for (const double Q : ends) {
    const double end = std::min(t_at(Q), t);
    if (end <= t_start) continue;
    xi += boost::math::quadrature::gauss<double, 10>::integrate(rate, t_start, end);
    t_start = end;
  }
  return xi;
}

}  // namespace beamgrid::sm
