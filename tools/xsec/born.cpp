// The built-in processes: s-channel annihilation of massless, unpolarised leptons at tree level.
#include <cmath>
#include <complex>
#include <numbers>

#include "beamgrid/error.hpp"
#include "tools/xsec/process.hpp"

namespace beamgrid::xsec {
namespace {

using std::numbers::pi;

constexpr double alpha = 1 / 127.95;
constexpr double g_fermi = 1.1663787e-5;
constexpr double sin2_theta = 0.23153;
constexpr double m_z = 91.1876;
constexpr double width_z = 2.4952;
constexpr double m_higgs = 125.0;
constexpr double pb_gev2 = 3.893793721e8;

struct Fermion {
  double mass;
  double charge;
  /// The axial coupling to the Z, which is the weak isospin.
  double a;
  double colours;

  constexpr double v() const { return a - 2 * charge * sin2_theta; }
};

constexpr Fermion muon{0.1056583755, -1, -0.5, 1};
constexpr Fermion top{172.5, 2.0 / 3, 0.5, 3};
// Both kinds of beam have the muon's couplings.
constexpr double v_beam = muon.v();
constexpr double beam_coupling = v_beam * v_beam + muon.a * muon.a;

// s / (s - M² + iMΓ)
std::complex<double> z_propagator(double s) {
  return s / std::complex(s - m_z * m_z, m_z * width_z);
}

// σ = N (4πα²/3s) β [(3-β²)/2 V + β² A],    χ = G M²/(2√2 πα) × the propagator,
// V = Q² - 2Q v_l v Re χ + (v_l² + a_l²) v² |χ|²,    A = (v_l² + a_l²) a² |χ|².
double pair_production(const Fermion& f, double s) {
  const double beta2 = 1 - 4 * f.mass * f.mass / s;
  if (beta2 <= 0) return 0;
  const auto chi = g_fermi * m_z * m_z / (2 * std::numbers::sqrt2 * pi * alpha) * z_propagator(s);
  const double z_squared = beam_coupling * std::norm(chi);
  const double vector =
      f.charge * f.charge - 2 * f.charge * v_beam * f.v() * chi.real() + f.v() * f.v() * z_squared;
  const double axial = f.a * f.a * z_squared;
  return pb_gev2 * f.colours * 4 * pi * alpha * alpha / (3 * s) * std::sqrt(beta2) *
         ((3 - beta2) / 2 * vector + beta2 * axial);
}

// σ = G² M⁴/(24πs) (v_l² + a_l²) √λ (λ + 12M²/s) |propagator|², with Källén's λ(1, M²/s, M_H²/s).
double higgsstrahlung(double s) {
  const double above = 1 - std::pow(m_z + m_higgs, 2) / s;
  if (above <= 0) return 0;
  const double lambda = above * (1 - std::pow(m_z - m_higgs, 2) / s);
  return pb_gev2 * std::pow(g_fermi * m_z * m_z, 2) / (24 * pi * s) * beam_coupling *
         std::sqrt(lambda) * (lambda + 12 * m_z * m_z / s) * std::norm(z_propagator(s));
}

}  // namespace

std::vector<std::string> built_in_names() {
  return {"mumu", "zh", "ttbar"};
}

Process built_in_process(const std::string& name) {
  if (name == "mumu") {
    // The photon's pole needs a cut: the muon's own threshold lies below most grids.
    return {.name = name,
            .unit = "pb",
            .sigma = [](double s) { return pair_production(muon, s); },
            .kinks = {2 * muon.mass},
            .default_min_mass = 10};
  }
  if (name == "zh") {
    return {.name = name,
            .unit = "pb",
            .sigma = higgsstrahlung,
            .kinks = {m_z + m_higgs},
            .default_min_mass = m_z + m_higgs};
  }
  if (name == "ttbar") {
    return {.name = name,
            .unit = "pb",
            .sigma = [](double s) { return pair_production(top, s); },
            .kinks = {2 * top.mass},
            .default_min_mass = 2 * top.mass};
  }
  throw ArgumentError("there is no process '" + name + "': they are mumu, zh and ttbar");
}

}  // namespace beamgrid::xsec
