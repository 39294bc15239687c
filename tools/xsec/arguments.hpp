// The energies and the spread of a request, as users type them. All throw ArgumentError.
#pragma once

#include <string_view>

#include "tools/xsec/cross_section.hpp"

namespace beamgrid::xsec {

/// From "LOW:HIGH[:POINTS]".
std::vector<double> parse_scan(std::string_view text);

/// From "E" or "E1,E2,...".
std::vector<double> parse_energies(std::string_view text);

/// Puts a spread in place of the grid's, once the request has its energies. `text` is relative and
/// for each beam, as "0.001", "0.1%" or "PLUS,MINUS", or else of √s, as "4.1MeV". What is not given
/// stays the grid's.
void set_spread(Request& request, const Metadata& grid, std::string_view text,
                std::optional<double> correlation);

}  // namespace beamgrid::xsec
