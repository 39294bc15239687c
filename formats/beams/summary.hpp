// The summary that GuineaPig or GuineaPig++ writes for a run.
#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "formats/beams/events.hpp"

namespace beamgrid {

struct RunSummary {
  /// m⁻² a crossing, or 0 where the summary has none.
  PerChannel<double> luminosity;
  /// GeV.
  std::optional<PerBeam<double>> energy;
  /// `espread`, which GuineaPig applies to its own results and not to its luminosity files.
  PerBeam<Spread> spread;
  /// A warning if a card can't hold that spread as it is, or "".
  std::string spread_doubt;
  /// Whether both beams have the same charge, as in e-e-.
  bool like_sign = false;
  /// The largest share of a beam's interacting particles that was outside the mesh in one step.
  double miss = 0;
  /// With its version, as "GuineaPig++ 1.2.1".
  std::string program = "GuineaPig";
};

/// The spread that GuineaPig's `espread` and `which_espread` stand for: flat (1) or Gaussian (3).
/// Its two peaks (2) become a Gaussian of the same rms.
Spread guineapig_spread(double width, int which);

/// Throws FileError: the deck or summary `file` is of two beams with the same charge.
[[noreturn]] void refuse_like_sign(const std::string& file);

/// Nothing if the text gives no `lumi_ee`.
std::optional<RunSummary> parse_summary(std::string_view text);

}  // namespace beamgrid
