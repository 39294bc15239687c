#include "formats/io/output_file.hpp"
#include "libgrid/internal/access.hpp"
#include "tools/front/cli/progress.hpp"
#include "tools/front/cli/shared_options.hpp"
#include "tools/jobs/validate/validator.hpp"

namespace beamgrid::cli::validate_command {
namespace {

struct Arguments {
  GridArgument grid;
  ValidationOptions options;
  bool json = false;
  std::string plot;
};

Status run_validation(Arguments& arguments) {
  refuse_overwriting_input(arguments.plot, {find_grid(arguments.grid.name)});
  std::optional<OutputFile> plot;
  if (!arguments.plot.empty()) plot.emplace(arguments.plot, Content::figure);
  const Grid grid = arguments.grid.open({.threads = arguments.options.threads});
  const ProgressBar bar("validating");
  arguments.options.progress = bar.callback();
  const ValidationReport report = validate(grid, arguments.options);
  if (plot) {
    plot->write(validation_svg(report));
    plot->commit();
  }
  print(arguments.json ? validation_json(report) : validation_table(report));
  return report.passed ? Status::done : Status::check_failed;
}

void declare(Options& options, Arguments& arguments) {
  add_grid(options, arguments.grid);
  options
      .add("--points", "N", arguments.options.points,
           "Random points in each table, added to the fixed ones in every cell (default: 1000)")
      .within(1, 1e6);
  options.add("--seed", "S", arguments.options.seed, "The seed of the random points (default: 1)");
  options
      .add("--tolerance", "T", arguments.options.tolerance,
           "The largest error that passes (default: the card's)")
      .within(1e-20, 1e3);
  options.flag("--json", arguments.json, "Print JSON instead of a table");
  options.add("--plot", "F.svg", arguments.plot, "Draw a map of the errors");
  options.threads(arguments.options.threads);
}

const bool registered =
    register_command({"validate", "Prove a grid against direct integration",
                      "beamgrid validate fccee-zh-2025\n"
                      "beamgrid validate ilc-250-2017 --json --plot errors.svg"},
                     declare, run_validation);

}  // namespace
}  // namespace beamgrid::cli::validate_command
