// The built-in processes: s-channel annihilation of massless leptons at tree level.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cmath>
#include <complex>
#include <numbers>

#include "beamgrid/error.hpp"
#include "tools/jobs/xsec/process.hpp"

namespace beamgrid::xsec {
namespace {

using std::numbers::pi;

constexpr double alpha = 1 / 127.95;
constexpr double g_fermi = 1.1663787e-5;
constexpr double sin2_theta = 0.23153;
constexpr double m_z = 91.1876;
constexpr double width_z = 2.4952;
constexpr double m_higgs = 125.0;
constexpr double width_higgs = 4.1e-3;
constexpr double m_electron = 0.51099895e-3;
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
constexpr Fermion top_quark{172.5, 2.0 / 3, 0.5, 3};
constexpr Fermion up_quark{0, 2.0 / 3, 0.5, 3};
constexpr Fermion down_quark{0, -1.0 / 3, -0.5, 3};

// The Z's coupling g = v ± a to the beams' left- and right-handed lepton, electron or muon. Each σ
// below is that of one helicity of the negative lepton, on an unpolarised positive one.
constexpr double g_left = muon.v() + muon.a;
constexpr double g_right = muon.v() - muon.a;

// s / (s - M² + iMΓ)
std::complex<double> z_propagator(double s) {
  return s / std::complex(s - m_z * m_z, m_z * width_z);
}

// σ = N (4πα²/3s) β [(3-β²)/2 |Q - g v χ|² + β² |g a χ|²], where χ is the Z's amplitude over the
// photon's.
double pair_production(const Fermion& f, double s, double g, std::complex<double> chi) {
  const double beta2 = 1 - 4 * f.mass * f.mass / s;
  if (beta2 <= 0) return 0;
  const double vector = std::norm(f.charge - g * f.v() * chi);
  const double axial = std::norm(g * f.a * chi);
  return pb_gev2 * f.colours * 4 * pi * alpha * alpha / (3 * s) * std::sqrt(beta2) *
         ((3 - beta2) / 2 * vector + beta2 * axial);
}

// χ = G M²/(2√2 πα) × the propagator.
template <const Fermion& f>
double tree_level_pair(double s, double g) {
  return pair_production(
      f, s, g, g_fermi * m_z * m_z / (2 * std::numbers::sqrt2 * pi * alpha) * z_propagator(s));
}

// Five massless quarks, times 1 + α_s/π + .... Tree-level couplings would leave the peak 1% low,
// so χ is scaled to give LEP's pole cross section. LEP defines it, M and Γ with the running width
// sΓ/M.
double hadrons(double s, double g) {
  constexpr double qcd = 1.04;
  constexpr double pole_pb = 41540;
  constexpr auto squared = [](const Fermion& f) { return f.v() * f.v() + f.a * f.a; };
  constexpr double couplings =
      squared(muon) * qcd * 3 * (2 * squared(up_quark) + 3 * squared(down_quark));
  const double scale =
      std::sqrt(pole_pb * 3 * width_z * width_z / (pb_gev2 * 4 * pi * alpha * alpha * couplings));
  const std::complex<double> chi = scale * s / std::complex(s - m_z * m_z, s * width_z / m_z);
  return qcd *
         (2 * pair_production(up_quark, s, g, chi) + 3 * pair_production(down_quark, s, g, chi));
}

// σ = G² M⁴/(24πs) g² √λ (λ + 12M²/s) |propagator|², with Källén's λ(1, M²/s, M_H²/s).
double higgsstrahlung(double s, double g) {
  const double above = 1 - std::pow(m_z + m_higgs, 2) / s;
  if (above <= 0) return 0;
  const double lambda = above * (1 - std::pow(m_z - m_higgs, 2) / s);
  return pb_gev2 * std::pow(g_fermi * m_z * m_z, 2) / (24 * pi * s) * g * g * std::sqrt(lambda) *
         (lambda + 12 * m_z * m_z / s) * std::norm(z_propagator(s));
}

// A vector boson couples to two leptons of opposite helicities.
Process through_vector(const std::string& name, double (*sigma)(double, double), double threshold,
                       double cut) {
  Process process{.name = name,
                  .unit = "pb",
                  .kinks = {threshold},
                  .threshold = threshold,
                  .default_min_mass = cut};
  process.helicities[LR] = [sigma](double s) { return 2 * sigma(s, g_left); };
  process.helicities[RL] = [sigma](double s) { return 2 * sigma(s, g_right); };
  return process;
}

// A scalar couples to equal helicities. Unpolarised, σ = 4π Γ_ll Γ / ((s - M²)² + M²Γ²), where
// Γ_ll = G m² M / (4√2 π).
Process higgs_resonance(int lepton, double cut) {
  const double mass = lepton == pdg::muon ? muon.mass : m_electron;
  const double width_ll = g_fermi * mass * mass * m_higgs / (4 * std::numbers::sqrt2 * pi);
  Process process{.name = "higgs",
                  .unit = "pb",
                  .hints = {m_higgs},
                  .resonance = m_higgs,
                  .default_min_mass = cut};
  process.helicities[LL] = process.helicities[RR] = [width_ll](double s) {
    return pb_gev2 * 8 * pi * width_ll * width_higgs /
           std::norm(std::complex(s - m_higgs * m_higgs, m_higgs * width_higgs));
  };
  return process;
}

Process by_helicity(const std::string& name, int lepton) {
  // Processes with no threshold need a cut: the photon's pole lies below the range of most grids.
  constexpr double cut = 10;
  if (name == "mumu") return through_vector(name, tree_level_pair<muon>, 2 * muon.mass, cut);
  if (name == "hadrons") {
    Process process = through_vector(name, hadrons, 0, cut);
    process.resonance = m_z;
    return process;
  }
  if (name == "zh") return through_vector(name, higgsstrahlung, m_z + m_higgs, m_z + m_higgs);
  if (name == "ttbar")
    return through_vector(name, tree_level_pair<top_quark>, 2 * top_quark.mass, 2 * top_quark.mass);
  if (name == "higgs") return higgs_resonance(lepton, cut);
  throw ArgumentError(fmt::format("there is no process '{}': they are {}", name,
                                  fmt::join(built_in_names(), ", ")));
}

}  // namespace

std::vector<std::string> built_in_names() {
  return {"mumu", "hadrons", "zh", "ttbar", "higgs"};
}

Process built_in_process(const std::string& name, int lepton) {
  Process process = by_helicity(name, lepton);
  process.sigma = mixture(process, {});
  process.built_in = true;
  return process;
}

}  // namespace beamgrid::xsec
