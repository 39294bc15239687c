// The lines of the event files that `beamgrid sample` writes.
#pragma once

#include <optional>
#include <string>

#include "beamgrid/sampling.hpp"

namespace beamgrid {

/// A collision of two partons, with x = yz.
struct PartonEvent {
  BeamFractions beams;
  PerBeam<Fraction> z{Fraction::from_x(1), Fraction::from_x(1)};
  /// 1, or -1 where the density is negative.
  int sign = 1;

  Fraction x(Beam beam) const {
    const Fraction y = beams.y[beam];
    return Fraction::from_both(y.x() * z[beam].x(), y.omx() + y.x() * z[beam].omx());
  }
};

/// The helicities of an event's partons, each 1 or -1, and the beams' polarisation with which they
/// were drawn.
struct Helicities {
  PerBeam<int> helicity;
  PerBeam<double> polarisation;
};

std::string csv_header(bool helicities);
void append_csv_line(std::string& text, const PartonEvent& event,
                     const std::optional<Helicities>& helicities);

/// Appends y times `unit` for both beams, the negative beam first. GuineaPig's unit is the beam's
/// energy in GeV, and WHIZARD's is 1.
void append_beams_line(std::string& text, const BeamFractions& beams, PerBeam<double> unit);

}  // namespace beamgrid
