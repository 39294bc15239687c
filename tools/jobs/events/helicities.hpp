// The helicities of the partons in an event.
#pragma once

#include <optional>

#include "formats/events/event_lines.hpp"
#include "libgrid/internal/curve.hpp"
#include "tools/physics/numerics/uniform.hpp"

namespace beamgrid {

/// A beam of polarisation P holds (Γ + h P ΔΓ)/2 of a parton with the helicity h. Beamstrahlung
/// leaves P as it is, so an event's h depends on its z alone.
class HelicitySource {
 public:
  /// The arguments must have passed check_polarisation().
  HelicitySource(const Grid& grid, Scale scale, PerBeam<int> partons, PerBeam<double> polarisation);

  Helicities draw(const PartonEvent& event, Uniform& uniform) const;

 private:
  struct Transfer {
    sampling::Curve gamma;
    sampling::Curve delta_gamma;
  };

  PerBeam<double> polarisation_;
  /// None where the lepton keeps its helicity: ΔΓ = Γ.
  PerBeam<std::optional<Transfer>> transfer_;
};

}  // namespace beamgrid
