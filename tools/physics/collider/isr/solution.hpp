// The solution of the evolution for the ranges of one card, solved once and held as polynomials in
// u = ln ln(1/z) and t = ln μ², so that a convolution can call it millions of times.
#pragma once

#include <array>
#include <memory>
#include <span>
#include <vector>

#include "tools/physics/collider/isr/coupling.hpp"
#include "tools/physics/collider/isr/isr.hpp"

namespace beamgrid::dglap {

class Solution {
 public:
  /// The coupling must reach the top of the card's range, and outlive this.
  Solution(const Coupling& coupling, const NodesCard& ranges, int threads);

  /// The PDG codes of the lepton, its antiparticle and the photon.
  std::array<int, 3> partons() const;
  std::unique_ptr<IsrDensity> at(int parton, std::span<const double> mu2) const;
  /// The coefficient of δ(1-z) for the photon in a photon.
  std::vector<double> kept(std::span<const double> mu2) const;

 private:
  const Coupling& coupling_;
  std::vector<double> t_edges_;
  std::vector<double> u_edges_;
  /// [parton][Chebyshev coefficient, of each cell in u in turn][node in t]
  std::array<std::vector<std::vector<double>>, 3> coefficients_;
  /// At each node in t. Empty in a lepton.
  std::vector<double> kept_;
};

}  // namespace beamgrid::dglap
