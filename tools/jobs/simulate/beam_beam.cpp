#include "tools/jobs/simulate/beam_beam.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numbers>

#include "beamgrid/error.hpp"
#include "formats/text/particles.hpp"
#include "tools/physics/numerics/estimate.hpp"

namespace beamgrid::simulate {
namespace {

/// Designs reach a disruption of 35. Far beyond that the bunches break up, and a wrong unit is
/// likely.
constexpr double largest_disruption = 300;
/// Designs reach a Piwinski angle of 26 at the Z pole. A simulation's time grows as its square.
constexpr double largest_piwinski = 100;

/// L = N+ N- ∫ds n(s) exp(-2 θ² s² / Σx²) / (2π Σx Σy), where Σ²(s) sums the beams' σ²(s), and n is
/// the normal distribution of the points s at which two particles pass each other.
double rigid_luminosity(const Machine& machine, double theta, double luminous_length) {
  const Bunch& plus = machine.bunch.plus;
  const Bunch& minus = machine.bunch.minus;
  const auto size = [](double sigma, double beta, double s) {
    return sigma * quadrature_sum(1, s / beta);
  };
  const double sigma_s = quadrature_sum(plus.sigma_z, minus.sigma_z) / 2;
  // The integrand is analytic and falls to zero at both ends, so the trapezoidal rule converges
  // geometrically.
  constexpr int points_a_sigma = 200;
  const double ds = luminous_length / points_a_sigma;
  double sum = 0;
  for (int k = -8 * points_a_sigma; k <= 8 * points_a_sigma; ++k) {
    const double s = k * ds;
    const double x =
        quadrature_sum(size(plus.sigma_x, plus.beta_x, s), size(minus.sigma_x, minus.beta_x, s));
    const double y = quadrature_sum(size(plus.sigma_y, plus.beta_y, s - plus.waist_shift),
                                    size(minus.sigma_y, minus.beta_y, s + minus.waist_shift));
    sum += std::exp(-std::pow(s / sigma_s, 2) / 2 - 2 * std::pow(theta * s / x, 2)) / (x * y);
  }
  return plus.particles * minus.particles * sum * ds / sigma_s /
         std::pow(2 * std::numbers::pi, 1.5);
}

}  // namespace

BeamBeam beam_beam(const Machine& machine) {
  const Bunch& plus = machine.bunch.plus;
  const Bunch& minus = machine.bunch.minus;
  BeamBeam result;
  result.theta = machine.crab_crossing ? 0 : machine.crossing_angle / 2;
  const double lengths = quadrature_sum(plus.sigma_z, minus.sigma_z);
  result.piwinski = result.theta * lengths / quadrature_sum(plus.sigma_x, minus.sigma_x);
  const double overlap = 1 / quadrature_sum(1, result.piwinski);
  result.luminous_length = overlap * lengths / 2;
  result.luminosity = rigid_luminosity(machine, result.theta, result.luminous_length);

  const double mass = particle_of(machine.lepton).mass;
  const double r = electron_radius * electron_mass / mass;
  const auto add = [&](const Bunch& own, const Bunch& other) {
    const double gamma = own.energy / mass;
    const double field = other.particles * r / (other.sigma_x + other.sigma_y);
    const double focusing = 2 * field * other.sigma_z * overlap * overlap / gamma;
    result.disruption_x = std::max(result.disruption_x, focusing / other.sigma_x);
    result.disruption_y = std::max(result.disruption_y, focusing / other.sigma_y);
    const double upsilon = 5 * field * r * gamma / (6 * fine_structure * other.sigma_z);
    result.upsilon = std::max(result.upsilon, upsilon);
    const double loss =
        1.24 * std::pow(fine_structure * upsilon, 2) * other.sigma_z * overlap / (gamma * r);
    result.spent_loss = std::max(result.spent_loss, loss);
  };
  add(plus, minus);
  add(minus, plus);
  return result;
}

Extremes extremes(const Machine& machine, double Bunch::*member) {
  const auto [least, most] = std::minmax(machine.bunch.plus.*member, machine.bunch.minus.*member);
  return {least, most};
}

double hourglass(const Machine& machine, const BeamBeam& beams, double Bunch::*beta) {
  const Extremes waist = extremes(machine, &Bunch::waist_shift);
  const double shift = beta == &Bunch::beta_y ? std::max(waist.most, -waist.least) : 0;
  return quadrature_sum(1, (2 * beams.luminous_length + shift) / extremes(machine, beta).least);
}

void refuse_the_implausible(const Machine& machine, const BeamBeam& beams) {
  const double disruption = std::max(beams.disruption_x, beams.disruption_y);
  const double length_over_beta =
      beams.luminous_length /
      std::min(extremes(machine, &Bunch::beta_x).least, extremes(machine, &Bunch::beta_y).least);
  std::string problem;
  if (disruption > largest_disruption) {
    problem =
        fmt::format("a disruption of {:.3g}, and the limit is {}", disruption, largest_disruption);
  } else if (beams.piwinski > largest_piwinski) {
    problem = fmt::format("a Piwinski angle of {:.3g}, and the limit is {}", beams.piwinski,
                          largest_piwinski);
  } else if (length_over_beta > 30) {
    problem = fmt::format("a luminous region {:.3g} times as long as beta", length_over_beta);
  } else {
    return;
  }
  throw ArgumentError(fmt::format(
      "{}: these beams have {}. Check the units. emittance_x and emittance_y are normalised: a "
      "ring's table gives geometric_emittance_x and geometric_emittance_y",
      machine.source, problem));
}

}  // namespace beamgrid::simulate
