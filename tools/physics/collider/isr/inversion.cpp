// With τ = ln(1/z) and N = p + w/τ, where p is the rightmost pole, the inverse Mellin transform is
//
//     z^p f(z) = (1/τ) ∫ dw/(2πi) exp(w) f(N),
//
// along a contour that winds around the negative real axis of w, where all singularities lie.
#include "tools/physics/collider/isr/inversion.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>

#include "tools/physics/collider/isr/evolution.hpp"

namespace beamgrid::dglap {
namespace {

/// The points on the upper half of the contour. The lower half gives the complex conjugate.
constexpr std::size_t points = 15;

/// Below this u, |N| > 1e21, and the moments are a power of N times a function of ln N to rounding
/// error. So τ stays at exp(u) for this u, which drops out of Reduced, and only ln N moves on.
/// Nothing can then overflow, however near z is to 1.
constexpr double u_of_pure_powers = -48;

struct Contour {
  std::array<Complex, points> w;
  std::array<Complex, points> weight;

  /// ∫ dw/(2πi) exp(w) f, for f given by the index of the point.
  template <class Function>
  double integral(const Function& f) const {
    double sum = 0;
    for (std::size_t i = 0; i < points; ++i) sum += (weight[i] * f(i)).imag();
    return sum;
  }
};

/// The midpoint rule on Talbot's contour, with the parameters of Trefethen, Weideman and Schmelzer,
/// BIT 46 (2006) 653. With n points in all, its error falls as 3.89^-n.
Contour talbot_contour() {
  constexpr double n = 2 * points;
  Contour contour;
  for (std::size_t i = 0; i < points; ++i) {
    const double theta = std::numbers::pi * (static_cast<double>(i) + 0.5) / points;
    const double angle = 0.6407 * theta;
    const double cot = 1 / std::tan(angle);
    const Complex slope(0.5017 * (cot - angle * (1 + cot * cot)), 0.2645);
    contour.w[i] = n * Complex(0.5017 * theta * cot - 0.6122, 0.2645 * theta);
    contour.weight[i] = 2.0 * slope * std::exp(contour.w[i]);
  }
  return contour;
}

std::array<Kernels, points> kernels_on(const Contour& contour, const Theory& theory, double tau,
                                       double log_excess) {
  std::array<Kernels, points> kernels;
  for (std::size_t i = 0; i < points; ++i) {
    const Complex N = theory.pole() + contour.w[i] / tau;
    kernels[i] = theory.helicity ? helicity_kernels_at(N, log_excess) : kernels_at(N, log_excess);
  }
  return kernels;
}

/// exp(z) - 1, without cancellation.
Complex expm1(Complex z) {
  const double half_sine = std::sin(z.imag() / 2);
  return {std::expm1(z.real()) * std::cos(z.imag()) - 2 * half_sine * half_sine,
          std::exp(z.real()) * std::sin(z.imag())};
}

}  // namespace

std::vector<Reduced> solve_at(const Coupling& coupling, double u, std::span<const double> scales) {
  static const Contour contour = talbot_contour();
  const double log_tau = std::max(u, u_of_pure_powers);
  const double tau = std::exp(log_tau);
  const double omz = -std::expm1(-tau);

  const auto kernels = kernels_on(contour, coupling.theory(), tau, log_tau - u);
  const auto kernels_at_tau = kernels_on(contour, coupling.theory(), tau, 0);
  const auto moments = u < lowest_singlet_u
                           ? std::vector(scales.size(), std::vector<Moments>(points))
                           : evolve(coupling, kernels, scales);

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
    const double constant = valence_matching(coupling, running, kernels[0]).real();
    const double valence = contour.integral([&](std::size_t i) {
      const Complex matching = valence_matching(coupling, running, kernels[i]);
      const Complex exponent = valence_exponent(running, kernels_at_tau[i]) - xi * log_tau;
      return matching - constant + (1.0 + matching) * expm1(exponent);
    });
    result[s] = {
        .lepton = valence * std::pow(omz / tau, 1 - xi) + antilepton * std::pow(omz, 1 - xi),
        .antilepton = antilepton / omz,
        .photon = photon / tau};
  }
  return result;
}

}  // namespace beamgrid::dglap
