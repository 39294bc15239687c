// Splits one beam's x into y and z, with y drawn from b(y) Γ(x/y)/y.
#pragma once

#include <optional>

#include "factors.hpp"

namespace beamgrid::sampling {

struct Split {
  Fraction y;
  Fraction z;
  double weight;
};

/// `density` is ∫dy b(y) Γ(x/y)/y, which normalises the weight where Γ changes sign. Elsewhere the
/// weight is 1. Empty if no y gives this x.
std::optional<Split> split(const ProfileFactor& b, const IsrFactor& gamma, Fraction x, double mu2,
                           Value density, double random);

}  // namespace beamgrid::sampling
