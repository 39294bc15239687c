// The evolution of all states of the Standard Model, in x space.
#pragma once

#include <Eigen/Core>
#include <span>
#include <vector>

#include "tools/physics/collider/isr/sm/panels.hpp"
#include "tools/physics/collider/isr/sm/vertices.hpp"

namespace beamgrid::sm {

/// The 59 densities: the 56 states, and then f_Zγ at both helicities and f_hZ.
const std::vector<Leg>& all_densities();

/// What a beam starts as: δ(1-x) for each helicity of one particle, with the share (1 + λP)/2.
struct Start {
  int code;
  double polarisation;
};

/// The solution at one scale. Each of all_densities() has a column, and that for each start in
/// turn. A row holds F(τ) = ∫ₓ¹ f dx' at a node of the panels, without any δ(1-x) that survives.
/// The last row holds the coefficient of that δ function, which only a photon's start has.
using Solution = Eigen::MatrixXd;

/// The solution at each of the rising scales t = ln Q². It starts at the first of them.
std::vector<Solution> evolve(const Parameters& parameters, const Panels& panels,
                             std::span<const Start> starts, std::span<const double> scales,
                             int threads);

}  // namespace beamgrid::sm
