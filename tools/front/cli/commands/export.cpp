#include "tools/jobs/export/export.hpp"

#include <fmt/format.h>

#include <string>
#include <vector>

#include "libgrid/internal/access.hpp"
#include "tools/front/cli/command.hpp"
#include "tools/front/cli/progress.hpp"
#include "tools/jobs/build/derived.hpp"
#include "tools/jobs/export/exporters.hpp"

namespace beamgrid::cli::export_command {
namespace {

struct Arguments {
  std::string grid;
  std::string partons;
  ExportRequest request;
};

Status run_export(Arguments& arguments) {
  arguments.request.inputs = {find_grid(arguments.grid)};
  const ProgressBar bar("exporting");
  arguments.request.progress = bar.callback();
  if (!arguments.partons.empty()) arguments.request.partons = arguments.partons;
  Grid grid = Grid::open(arguments.grid);
  if (folds_spread(arguments.request.format, grid.metadata()))
    grid = folded_grid(grid, arguments.request.threads, arguments.request.progress);
  const ExportReport report = export_grid(grid, arguments.request);
  for (const std::string& warning : report.warnings) warn(warning);
  print(report.summary);
  return Status::done;
}

void declare(Options& options, Arguments& arguments) {
  ExportRequest& request = arguments.request;
  options.grid(arguments.grid);
  std::vector<std::string> formats;
  std::string products;
  for (const Exporter& exporter : exporters()) {
    formats.emplace_back(exporter.name);
    products +=
        fmt::format("{}{}: {}", products.empty() ? "" : "; ", exporter.name, exporter.product);
  }
  options.add("--format", "FORMAT", request.format, products).required().one_of(formats);
  options.add("-o,--output", "DIR", request.folder, "The folder to write into").required();
  options.add(
      "--name", "NAME", request.options.name,
      "The name of the C files and function, the sets or the CIRCE2 file (default: the grid's)");
  options.add(
      "--partons", "PLUS,MINUS", arguments.partons,
      "For madgraph-beams: what collides, each a PDG code, 'lepton' (the default) or 'photon'");
  options.flag("--clamp", request.options.clamp,
               "Let the export move a point outside the grid to its edge, instead of failing");
  options.flag("--allow-loss", request.allow_loss,
               "Export even if the consumer will ignore an energy spread or its correlation");
  options.flag("--any-energy", request.options.any_energy,
               "For MadGraph: let a run have other beam energies than the grid's");
  options
      .add("--tolerance", "T", request.tolerance,
           "For lhapdf: the error at which the knots aim (default: 1e-4)")
      .within(1e-6, 0.1);
  options.threads(request.threads);
}

const bool registered =
    register_command({"export", "Write a grid for a consumer that links nothing",
                      "beamgrid export fccee-zh-2025 --format madgraph-beams -o fcc\n"
                      "beamgrid export fccee-zh-2025 --format madgraph -o lep_densities/fcc240\n"
                      "beamgrid export ilc-500-2013 --format c -o src\n"
                      "beamgrid export ilc-500-2013 --format lhapdf -o sets\n"
                      "beamgrid export ilc-500-2013 --format circe2 -o ."},
                     declare, run_export);

}  // namespace
}  // namespace beamgrid::cli::export_command
