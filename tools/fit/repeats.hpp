// An event that stands many times in the input is trained on and held out at once, so a fit would
// go on to follow its noise.
#pragma once

#include "tools/fit/histogram.hpp"

namespace beamgrid::fit {

/// How often each event stands in these fine bins, to judge by the scatter of neighbouring cells.
/// 1 unless that is clearly more.
double repeats_in(const Histogram& events);

}  // namespace beamgrid::fit
