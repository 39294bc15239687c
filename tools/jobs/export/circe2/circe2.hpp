// Writes the files that formats/beams/circe2.hpp reads.
#pragma once

#include <string>
#include <string_view>

#include "formats/beams/circe2.hpp"

namespace beamgrid {

/// One unpolarised design below the `remarks`, with the negative lepton's beam first. Its name is
/// an identifier.
std::string circe2_text(const Circe2Design& design, std::string_view remarks);

}  // namespace beamgrid
