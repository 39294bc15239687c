// The luminosity in τ = x+x- of component n, at one scale, is the convolution
//
//     L_n(τ) = ∫dx+/x+ φ_n+(x+) φ_n-(τ/x+) = L̄_n(τ) (1-τ)^(e-1),    e = (1-κ̄+) + (1-κ̄-).
//
// τ and x are given by their coordinate q (libgrid/internal/curve.hpp).
#pragma once

#include <span>
#include <utility>
#include <vector>

#include "tools/physics/luminosity/density_pairs.hpp"
#include "tools/physics/numerics/estimate.hpp"

namespace beamgrid::luminosity {

/// φ̄ and e = 1-κ̄ of one beam's components, at one scale. δ(1-x) is the limit e → 0 of
/// e (1-x)^(e-1). It is taken at an e so small that no formula needs a special case for it.
class BeamDensities {
 public:
  BeamDensities(const Grid& grid, const std::vector<ScaledTable>& tables, Scale scale);

  const std::vector<double>& e() const { return e_; }
  /// The result is valid until the next call.
  const std::vector<double>& operator()(Fraction x);

 private:
  Selection selection_;
  std::vector<double> e_;
  std::vector<double> phi_bar_;
  std::vector<std::pair<std::size_t, double>> deltas_;
};

/// For one group of components. It serves one thread.
class Convolution {
 public:
  Convolution(const Grid& grid, const PairGroup& group, Scale scale);

  std::vector<double> exponents() const;
  /// Fills L̄_n.
  void operator()(double q_tau, std::span<Estimate> sums);

  /// The moments ∫dτ τ^N L_n from this τ to 1, for N below `powers`, as [N][n]. They come from the
  /// two beams' own moments, with no value of L_n, so they miss no peak of it.
  std::vector<double> moments_above(double q_tau);
  static constexpr std::size_t powers = 3;
  /// The largest q that moments_above() takes.
  static constexpr double last_moment = 30;

 private:
  void accumulate(Beam beam);
  std::vector<double> breakpoints(Fraction tau, int e_folds) const;
  void add_interval(Beam beam, Fraction tau, double from, double to, std::span<Estimate> sums);
  void add_end(Beam beam, Fraction tau, std::size_t k, std::span<Estimate> sums);

  void tabulate_beam_moments();
  void add_beam_moments(Beam beam, double from, double to, std::vector<double>& sums);
  std::vector<double> beam_moments(Beam beam, double q);

  std::size_t count_;
  PerBeam<BeamDensities> evaluate_;
  /// Between these values of q, both densities are close to polynomials.
  std::vector<double> edges_;
  /// [k][component]
  PerBeam<std::vector<std::vector<double>>> below_;
  /// ∫dx x^N φ_n from each of `steps_` to x = 1, as [step][N][n].
  std::vector<double> steps_;
  PerBeam<std::vector<std::vector<double>>> beam_moments_;
};

}  // namespace beamgrid::luminosity
