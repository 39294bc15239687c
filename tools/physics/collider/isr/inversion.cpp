// From the moments to the densities, by one Talbot contour for every z.
#include <algorithm>
#include <array>
#include <cmath>

#include "tools/physics/collider/isr/evolution.hpp"

namespace beamgrid::dglap {
namespace {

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
