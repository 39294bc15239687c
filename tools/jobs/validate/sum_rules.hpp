// The integral and the first moment of a table, against those of its profile and its ISR.
#pragma once

#include <array>

#include "tools/jobs/validate/subject.hpp"

namespace beamgrid {

/// The relative errors of ∫φ dx and ∫xφ dx over the table's range: the worst of three scales.
std::array<double, 2> sum_rule_errors(const Collider& collider, const Subject& subject,
                                      double integration_tolerance);

}  // namespace beamgrid
