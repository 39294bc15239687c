// The remnants of ISR in an event: first along the beams, and then at their angles.
#include "tools/jobs/events/incoming.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "libgrid/internal/grid_data.hpp"

namespace beamgrid {
namespace {

// A four-momentum in light-cone components, in which a boost along the beams loses no digits.
struct Momentum {
  /// E + pz and E - pz.
  double ahead = 0;
  double behind = 0;
  double x = 0;
  double y = 0;

  static Momentum of(const LheParticle& p) {
    return {p.energy + p.pz, p.energy - p.pz, p.px, p.py};
  }
  void add(double factor, const Momentum& p) {
    *this = {ahead + factor * p.ahead, behind + factor * p.behind, x + factor * p.x,
             y + factor * p.y};
  }
  double dot(const Momentum& p) const {
    return (ahead * p.behind + behind * p.ahead) / 2 - x * p.x - y * p.y;
  }
  /// exp(rapidity).
  double boost() const { return std::sqrt(ahead / behind); }
  Momentum boosted(double factor) const { return {ahead * factor, behind / factor, x, y}; }

  void write_to(LheParticle& p) const {
    p.energy = (ahead + behind) / 2;
    p.pz = (ahead - behind) / 2;
    p.turned = p.turned || p.px != x || p.py != y;
    p.px = x;
    p.py = y;
    p.moved = true;
  }
};

// Applies to `p` the pure boost that takes `from` to `to`. These two have equal mass.
Momentum carried(Momentum p, const Momentum& from, const Momentum& to) {
  Momentum sum = from;
  sum.add(1, to);
  const double along_sum = -2 * p.dot(sum) / sum.dot(sum);
  const double along_to = 2 * p.dot(from) / from.dot(from);
  p.add(along_sum, sum);
  p.add(along_to, to);
  return p;
}

// A massless momentum of energy 1, at this angle to the beam and at a random azimuth.
Momentum at_angle(double sine, bool forward, Uniform& uniform) {
  const double large = 1 + std::sqrt(std::max(1 - sine * sine, 0.0));
  const double small = sine * sine / large;
  const double phi = 2 * std::numbers::pi * uniform();
  return {forward ? large : small, forward ? small : large, sine * std::cos(phi),
          sine * std::sin(phi)};
}

// Draws sin θ of a photon that takes the fraction x of its lepton's energy, in the rest
// frame of the two leptons. With their speed b and c = cos θ, the density in c at O(α) is
//
//     [1 + (1-x)²]/(1 - b²c²) - x²/2 - 2(1-x)(1-b²)/(1 - b²c²)².
//
// The first term is flat in η = atanh(bc). Each beam's photon takes its own hemisphere.
double photon_sine(double x, double gamma, Uniform& uniform) {
  const double widest = std::acosh(gamma);
  const double soft = 1 + (1 - x) * (1 - x);
  double eta = 0;
  for (bool accepted = false; !accepted;) {
    eta = widest * uniform();
    const double cosh2 = std::pow(std::cosh(eta), 2);
    accepted = soft * uniform() > x * x / 2 / cosh2 + 2 * (1 - x) * cosh2 / (gamma * gamma);
  }
  // sin²θ = (1/cosh²η - 1/γ²)/b²
  return std::sqrt(std::max(gamma * gamma / std::pow(std::cosh(eta), 2) - 1, 0.0) /
                   (gamma * gamma - 1));
}

// Draws sin θ of a lepton that keeps the fraction x of its energy E, and whose photon enters the
// process. In units of the lepton's mass, the photon's virtuality is Q² = Q0² + 2xE²(1 - cos θ)
// with Q0² = (1-x)²/x, and its density is
//
//     [1 + x² - 2x Q0²/Q²] / Q².
//
// The process was computed for a real photon, so Q² stays below the process's ŝ. The lepton stays
// in its own hemisphere. The spectator of a photon that splits into leptons gets the same angle.
double lepton_sine(double x, double energy, double s_hat, Uniform& uniform) {
  const double lowest = std::max((1 - x) * (1 - x) / x, 1e-30);
  const double per_versine = 2 * x * energy * energy;
  const double highest = std::min(s_hat, lowest + per_versine);
  if (highest <= lowest) return 0;
  // The bracket rises with Q², so its value at the upper end bounds it.
  const auto bracket = [&](double q2) { return (1 - x) * (1 - x) + 2 * x * (1 - lowest / q2); };
  for (;;) {
    const double q2 = lowest * std::pow(highest / lowest, uniform());
    if (bracket(highest) * uniform() > bracket(q2)) continue;
    const double versine = (q2 - lowest) / per_versine;
    return std::sqrt(versine * (2 - versine));
  }
}

// What a particle leaves behind when it gives this parton.
int remnant_of(int particle, int parton) {
  if (particle == parton) return pdg::photon;
  return parton == pdg::photon ? particle : -parton;
}

}  // namespace

std::vector<LheParticle> radiate(LheEvent& event, const Incoming& incoming, const LheBeams& beams,
                                 PerBeam<int> beam_particles, PerBeam<Fraction> x,
                                 PerBeam<Fraction> y) {
  // A momentum has eleven digits.
  constexpr double resolution = 1e-10;
  std::vector<LheParticle>& particles = event.particles;
  const Beam backward = other(beams.forward);
  double boost = std::sqrt(x[beams.forward].x() / incoming.x[beams.forward] * incoming.x[backward] /
                           x[backward].x());
  if (std::abs(boost - 1) < resolution) boost = 1;
  for (LheParticle& particle : particles) {
    if (boost == 1) break;
    Momentum::of(particle).boosted(boost).write_to(particle);
  }

  std::vector<LheParticle> remnants;
  const auto [first, last] = std::minmax(incoming.index.plus, incoming.index.minus);
  PerBeam<double> total;  // Half of E ± pz.
  for (const Beam beam : {beams.forward, backward}) {
    total[beam] = incoming.x[beam] * beams.energy[beam] * (beam == backward ? 1 / boost : boost);
    const double energy = y[beam].x() * beams.energy[beam] - total[beam];
    if (energy < resolution * beams.energy[beam]) continue;
    LheParticle& entering = particles[incoming.index[beam]];
    if (entering.id != beam_particles[beam]) {
      entering.id = beam_particles[beam];
      entering.mass = 0;
      entering.helicity = LheParticle().helicity;
      entering.replaced = true;
    }
    remnants.push_back({.id = remnant_of(beam_particles[beam], incoming.partons[beam]),
                        .status = 1,
                        .mothers = {static_cast<int>(first) + 1, static_cast<int>(last) + 1},
                        .pz = beams.direction(beam) * energy,
                        .energy = energy});
    total[beam] += energy;
  }
  if (remnants.empty()) return remnants;

  // The two incoming particles share that total, each on its mass shell.
  const double s = 4 * total.plus * total.minus;
  for (const Beam beam : both_beams) {
    LheParticle& entering = particles[incoming.index[beam]];
    const double m2 = entering.mass * entering.mass;
    const double b = s + m2 - std::pow(particles[incoming.index[other(beam)]].mass, 2);
    const double along = total[beam] * (b + std::sqrt(std::max(b * b - 4 * s * m2, 0.0))) / s;
    entering.energy = (along + m2 / along) / 2;
    entering.pz = beams.direction(beam) * (along - m2 / along) / 2;
    entering.moved = true;
  }
  return remnants;
}

void recoil(LheEvent& event, const Incoming& incoming, std::vector<LheParticle>& remnants,
            double mass, Uniform& uniform) {
  Momentum total = Momentum::of(event.particles[incoming.index.plus]);
  total.add(1, Momentum::of(event.particles[incoming.index.minus]));
  Momentum hard;
  for (const LheParticle& particle : event.particles) {
    if (particle.status == 1) hard.add(1, Momentum::of(particle));
  }
  const double s = total.dot(total);
  const double lost = s - hard.dot(hard);
  if (remnants.empty() || !(lost > 0) || s < 100 * mass * mass) return;

  std::vector<Momentum> turned;
  Momentum radiated;
  for (const LheParticle& remnant : remnants) {
    const double x = 2 * Momentum::of(remnant).dot(total) / s;
    const double gamma = std::sqrt(s) / (2 * mass);
    const double sine = remnant.id == pdg::photon
                            ? photon_sine(x, gamma, uniform)
                            : lepton_sine(x, gamma, hard.dot(hard) / (mass * mass), uniform);
    turned.emplace_back().add(x * std::sqrt(s) / 2,
                              at_angle(sine, remnant.pz > 0, uniform).boosted(total.boost()));
    radiated.add(1, turned.back());
  }
  // Two remnants at an angle leave the hard system another mass than two collinear ones. To keep
  // its mass M, both are scaled by one factor λ. With their sum k and the total momentum P, λ² k² -
  // 2λ k·P + (s - M²) = 0.
  const double linear = radiated.dot(total);
  const double factor =
      lost / (linear + std::sqrt(std::max(linear * linear - lost * radiated.dot(radiated), 0.0)));
  Momentum moved = total;
  moved.add(-factor, radiated);
  for (std::size_t k = 0; k < remnants.size(); ++k) {
    Momentum remnant;
    remnant.add(factor, turned[k]);
    remnant.write_to(remnants[k]);
  }

  const Momentum from = hard.boosted(1 / hard.boost());
  const Momentum to = moved.boosted(1 / moved.boost());
  for (LheParticle& particle : event.particles) {
    if (particle.status < 0) continue;
    carried(Momentum::of(particle).boosted(1 / hard.boost()), from, to)
        .boosted(moved.boost())
        .write_to(particle);
  }
}

}  // namespace beamgrid
