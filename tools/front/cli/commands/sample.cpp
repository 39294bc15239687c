#include "tools/jobs/events/sample.hpp"
#include "formats/io/output_file.hpp"
#include "libgrid/internal/access.hpp"
#include "tools/front/cli/progress.hpp"
#include "tools/front/cli/shared_options.hpp"
#include "tools/physics/numerics/parallel.hpp"

namespace beamgrid::cli::sample_command {
namespace {

struct Arguments {
  GridArgument grid;
  std::uint64_t events = 0;
  bool beams_only = false;
  std::string format;
  SampleOptions options;
  std::string output;
};

SampleOptions::Kind kind_asked(const Arguments& arguments) {
  using enum SampleOptions::Kind;
  if (arguments.format == "whizard") return beam_fractions;
  return arguments.beams_only || !arguments.format.empty() ? beam_energies : partons;
}

Status sample(const Arguments& arguments) {
  GridNeeds needs{.mu = arguments.options.mu,
                  .polarisation = arguments.options.polarisation,
                  .threads = all_cores()};
  if (arguments.options.sqrt_s) needs.energies = {*arguments.options.sqrt_s};
  const Grid grid = arguments.grid.open(needs);
  std::optional<OutputFile> file;
  if (!arguments.output.empty() && arguments.output != "-") {
    refuse_overwriting_input(arguments.output, {find_grid(arguments.grid.name)});
    file.emplace(arguments.output, Content::table);
  }
  SampleOptions options = arguments.options;
  options.kind = kind_asked(arguments);
  const EventSample lines = start_sample(grid, options);
  show_warnings();
  for (const std::string& note : lines.notes) tell(note);

  std::string text = lines.header;
  const auto flush = [&] {
    file ? file->write(text) : print(text);
    text.clear();
  };
  const ProgressBar bar("sampling");
  for (std::uint64_t k = 0; k < arguments.events; ++k) {
    lines.append(text);
    if (text.size() <= 1 << 16) continue;
    flush();
    bar.show(static_cast<double>(k) / static_cast<double>(arguments.events));
  }
  flush();
  if (file) file->commit();
  return Status::done;
}

void declare(Options& options, Arguments& arguments) {
  add_grid(options, arguments.grid);
  options.add("-n,--events", "N", arguments.events, "The number of events").required();
  options.add("--seed", "S", arguments.options.seed, "The same seed gives the same events");
  const Option beams_only = options.flag(
      "--beams-only", arguments.beams_only,
      "Leave ISR out, and write two beam energies in GeV a line, the negative beam first");
  const Option format = options
                            .add("--format", "FORMAT", arguments.format,
                                 "The beams alone: as energies, or as WHIZARD's energy fractions")
                            .one_of({"guineapig", "whizard"});
  add_partons(options, arguments.options.partons);
  options
      .add("--sqrt-s", "E", arguments.options.sqrt_s,
           "The collider's energy in GeV (default: the grid's)")
      .within(1e-3, 1e9);
  options
      .add("--mu", "MU", arguments.options.mu,
           "The scale of the ISR in GeV (default: sqrt(s), or with the radiator each collision's "
           "mass)")
      .excludes(beams_only)
      .excludes(format);
  const auto polarisation = [&](const char* name, Beam beam, const char* help) {
    options.add(name, "P", arguments.options.polarisation[beam], help)
        .within(-1, 1)
        .excludes(beams_only)
        .excludes(format);
  };
  polarisation("--pol-minus", Beam::minus,
               "The negative beam's polarisation, from -1 to 1 (default: the grid's)");
  polarisation("--pol-plus", Beam::plus, "The same for the positive beam");
  options.add("-o,--output", "FILE", arguments.output, "Write here instead of to stdout");
}

const bool registered = register_command(
    {"sample", "Draw unweighted events: x, y and z as CSV, or the beam energies alone",
     "beamgrid sample ilc-500-2013 -n 1e5 --seed 7 -o events.csv\n"
     "beamgrid sample ilc-250-2017 -n 1e5 --pol-minus -0.8 --pol-plus 0.3 -o polarised.csv\n"
     "beamgrid sample ilc-500-2013 -n 1e6 --beams-only -o lumi.ee.out\n"
     "beamgrid sample ilc-500-2013 -n 1e6 --beams-only --format whizard -o beam_events.dat"},
    declare, sample);

}  // namespace
}  // namespace beamgrid::cli::sample_command
