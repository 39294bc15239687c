// The options that several subcommands have.
#pragma once

#include "tools/front/cli/command.hpp"
#include "tools/front/shared/job_grid.hpp"
#include "tools/front/shared/option_text.hpp"

namespace beamgrid::cli {

/// A grid as the command line names it.
struct GridArgument {
  std::string name;
  CardChanges changes;

  /// The grid before the changes. It warns if that grid shadows a shipped one.
  Grid named(OutOfRange out_of_range = OutOfRange::error) const;
  /// changed_grid() of `grid`, with a progress bar.
  Grid changed(const Grid& grid, GridNeeds needs) const;
  Grid open(const GridNeeds& needs) const { return changed(named(), needs); }
};

/// --isr and --set.
void add_changes(Options& options, CardChanges& changes);
/// The required argument GRID, with those two.
void add_grid(Options& options, GridArgument& grid);

/// The energies, the cut, the scale, the polarisation, the spread and the threads.
void add_request(Options& options, xsec::Request& request);

Option add_partons(Options& options, PerBeam<int>& partons);
/// The same, repeated for a sum over several pairs.
Option add_partons(Options& options, xsec::Request& request);

/// --vary, which gives `sizes` a value, and --size, which changes it.
void add_vary(Options& options, std::optional<VariationSizes>& sizes, const std::string& help);

/// Energies between commas, each in GeV or with a unit. Throws ArgumentError.
std::vector<double> parse_energy_list(std::string_view text, const char* parameter);

/// The edges of "LOW:HIGH:N". Throws ArgumentError.
std::vector<double> parse_bins(std::string_view text);

}  // namespace beamgrid::cli
