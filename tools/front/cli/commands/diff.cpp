#include "tools/jobs/diff/diff.hpp"

#include "tools/front/cli/shared_options.hpp"

namespace beamgrid::cli::diff_command {
namespace {

struct Arguments {
  std::string a;
  std::string b;
  CardChanges changes;
  std::optional<double> tolerance;
  bool json = false;
  int threads = 1;
};

Status run_diff(const Arguments& arguments) {
  const Grid a = GridArgument{arguments.a, arguments.changes}.open({.threads = arguments.threads});
  const Grid b = GridArgument{arguments.b, arguments.changes}.open({.threads = arguments.threads});
  const GridDiff diff = diff_grids(a, b, arguments.tolerance, arguments.threads);
  print(arguments.json ? to_json(diff) : to_text(diff));
  return diff.passed() ? Status::done : Status::check_failed;
}

void declare(Options& options, Arguments& arguments) {
  options.add("A", "", arguments.a, "A grid file or name; changes are relative to it").required();
  options.add("B", "", arguments.b, "Another grid, on any nodes").required();
  options
      .add("--tolerance", "T", arguments.tolerance,
           "Exit with 1 if a value changes by more (default: the sum of the grids' tolerances)")
      .within(0, 1e300);
  add_changes(options, arguments.changes);
  options.flag("--json", arguments.json, "Print JSON");
  options.threads(arguments.threads);
}

const bool registered = register_command({"diff", "Say what changed between two grids",
                                          "beamgrid diff fccee-zh-2025 my.h5\n"
                                          "beamgrid diff old.h5 new.h5 --tolerance 1e-4 --json"},
                                         declare, run_diff);

}  // namespace
}  // namespace beamgrid::cli::diff_command
