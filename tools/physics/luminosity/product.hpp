// The integral of a luminosity in τ against a function of λ = ln ŝ + constant.
#pragma once

#include <vector>

#include "tools/physics/luminosity/tau_luminosity.hpp"

namespace beamgrid::luminosity {

/// Below τ = x_min the luminosity is continued as a power, for this many e-folds. That part is
/// taken to be good to a tenth.
inline constexpr double continued_e_folds = 16;
inline constexpr double continued_error = 0.1;

struct Integral {
  Estimate sum;
  /// Of |integrand|: all of it, and the part below x_min.
  double size = 0;
  double continued = 0;
  /// The part of the error that comes from σ.
  double sigma_error = 0;

  void add(const Integral& term) {
    sum.add(1, term.sum);
    size += term.size;
    continued += term.continued;
    sigma_error += term.sigma_error;
  }
};

/// ∫dτ L_n(τ) σ(τs) for each n. `lambda_s` is the λ of s.
std::vector<Integral> integrate(const Luminosity& luminosity, const Piecewise& sigma,
                                double lambda_s);

}  // namespace beamgrid::luminosity
