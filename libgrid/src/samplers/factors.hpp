// The two factors of a convolution, b(y) and Γ(z), each with a bound on it.
//
// With a = -ln y and c = -ln z, the paper's integrand is a plain convolution:
//
//     dy b(y) Γ(x/y)/y = da B(a) G(c) / x,    B = y b(y),    G = z Γ(z),    a + c = -ln x.
#pragma once

#include <vector>

#include "beamgrid/grid.hpp"
#include "envelope.hpp"
#include "grid/blocks.hpp"

namespace beamgrid::sampling {

class ProfileFactor {
 public:
  ProfileFactor(const GridData& data, TableRef profile);

  /// b(y) (1-y)^κ̄. Where a profile vanishes its table is rounding noise, which may not count.
  double table(Fraction y) const;
  double kappa_bar() const { return kappa_bar_; }
  /// Of B.
  const Envelope& envelope() const { return envelope_; }

 private:
  detail::BlockStore store_;
  /// At one scale, on which a profile does not depend.
  detail::Block block_;
  double kappa_bar_;
  Envelope envelope_;
};

class IsrFactor {
 public:
  IsrFactor(const GridData& data, TableRef isr);

  /// Γ, as its regular part and exponent. The scale must lie in the grid.
  Value value(Fraction z, double mu2) const;
  /// Of G, for a range of scales around this one.
  const Envelope& envelope(double mu2) const;

 private:
  void add_envelope(const TableSet& set, double mu2_low, double mu2_high);

  detail::BlockStore store_;
  detail::Block block_;
  /// Where the range of each envelope starts.
  std::vector<double> mu2_starts_;
  std::vector<Envelope> envelopes_;
};

}  // namespace beamgrid::sampling
