// From a card to the data of its grid.
#pragma once

#include <functional>
#include <string>

#include "formats/card/card.hpp"
#include "libgrid/internal/grid_data.hpp"

namespace beamgrid {

/// Told the share of the work that is done, from 0 to 1. Any thread may call it.
using Progress = std::function<void(double share)>;
/// Told what the card's author may not have meant, before the work starts.
using Warn = std::function<void(const std::string& warning)>;

/// The result does not depend on the number of threads. Throws ArgumentError for a card that is not
/// sound, and CheckFailed, with the place and the cause, if its tolerance can't be reached.
GridData build_grid(const Card& card, int threads, const Progress& progress = {},
                    const Warn& warn = {});

}  // namespace beamgrid
