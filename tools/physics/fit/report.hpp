// A fit as a card, as text and as JSON.
#pragma once

#include <string>

#include "formats/card/card_writer.hpp"
#include "formats/io/json.hpp"
#include "tools/physics/fit/fit.hpp"

namespace beamgrid::fit {

/// `value`, rounded to so many significant digits.
double to_digits(double value, int digits);
/// The beams, the components and their provenance. The note says so if the fit is poor.
Card fitted_card(const Fit& fit, const Run& run, const std::string& name);
/// What was fitted, and how well.
Provenance provenance(const Fit& fit, const Run& run);
std::string text_report(const Fit& fit);
Json json_report(const Fit& fit);

}  // namespace beamgrid::fit
