// The terms of the luminosity at one scale, with the divergence that a mapping cancels taken out:
//
//     φ_n+ φ_n- (1-x+)^γ+ (1-x-)^γ- = φ̄_n+ φ̄_n- (1-x+)^(γ+ - κ̄_n+) (1-x-)^(γ- - κ̄_n-).
#pragma once

#include <optional>
#include <vector>

#include "grid/slice.hpp"
#include "leg.hpp"
#include "shares.hpp"

namespace beamgrid::sampling {

class Terms {
 public:
  /// `gamma` defaults to the largest κ̄ of each beam. The partons must be held.
  Terms(const detail::Reader& reader, Scale scale, PerBeam<int> partons,
        std::optional<double> gamma);

  const PerBeam<double>& gamma() const { return gamma_; }
  /// Picks a component by its term. The sum is multiplied by exp(log_factor), which is at most 1.
  Pick pick_one(const PerBeam<Leg>& legs, double log_factor, double random) const;

 private:
  void set_exponents(Beam beam, std::optional<double> gamma);
  void adopt(const detail::Channel& channel);
  void by_kernel(const PerBeam<Leg>& legs, double log_factor, PerComponent& terms) const;
  void by_components(const PerBeam<Leg>& legs, double log_factor, PerComponent& terms) const;

  detail::SliceReader slice_;
  PerBeam<const detail::ReadyDensity*> densities_;
  /// Those that hold both partons.
  std::vector<int> components_;
  PerBeam<double> gamma_;
  /// γ - κ̄ of each of them.
  PerBeam<std::vector<double>> excess_;

  /// The slice's channel, if it has one, with (γ - κ̄) / ln 2 for its exponents.
  kernels::Terms kernel_ = nullptr;
  kernels::Channel channel_{};
  std::vector<kernels::Pair> pairs_;
  std::vector<PerBeam<kernels::Lanes>> exponents_;
  /// Where each of `components_` stands among the lanes of all pairs.
  std::vector<std::size_t> lanes_;
};

}  // namespace beamgrid::sampling
