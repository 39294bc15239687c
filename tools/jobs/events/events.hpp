// Unweighted events from a grid.
#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "beamgrid/sampling.hpp"
#include "formats/events/event_lines.hpp"
#include "libgrid/internal/curve.hpp"
#include "libgrid/internal/quantiles.hpp"
#include "tools/physics/numerics/uniform.hpp"

namespace beamgrid {

/// Draws y from the beam spectrum and z from |Γ|, so that x = yz follows the grid's luminosity once
/// the sign of Γ is counted. Like the grid, it leaves out an x below x_min before the spread.
class EventSource {
 public:
  /// A grid without ISR takes any scale.
  EventSource(const Grid& grid, Scale scale, PerBeam<int> partons);

  PartonEvent draw(Uniform& uniform) const;

 private:
  struct Isr {
    sampling::Curve gamma;
    sampling::Quantiles quantiles;
  };

  /// How the parton comes from a particle that leaves beam dynamics: through its density, or as it
  /// is.
  struct Way {
    int particle = 0;
    std::shared_ptr<const Isr> isr;
    double share = 0;
  };
  /// The components that have the same pair of particles.
  struct Channel {
    BeamSpectrum spectrum;
    PerBeam<Way> ways;
    /// The sum of ∫|luminosity| over this channel and those before it.
    double up_to;
  };

  static std::vector<Way> ways_of(const GridData& data, Beam beam, int parton, Scale scale);
  void add_channel(const Grid& grid, const PerBeam<Way>& ways);
  std::optional<PartonEvent> attempt(Uniform& uniform) const;

  double x_min_;
  std::vector<Channel> channels_;
};

/// A warning if the grid's x_min leaves out a share of the events that may matter, or else "".
std::string x_min_warning(const Metadata& grid);

}  // namespace beamgrid
