#include <memory>

#include "formats/io/output_file.hpp"
#include "libgrid/internal/access.hpp"
#include "tools/front/cli/command.hpp"
#include "tools/front/cli/progress.hpp"
#include "tools/jobs/validate/report.hpp"

namespace beamgrid::cli::validate_command {
namespace {

struct Arguments {
  std::string grid;
  std::uint64_t points = ValidationOptions().points;
  ValidationOptions options;
  bool json = false;
  std::string plot;
};

ValidationReport validate_with_progress(const Arguments& arguments) {
  const Grid grid = Grid::open(arguments.grid);
  const ProgressBar bar("validating");
  ValidationOptions options = arguments.options;
  options.points = arguments.points;
  options.progress = [&bar](double share) { bar.show(share); };
  return validate(grid, options);
}

Status run_validation(const Arguments& arguments) {
  refuse_overwriting_input(arguments.plot, {find_grid(arguments.grid)});
  std::optional<OutputFile> plot;
  if (!arguments.plot.empty()) plot.emplace(arguments.plot, Content::figure);
  const ValidationReport report = validate_with_progress(arguments);
  if (plot) {
    plot->write(validation_svg(report));
    plot->commit();
  }
  for (const std::string& warning : report.warnings) warn(warning);
  print(arguments.json ? validation_json(report) : validation_table(report));
  return report.passed ? Status::done : Status::check_failed;
}

std::function<Status()> setup(Options& options) {
  const auto arguments = std::make_shared<Arguments>();
  options.grid(arguments->grid);
  options
      .add("--points", "N", arguments->points,
           "Random points a table, beside those in every cell (default: 1000)")
      .within(1, 1e6);
  options.add("--seed", "S", arguments->options.seed, "The seed of the random points (default: 1)");
  options
      .add("--tolerance", "T", arguments->options.tolerance,
           "The largest error that passes (default: the card's)")
      .within(1e-20, 1e3);
  options.flag("--json", arguments->json, "Print JSON instead of a table");
  options.add("--plot", "F.svg", arguments->plot, "Draw a map of the errors");
  options.threads(arguments->options.threads);
  return [arguments] { return run_validation(*arguments); };
}

const bool registered = register_command({"validate", "Prove a grid against direct integration",
                                          "beamgrid validate fcce240ll\n"
                                          "beamgrid validate ilc250ll --json --plot errors.svg",
                                          setup});

}  // namespace
}  // namespace beamgrid::cli::validate_command
