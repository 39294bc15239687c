#include "tools/jobs/events/lhe.hpp"

#include <fmt/format.h>

#include <filesystem>
#include <utility>

#include "formats/grid/identity.hpp"
#include "formats/io/output_file.hpp"
#include "formats/text/fields.hpp"
#include "libgrid/internal/access.hpp"
#include "tools/front/cli/progress.hpp"
#include "tools/front/cli/shared_options.hpp"
#include "tools/jobs/build/builder.hpp"
#include "tools/jobs/events/generator_run.hpp"
#include "tools/physics/luminosity/collision.hpp"

namespace beamgrid::cli::lhe_command {
namespace {

struct Arguments {
  GridArgument grid;
  std::string input;
  std::string output;
  LheOptions options;
  std::vector<std::string> reweight;
  std::optional<VariationSizes> vary;
};

std::vector<Variation> other_grids(const Arguments& arguments, const Grid& grid) {
  const int threads = arguments.options.threads;
  std::vector<Variation> list;
  for (const std::string& name : arguments.reweight) {
    refuse_overwriting_input(arguments.output, {find_grid(name)});
    Grid other = GridArgument{name, {}}.named();
    const std::string identity = "grid " + identity_line(other);
    if (grid.metadata().folded && has_spread(other.metadata())) other = folded_grid(other, threads);
    list.push_back({std::filesystem::path(find_grid(name)).stem(), identity, other});
  }
  return list;
}

std::vector<Variation> variations_of(const Arguments& arguments, const Grid& grid) {
  if (!arguments.vary) return {};
  const int threads = arguments.options.threads;
  const VariationSizes sizes = *arguments.vary;
  const ProgressBar bar("building the variations");
  std::vector<Variation> list = varied_scales(grid, sizes);
  for (const Variation& variation : varied_grids(grid, sizes, threads, bar.callback())) {
    // Events follow the spread only if it is folded into the grid.
    if (grid.metadata().folded || !variation.name.starts_with("spread_")) list.push_back(variation);
  }
  return list;
}

Status lhe(Arguments arguments) {
  Grid grid = arguments.grid.open({.threads = arguments.options.threads});
  refuse_overwriting_input(arguments.output, {find_grid(arguments.grid.name), arguments.input});
  LheReader reader{LineReader(arguments.input)};
  std::optional<OutputFile> file;
  if (arguments.output != "-") file.emplace(arguments.output, Content::events);

  arguments.options.grid_identity = identity_line(grid);
  if (made_with_folded(grid.metadata(), reader)) {
    tell("The events have the beam energies of the folded grid, so its spread is folded in.");
    grid = folded_grid(grid, arguments.options.threads);
  }

  arguments.options.other_grids = other_grids(arguments, grid);
  arguments.options.variations = variations_of(arguments, grid);

  // Only MadGraph's header tells how many events will come.
  const double expected = parse_number(reader.setting("nevents").value_or("")).value_or(0);
  const ProgressBar bar("recovering y");
  arguments.options.progress = [&, told = std::uint64_t{0}](std::uint64_t done) mutable {
    constexpr std::uint64_t step = 500'000;
    if (static_cast<double>(done) < expected) return bar.show(static_cast<double>(done) / expected);
    if (done / step > std::exchange(told, done / step)) tell(fmt::format("{} events", done));
  };
  const LheReport report =
      recover_events(grid, reader, arguments.options,
                     [&](std::string_view text) { file ? file->write(text) : print_file(text); });
  if (file) file->commit();
  tell(fmt::format(
      "Wrote {} events. The mean 1-y is {:.3g} for the positive beam, and {:.3g} for the negative.",
      report.events, report.loss.plus, report.loss.minus));
  for (const auto& [id, ratio, effective] : report.weights)
    tell(fmt::format("{}: {:.5f} times the cross section, and {:.0f} effective events", id, ratio,
                     effective));
  return Status::done;
}

void declare(Options& options, Arguments& arguments) {
  add_grid(options, arguments.grid);
  options
      .add("IN", "FILE", arguments.input,
           "A Les Houches file that was made with this grid, perhaps gzipped. - is stdin")
      .required();
  options
      .add("-o,--output", "OUT", arguments.output, "The file to write: gzipped if it ends in .gz")
      .required();
  options.add("--seed", "S", arguments.options.seed, "The same seed gives the same y");
  const Option photons = options.flag(
      "--photons", arguments.options.photons,
      "Write the ISR as collinear photons, or as the lepton that an incoming photon leaves behind, "
      "and give the incoming particles the energies yE");
  options
      .flag("--recoil", arguments.options.recoil,
            "The same, with those at their angles, a hard system that recoils, and the machine's "
            "beam energies")
      .excludes(photons);
  options.flag(
      "--y-element", arguments.options.y_element,
      "Put y into an element <beamgrid/> of the event, and leave its tag bare, as Delphes needs");
  options.flag("--any-energy", arguments.options.any_energy,
               "Take events that were made at other beam energies than the grid's");
  options.add("--reweight", "GRID", arguments.reweight,
              "Add each event's weight with this grid. May be repeated");
  add_vary(
      options, arguments.vary,
      "Add a weight for each variation of the scale, the ISR, the spread and the beamstrahlung");
  options.threads(arguments.options.threads);
}

const bool registered = register_command(
    {"lhe", "Tell beamstrahlung from ISR in a Les Houches file, so that it can be showered",
     "beamgrid lhe fccee-zh-2025 events.lhe -o with-y.lhe\n"
     "beamgrid lhe fccee-zh-2025 events.lhe --recoil -o for-pythia.lhe.gz\n"
     "beamgrid lhe fccee-zh-2025 events.lhe --vary --reweight cepc-zh-2023 -o weighted.lhe"},
    declare, lhe);

}  // namespace
}  // namespace beamgrid::cli::lhe_command
