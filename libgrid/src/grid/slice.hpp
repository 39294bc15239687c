// What stands behind a Slice.
#pragma once

#include <memory>
#include <vector>

#include "reader.hpp"

namespace beamgrid::detail {

class SliceReader {
 public:
  SliceReader(std::shared_ptr<const Reader> grid, double mu2);

  const Reader& grid() const { return *grid_; }
  /// After clamping.
  const double& mu2() const { return mu2_; }
  const Channels& channels() const { return channels_; }
  /// Null for a parton that is not held. Refuses a δ function.
  const ReadyDensity* density(Beam beam, int parton) const {
    grid_->refuse_delta(beam, parton);
    return find_density(densities_, beam, parton);
  }
  const std::vector<ReadyDensity>& densities() const { return densities_; }
  const Shortcuts& shortcuts() const { return shortcuts_; }

  /// With no check. A δ function gives zeros.
  void eval(const ReadyDensity* density, const Point& point, double* phi_bar) const;
  void kappa_bar(const ReadyDensity* density, double* kappa_bar) const;

 private:
  std::shared_ptr<const Reader> grid_;
  double mu2_;
  BlockStore store_;
  std::vector<ReadyDensity> densities_;
  Shortcuts shortcuts_;
  Channels channels_;
};

}  // namespace beamgrid::detail
