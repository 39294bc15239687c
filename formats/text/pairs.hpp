// A value for each beam, as users type it: "minus=A,plus=B", or else "A,B" in a stated order.
#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "beamgrid/metadata.hpp"

namespace beamgrid {

/// The word for each beam. A single word serves both. Throws ArgumentError, which names the
/// `parameter`.
PerBeam<std::string> split_pair(std::string_view text, std::string_view parameter, Beam first);

/// The same for numbers from `low` to `high`, perhaps in per cent. It refuses what may be one
/// number with a decimal comma, and a per cent sign that may be meant for both.
PerBeam<double> parse_pair(std::string_view text, std::string_view parameter, Beam first,
                           double low, double high);

/// Which beam got which number, or nothing if they are equal.
std::optional<std::string> pair_reading(std::string_view parameter, PerBeam<double> values);

}  // namespace beamgrid
