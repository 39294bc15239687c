// The options that several subcommands have.
#pragma once

#include "tools/front/cli/command.hpp"
#include "tools/front/shared/option_text.hpp"

namespace beamgrid::cli {

/// The energies, the cut, the scale, the polarisation, the spread and the threads.
void add_request(Options& options, xsec::Request& request);

Option add_partons(Options& options, PerBeam<int>& partons);

/// --vary, which gives `sizes` a value, and --size, which changes it.
void add_vary(Options& options, std::optional<VariationSizes>& sizes, const std::string& help);

/// The edges of "LOW:HIGH:N". Throws ArgumentError.
std::vector<double> parse_bins(std::string_view text);

}  // namespace beamgrid::cli
