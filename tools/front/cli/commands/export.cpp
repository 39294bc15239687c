#include "tools/jobs/export/export.hpp"

#include <fmt/format.h>

#include <string>
#include <vector>

#include "formats/grid/identity.hpp"
#include "libgrid/internal/access.hpp"
#include "tools/front/cli/command.hpp"
#include "tools/front/cli/progress.hpp"
#include "tools/front/cli/shared_options.hpp"
#include "tools/front/shared/option_text.hpp"
#include "tools/jobs/build/builder.hpp"

namespace beamgrid::cli::export_command {
namespace {

struct Arguments {
  GridArgument grid;
  ExportRequest request;
};

Status run_export(Arguments& arguments) {
  arguments.request.inputs = {find_grid(arguments.grid.name)};
  Grid grid = arguments.grid.open(
      {.mu = arguments.request.mu,
       .mu_is_mass = arguments.request.mu_is_mass,
       .polarisation = {arguments.request.pol_plus, arguments.request.pol_minus},
       .threads = arguments.request.threads});
  arguments.request.identity = identity_line(grid);
  const ProgressBar bar("exporting");
  arguments.request.progress = bar.callback();
  if (folds_spread(arguments.request.format, grid.metadata()))
    grid = folded_grid(grid, arguments.request.threads, arguments.request.progress);
  print(export_grid(grid, arguments.request));
  return Status::done;
}

void declare(Options& options, Arguments& arguments) {
  ExportRequest& request = arguments.request;
  add_grid(options, arguments.grid);
  std::vector<std::string> formats;
  std::string purposes;
  for (const Exporter& exporter : exporters()) {
    formats.emplace_back(exporter.name);
    purposes +=
        fmt::format("{}{}: {}", purposes.empty() ? "" : "; ", exporter.name, exporter.purpose);
  }
  options.add("--format", "FORMAT", request.format, purposes).required().one_of(formats);
  options.add("-o,--output", "DIR", request.folder, "The folder to write into").required();
  options.add(
      "--name", "NAME", request.name,
      "The name of the C files and function, the sets or the CIRCE2 file (default: the grid's)");
  add_partons(options, request.partons);
  options.parsed(
      "--mu", "MU",
      [&](const std::string& text) {
        xsec::Request parsed;
        parse_mu(text, parsed);
        request.mu = parsed.mu;
        request.mu_is_mass = parsed.mu_is_mass;
      },
      "For madgraph-beams: the scale in GeV, or shat for each collision's own mass (default: "
      "sqrt(s), and shat with the radiator)");
  options
      .add("--pol-minus", "P", request.pol_minus,
           "The negative beam's polarisation: -1 is left-handed (default: the grid's)")
      .within(-1, 1);
  options.add("--pol-plus", "P", request.pol_plus, "The same for the positive beam").within(-1, 1);
  options.flag("--clamp", request.clamp,
               "Let the export move a point outside the grid to its edge, instead of failing");
  options.flag("--allow-loss", request.allow_loss,
               "Export even if the consumer will ignore an energy spread or its correlation");
  options.flag("--any-energy", request.any_energy,
               "For MadGraph and Pythia: let a run have other beam energies than the grid's");
  options
      .add(
          "--tolerance", "T", request.tolerance,
          "For lhapdf: the error at which the knots aim (default: 1e-4, and 1e-3 for the model sm)")
      .within(1e-6, 0.1);
  options.threads(request.threads);
}

const bool registered =
    register_command({"export", "Write a grid for a consumer that links nothing",
                      "beamgrid export fccee-zh-2025 --format madgraph-beams -o fcc\n"
                      "beamgrid export fccee-zh-2025 --format emela -o nlo\n"
                      "beamgrid export fccee-z-2025 --format pythia -o beams\n"
                      "beamgrid export ilc-500-2013 --format c -o src\n"
                      "beamgrid export folded.h5 --format lhapdf -o sets\n"
                      "beamgrid export ilc-500-2013 --format circe2 -o ."},
                     declare, run_export);

}  // namespace
}  // namespace beamgrid::cli::export_command
