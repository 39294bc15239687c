// The score and the Fisher information of a sum of separable components.
#pragma once

#include <vector>

#include "tools/fit/least_squares.hpp"
#include "tools/fit/response.hpp"

namespace beamgrid::fit {

/// Fills the gradient Σ (1 - n/μ) ∂μ and the curvature Σ ∂μ ∂μ / μ of the half deviance.
void add_information(const Model& model, const PerBeam<std::vector<Filling>>& fillings,
                     double events, const std::vector<double>& n, const std::vector<double>& mu,
                     Quadratic& sum);

}  // namespace beamgrid::fit
