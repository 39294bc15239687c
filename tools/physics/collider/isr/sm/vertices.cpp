// With Q² for the transverse momentum squared, a splitting with the amplitude A has
//
//     R = √(C S) A Q/(4π D),        D = Q² + z̄ m_b² + z m_c² - z z̄ m_a².
//
// C is its colour factor. S = 1/(1 + m_c²/(z̄Q)²) forbids a W or a Z that is too soft to exist, if
// that is c and a keeps its helicity. Otherwise S is 1.
#include "tools/physics/collider/isr/sm/vertices.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace beamgrid::sm {
namespace {

using Eigen::ArrayXd;
using std::numbers::sqrt2;

/// Three particles, all outgoing.
using Vertex = std::array<int, 3>;

constexpr std::array fermions = {1, 2, 3, 4, 5, 6, 11, 12, 13, 14, 15, 16};

bool is_fermion(int code) {
  return std::abs(code) < gluon;
}

bool is_quark(int code) {
  return std::abs(code) <= top;
}

bool is_weak_boson(int code) {
  return std::abs(code) == w_plus || code == z_boson;
}

int antiparticle(int code) {
  return is_fermion(code) || std::abs(code) == w_plus ? -code : code;
}

std::vector<int> helicities(int code) {
  if (code == higgs) return {0};
  if (is_weak_boson(code)) return {-1, 0, 1};
  if (is_fermion(code) && fermion_charge(std::abs(code)) == 0) return {code > 0 ? -1 : 1};
  return {-1, 1};
}

/// The table of vertices.
std::vector<Vertex> all_vertices() {
  std::vector<Vertex> vertices = {{-w_plus, w_plus, photon}, {-w_plus, w_plus, z_boson},
                                  {gluon, gluon, gluon},     {-top, top, higgs},
                                  {-w_plus, w_plus, higgs},  {z_boson, z_boson, higgs},
                                  {higgs, higgs, higgs}};
  for (const int f : fermions) {
    vertices.push_back({-f, f, photon});
    vertices.push_back({-f, f, z_boson});
    if (is_quark(f)) vertices.push_back({-f, f, gluon});
    // The upper member of a doublet has the even code.
    if (f % 2 == 0) vertices.insert(vertices.end(), {{-f, f - 1, w_plus}, {f, 1 - f, -w_plus}});
  }
  return vertices;
}

/// G, the coupling of a fermion to a boson. An antifermion has G(f̄, λ) = -G(f, -λ).
double gauge_coupling(Leg fermion, int boson, const Couplings& at) {
  const int f = std::abs(fermion.code);
  const double sign = fermion.code > 0 ? 1 : -1;
  const double left = sign * fermion.helicity < 0 ? 1 : 0;
  const double isospin = f % 2 == 0 ? 0.5 : -0.5;
  switch (std::abs(boson)) {
    case photon:
      return sign * at.e * fermion_charge(f);
    case z_boson:
      return sign * at.g / std::sqrt(1 - at.sin2) * (left * isospin - fermion_charge(f) * at.sin2);
    case w_plus:
      return sign * left * at.g / sqrt2;
    case gluon:
      return sign * at.g_s;
    default:
      return 0;
  }
}

double colour_factor(int a, int b, int c) {
  if (a == gluon) return b == gluon ? 3 : 0.5;
  if (b == gluon || c == gluon) return 4.0 / 3;
  return !is_quark(a) && is_quark(b) ? 3 : 1;
}

/// A, for two fermions and a boson. If `a` is a fermion, so is `b`. Terms with Y Q are the Yukawa
/// splittings, and terms without Q the ultra-collinear ones.
ArrayXd fermion_amplitude(Leg a, Leg b, Leg c, const ArrayXd& z, const ArrayXd& omz,
                          const Couplings& at) {
  const bool from_fermion = is_fermion(a.code);
  const Leg first = from_fermion ? a : b;
  const Leg second = from_fermion ? b : c;
  const Leg boson = from_fermion ? c : a;
  const double G = gauge_coupling(first, boson.code, at);
  const double G_flipped = gauge_coupling({first.code, -first.helicity}, boson.code, at);
  const double m1 = at.mass(first.code);
  const double m2 = at.mass(second.code);
  const double m = at.mass(boson.code);
  const auto yukawa = [&](double of_first, double of_second) {
    return boson.code == higgs ? -at.top_mass / at.vev : (of_first * m1 - of_second * m2) / m;
  };
  // The helicities of the other fermion and of the boson, in units of the first fermion's.
  const bool same = second.helicity == first.helicity;
  const int spin = boson.helicity * first.helicity;
  const double Q = at.Q;

  if (spin == 0) {
    const double Y = yukawa(G_flipped, G);
    const double Y_flipped = yukawa(G, G_flipped);
    if (!from_fermion && same) return ArrayXd::Constant(z.size(), Y * Q);
    if (!from_fermion) return Y * m2 * z - Y_flipped * m1 * omz + 2 * G * m * z * omz;
    if (!same) return Y * Q * omz.sqrt();
    return omz.sqrt() * (Y * m2 + Y_flipped * m1 * z - 2 * G * m * z / omz);
  }
  if (from_fermion && same)
    return G * Q * (2 / omz).sqrt() * (spin > 0 ? ArrayXd::Ones(z.size()) : z);
  if (!from_fermion && !same) return sqrt2 * G * Q * (spin > 0 ? z : omz);
  if (spin < 0) return ArrayXd::Zero(z.size());
  if (from_fermion) return (2 * omz).sqrt() * (G * m2 - G_flipped * m1 * z);
  return sqrt2 * (G * m2 * z + G_flipped * m1 * omz);
}

/// The Feynman rule of three bosons, from the products of their polarisations and momenta. The legs
/// a, b, c have the numbers 0, 1, 2, the fractions 1, z, z̄ and the transverse momenta 0, Q, -Q.
class BosonVertex {
 public:
  BosonVertex(const Splitting& splitting, const Fractions& fractions, const Couplings& at)
      : at_(at),
        legs_{splitting.a, splitting.b, splitting.c},
        x_{ArrayXd::Ones(fractions.z.size()), fractions.z, fractions.omz},
        k_{0, at.Q, -at.Q},
        m_{at.mass(legs_[0].code), at.mass(legs_[1].code), at.mass(legs_[2].code)} {}

  ArrayXd M() const {
    const auto scalars = std::ranges::count(legs_, higgs, &Leg::code);
    if (scalars == 3) return -3 * m_[0] * m_[0] / at_.vev * x_[0];
    if (scalars == 0) return -2 * G() * (E(0, 1) * P(2, 1) + E(1, 2) * P(0, 2) - E(0, 2) * P(1, 2));
    const int i = legs_[0].code == higgs ? 1 : 0;
    const int j = legs_[2].code == higgs ? 1 : 2;
    return 2 * m_[i] * m_[i] / at_.vev * E(i, j);
  }

 private:
  /// Positive if the outgoing legs are a cyclic permutation of (W⁻, W⁺, V).
  double G() const {
    if (legs_[0].code == gluon) return at_.g_s;
    const Vertex outgoing{antiparticle(legs_[0].code), legs_[1].code, legs_[2].code};
    const auto minus = std::ranges::find(outgoing, -w_plus) - outgoing.begin();
    const bool has_photon = std::ranges::count(outgoing, photon) > 0;
    return (outgoing[(minus + 1) % 3] == w_plus ? 1 : -1) *
           (has_photon ? at_.e : at_.g * std::sqrt(1 - at_.sin2));
  }

  static int sigma(int i, int j) { return i != 0 && j != 0 ? -1 : 1; }

  /// The polarisation of leg i times the momentum of leg j.
  ArrayXd P(int i, int j) const {
    if (legs_[i].helicity != 0) return (k_[i] * x_[j] / x_[i] - k_[j]) / sqrt2;
    const double m_third = m_[3 - i - j];
    return sigma(i, j) * (m_[i] * m_[i] + m_[j] * m_[j] - m_third * m_third) / (2 * m_[i]) -
           m_[i] * x_[j] / x_[i];
  }

  /// The product of the polarisations of legs i and j.
  ArrayXd E(int i, int j) const {
    if (legs_[i].helicity == 0 && legs_[j].helicity != 0) std::swap(i, j);
    if (legs_[j].helicity != 0)
      return (legs_[i].helicity == sigma(i, j) * legs_[j].helicity ? -1.0 : 0.0) * x_[0];
    if (legs_[i].helicity != 0) return P(i, j) / m_[j];
    return P(i, j) / m_[j] - m_[j] / m_[i] * x_[i] / x_[j];
  }

  const Couplings& at_;
  std::array<Leg, 3> legs_;
  std::array<ArrayXd, 3> x_;
  std::array<double, 3> k_;
  std::array<double, 3> m_;
};

}  // namespace

std::vector<Leg> all_legs() {
  std::vector<int> codes;
  for (const int f : fermions) codes.insert(codes.end(), {f, -f});
  codes.insert(codes.end(), {gluon, photon, z_boson, -w_plus, w_plus, higgs});
  std::vector<Leg> legs;
  for (const int code : codes) {
    for (const int helicity : helicities(code)) legs.push_back({code, helicity});
  }
  return legs;
}

bool Splitting::is_active(const Parameters& parameters, double Q) const {
  const bool heavy = is_weak_boson(a.code) || a.code == higgs || std::abs(a.code) == top;
  return Q > std::max({parameters.threshold(a.code), parameters.threshold(b.code),
                       parameters.threshold(c.code), heavy ? weak_scale : 0});
}

ArrayXd Splitting::R(const Couplings& couplings, const Fractions& fractions) const {
  const auto& [z, omz] = fractions;
  ArrayXd A;
  if (is_fermion(b.code)) {
    A = fermion_amplitude(a, b, c, z, omz, couplings);
  } else if (is_fermion(a.code)) {
    A = fermion_amplitude(a, c, b, omz, z, couplings);
  } else {
    A = (z * omz).sqrt() * BosonVertex(*this, fractions, couplings).M();
  }
  const double Q = couplings.Q;
  const auto m2 = [&](Leg leg) { return std::pow(couplings.mass(leg.code), 2); };
  if (is_weak_boson(c.code) && b.helicity == a.helicity)
    A /= (1 + m2(c) / (omz * Q).square()).sqrt();
  return std::sqrt(colour_factor(a.code, b.code, c.code)) * Q / (4 * std::numbers::pi) * A /
         (Q * Q + omz * m2(b) + z * m2(c) - z * omz * m2(a));
}

std::vector<Splitting> all_splittings(const Parameters& parameters) {
  // An amplitude that vanishes at one arbitrary point vanishes everywhere.
  const Couplings somewhere(parameters, 11);
  const Fractions point{ArrayXd::Constant(1, 0.37), ArrayXd::Constant(1, 0.63)};
  std::vector<Splitting> splittings;
  for (Vertex vertex : all_vertices()) {
    std::ranges::sort(vertex);
    do {
      const auto [a, b, c] = Vertex{antiparticle(vertex[0]), vertex[1], vertex[2]};
      for (const int of_a : helicities(a)) {
        for (const int of_b : helicities(b)) {
          for (const int of_c : helicities(c)) {
            const Splitting splitting{{a, of_a}, {b, of_b}, {c, of_c}};
            if (std::abs(splitting.R(somewhere, point)[0]) > 1e-12 * somewhere.e)
              splittings.push_back(splitting);
          }
        }
      }
    } while (std::ranges::next_permutation(vertex).found);
  }
  return splittings;
}

}  // namespace beamgrid::sm
