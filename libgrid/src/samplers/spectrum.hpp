// Draws from B(y+, y-) = Σ_n w_n b_n+(y+) b_n-(y-), and from the energy spread.
#pragma once

#include <map>
#include <optional>
#include <vector>

#include "beamgrid/sampling.hpp"
#include "grid_data.hpp"
#include "quantiles.hpp"

namespace beamgrid::sampling {

class Spectrum {
 public:
  Spectrum(const GridData& data, PerBeam<int> particles);
  Spectrum(const Spectrum&) = delete;
  Spectrum& operator=(const Spectrum&) = delete;

  double weight() const { return up_to_.back(); }
  BeamFractions draw(const std::array<double, 5>& random) const;

 private:
  struct Choice {
    int component;
    /// Of q. Null for a delta profile.
    PerBeam<const Quantiles*> profile;
  };

  const Quantiles* quantiles_of(const GridData& data, TableRef profile);
  PerBeam<double> offsets(double random_plus, double random_minus) const;

  std::map<std::pair<int, int>, Quantiles> profiles_;
  std::vector<Choice> choices_;
  /// Σ w_n up to each choice, itself included.
  std::vector<double> up_to_;
  /// Of f - 1.
  PerBeam<std::optional<Quantiles>> spread_;
  /// Of two Gaussian spreads.
  PerBeam<double> sigma_;
  double rho_;
};

}  // namespace beamgrid::sampling
