// Splits one beam's x into y and z, with y drawn from b(y) Γ(x/y)/y. Each of the two factors has an
// upper bound, for rejection sampling.
//
// With a = -ln y and c = -ln z, the paper's integrand is a plain convolution:
//
//     dy b(y) Γ(x/y)/y = da B(a) G(c) / x,    B = y b(y),    G = z Γ(z),    a + c = -ln x.
#pragma once

#include <optional>
#include <vector>

#include "beamgrid/grid.hpp"
#include "envelope.hpp"
#include "grid/blocks.hpp"

namespace beamgrid::sampling {

class ProfileFactor {
 public:
  ProfileFactor(const GridData& data, TableRef profile);

  /// b(y) (1-y)^κ̄. Where a profile vanishes its table is rounding noise, which is cut off at 0.
  double table(Fraction y) const;
  double kappa_bar() const { return kappa_bar_; }
  /// The bound on B.
  const Envelope& envelope() const { return envelope_; }

 private:
  detail::BlockStore store_;
  /// Sliced at some scale: a profile does not depend on it.
  detail::Block block_;
  double kappa_bar_;
  Envelope envelope_;
};

class IsrFactor {
 public:
  IsrFactor(const GridData& data, TableRef isr);

  /// Γ, as its regular part and exponent. The scale must lie in the grid.
  Value value(Fraction z, double mu2) const;
  /// The bound on G, for a range of scales around this one.
  const Envelope& envelope(double mu2) const;

 private:
  void add_envelope(const TableSet& set, double mu2_low, double mu2_high);

  detail::BlockStore store_;
  detail::Block block_;
  /// The scales at which one envelope gives way to the next.
  std::vector<double> mu2_breaks_;
  std::vector<Envelope> envelopes_;
};

struct Split {
  Fraction y;
  Fraction z;
  double weight;
};

/// `density` is ∫dy b(y) Γ(x/y)/y, which normalises the weight where Γ changes sign. Elsewhere the
/// weight is 1. `g_bound` is the envelope of `gamma` at this scale. Empty if no y gives this x.
std::optional<Split> split(const ProfileFactor& b, const IsrFactor& gamma, const Envelope& g_bound,
                           Fraction x, double mu2, Value density, double random);

}  // namespace beamgrid::sampling
