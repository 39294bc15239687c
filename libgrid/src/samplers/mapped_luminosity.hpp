// The terms of the luminosity at one scale, with the divergence that a mapping cancels taken out:
//
//     φ_n+ φ_n- (1-x+)^γ+ (1-x-)^γ- = φ̄_n+ φ̄_n- (1-x+)^(γ+ - κ̄_n+) (1-x-)^(γ- - κ̄_n-).
#pragma once

#include <optional>
#include <vector>

#include "draw.hpp"
#include "grid/reader.hpp"

namespace beamgrid::sampling {

class MappedLuminosity {
 public:
  /// `gamma` defaults to the largest κ̄ of each beam.
  MappedLuminosity(const Grid& grid, Scale scale, PerBeam<int> partons,
                   std::optional<double> gamma);

  const GridData& data() const { return reader_.data(); }
  /// After clamping.
  Scale scale() const { return Scale::from_mu2(mu2_); }
  /// With `own_lepton` replaced.
  PerBeam<int> partons() const { return partons_; }
  const PerBeam<double>& gamma() const { return gamma_; }
  /// Picks a component by its term. The sum is multiplied by exp(log_factor), which is at most 1.
  Pick pick_one(const PerBeam<Leg>& legs, double log_factor, double random) const;

 private:
  void set_exponents(Beam beam, std::optional<double> gamma);
  void adopt(const detail::PartonPair& pair);
  void by_components(const PerBeam<Leg>& legs, double log_factor, PerComponent& terms) const;

  Grid grid_;
  const detail::Reader& reader_;
  double mu2_;
  PerBeam<int> partons_;
  /// The components that hold both partons.
  std::vector<int> components_;
  PerBeam<double> gamma_;
  /// γ - κ̄ of each of those components.
  PerBeam<std::vector<double>> excess_;

  /// The pair's blocks at this scale, with (γ - κ̄) / ln 2 for their exponents. The kernel is null
  /// if the tables don't suit it.
  kernels::MappedTerms kernel_ = nullptr;
  std::optional<detail::SampledPair> unsliced_;
  detail::BlockStore store_;
  std::optional<detail::PartonPair> pair_;
  std::vector<PerBeam<kernels::Lanes>> exponents_;
  /// The lane of each of `components_`, counted through all blocks.
  std::vector<std::size_t> lanes_;
};

}  // namespace beamgrid::sampling
