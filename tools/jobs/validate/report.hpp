// A validation as a table, as JSON, and as a map of its errors.
#pragma once

#include <string>

#include "tools/jobs/validate/validator.hpp"

namespace beamgrid {

std::string validation_table(const ValidationReport& report);
std::string validation_json(const ValidationReport& report);
std::string validation_svg(const ValidationReport& report);

}  // namespace beamgrid
