#include <fmt/format.h>

#include "formats/grid/writer.hpp"
#include "formats/io/output_file.hpp"
#include "libgrid/internal/access.hpp"
#include "tools/front/cli/progress.hpp"
#include "tools/front/cli/shared_options.hpp"
#include "tools/jobs/build/builder.hpp"
#include "tools/physics/luminosity/collision.hpp"

namespace beamgrid::cli::build_command {
namespace {

struct Arguments {
  std::string card;
  std::string output;
  CardChanges changes;
  BuildOptions options;
  int threads = 0;
};

void report(const Metadata& grid, std::size_t bytes, const std::string& output) {
  tell(fmt::format(
      "Built {}: {} component{}, weights sum to {:.6g}, largest error {:.1e}, {} kB in {}",
      grid.name, grid.components.size(), grid.components.size() == 1 ? "" : "s", weight_sum(grid),
      grid.accuracy, (bytes + 500) / 1000, output));
  if (grid.folded) {
    tell(fmt::format(
        "The spread is folded in: give a generator beams of {:.12g} GeV (+) and {:.12g} GeV (-)",
        grid.energy.plus, grid.energy.minus));
  }
  if (grid.polarisation.plus != 0 || grid.polarisation.minus != 0) {
    tell(fmt::format("The default polarisation is P- = {:+g}, P+ = {:+g}", grid.polarisation.minus,
                     grid.polarisation.plus));
  }
  if (!grid.note.empty()) tell("Note: " + grid.note);
}

Status build(Arguments& arguments) {
  arguments.options.settings = arguments.changes.settings();
  const CardText file = read_card_text(arguments.card);
  const Card card = card_as_asked(file, arguments.options);
  refuse_overwriting_input(arguments.output, {file.source});
  // The output is opened once before the build, so that a bad path is reported at once.
  { const OutputFile trial(arguments.output, Content::grid); }

  const Grid grid = build_grid(card, arguments.threads, ProgressBar("building").callback());
  const std::string bytes = grid_bytes(detail::Access::data(grid));
  write_file(arguments.output, bytes);
  report(grid.metadata(), bytes.size(), arguments.output);
  return Status::done;
}

void declare(Options& options, Arguments& arguments) {
  options.add("CARD", "", arguments.card, "A card file, a shipped name, or a grid to rebuild")
      .required();
  options.add("-o,--output", "GRID.h5", arguments.output, "The grid file to write").required();
  options
      .add("--tolerance", "T", arguments.options.tolerance,
           "The largest error (default: the card's)")
      .within(smallest_tolerance, largest_tolerance);
  add_changes(options, arguments.changes);
  options.flag("--fold-spread", arguments.options.fold_spread,
               "Put the energy spread into the densities, for generators that know none. This "
               "raises the beam energies");
  options.threads(arguments.threads);
}

const bool registered =
    register_command({"build", "Build a grid from a collider card",
                      "beamgrid build fccee-zh-2025 -o fcc.h5\n"
                      "beamgrid build ilc-250-2017 -o fine.h5 --tolerance 1e-11\n"
                      "beamgrid build fccee-zh-2025 -o nll.h5 --isr dglap\n"
                      "beamgrid build fccee-zh-2025 -o folded.h5 --fold-spread"},
                     declare, build);

}  // namespace
}  // namespace beamgrid::cli::build_command
