#include <fmt/format.h>

#include <functional>
#include <memory>

#include "formats/io/output_file.hpp"
#include "libgrid/internal/access.hpp"
#include "tools/cli/command.hpp"
#include "tools/cli/progress.hpp"
#include "tools/events/events.hpp"
#include "tools/events/helicities.hpp"
#include "tools/luminosity/collision.hpp"

namespace beamgrid::cli::sample_command {
namespace {

struct Arguments {
  std::string grid;
  std::uint64_t events = 0;
  std::uint64_t seed = 1;
  bool beams_only = false;
  std::string format;
  std::string partons = "lepton,lepton";
  std::optional<double> sqrt_s;
  std::optional<double> mu;
  PerBeam<std::optional<double>> polarisation;
  std::string output;
};

struct Lines {
  std::string header;
  std::function<void(std::string& text, Uniform& uniform)> append;
};

void warn_if_any(const std::string& warning) {
  if (!warning.empty()) warn(warning);
}

// In a folded grid, a fraction is not one of the energy that people know the machine by.
void tell_unit_of_fractions(const Metadata& grid, std::optional<double> sqrt_s) {
  if (!grid.folded) return;
  const PerBeam<double> energy = beam_energies(grid, sqrt_s);
  tell(
      fmt::format("the spread is folded into this grid, so its fractions are of {:.12g} GeV (beam "
                  "-) and {:.12g} GeV "
                  "(beam +)",
                  energy.minus, energy.plus));
}

Lines beam_lines(const Grid& grid, const Arguments& arguments) {
  const BeamSpectrum spectrum(grid, parse_partons(arguments.partons, grid.metadata()));
  PerBeam<double> unit{1, 1};
  if (arguments.format == "whizard") {
    tell_unit_of_fractions(grid.metadata(), arguments.sqrt_s);
  } else {
    unit = beam_energies(grid.metadata(), arguments.sqrt_s);
  }
  return {"", [=](std::string& text, Uniform& uniform) {
            append_beams_line(text, spectrum.draw(uniform.take<5>()), unit);
          }};
}

Scale scale_of(const Metadata& grid, const Arguments& arguments) {
  if (!grid.has_isr) {
    if (arguments.mu) warn(about(grid) + "with model = \"none\", --mu has no effect");
    return Scale::from_mu2(grid.mu2_min);
  }
  std::optional<double> mu = arguments.mu ? arguments.mu : arguments.sqrt_s;
  if (!mu) mu = nominal_sqrt_s(grid);
  if (mu) return Scale::from_mu(*mu);
  throw ArgumentError("grid " + grid.name +
                      " gives no beam energy for the scale: give --sqrt-s or --mu");
}

Lines parton_lines(const Grid& grid, const Arguments& arguments) {
  const Metadata& metadata = grid.metadata();
  const Scale scale = scale_of(metadata, arguments);
  const PerBeam<int> partons = parse_partons(arguments.partons, metadata);
  const EventSource source(grid, scale, partons);
  warn_if_any(partons_warning(partons, metadata));
  warn_if_any(x_min_warning(metadata));
  tell_unit_of_fractions(metadata, arguments.sqrt_s);

  const PerBeam<double> P = chosen_polarisation(metadata, arguments.polarisation);
  warn_if_any(check_polarisation(metadata, partons, P));
  std::optional<HelicitySource> helicities;
  if (P.plus != 0 || P.minus != 0 || metadata.has_helicity) {
    helicities.emplace(grid, scale, partons, P);
  }
  if (helicities || arguments.polarisation.plus || arguments.polarisation.minus) {
    tell(fmt::format("polarisation: P- = {:g}, P+ = {:g}", P.minus, P.plus));
  }
  // Helicities have random numbers of their own, so a seed's energies don't depend on them.
  return {csv_header(helicities.has_value()),
          [=, own = Uniform(~arguments.seed)](std::string& text, Uniform& uniform) mutable {
            const PartonEvent event = source.draw(uniform);
            append_csv_line(
                text, event,
                helicities ? std::optional(helicities->draw(event, own)) : std::nullopt);
          }};
}

Status sample(const Arguments& arguments) {
  const Grid grid = Grid::open(arguments.grid);
  std::optional<OutputFile> file;
  if (!arguments.output.empty() && arguments.output != "-") {
    refuse_overwriting_input(arguments.output, {find_grid(arguments.grid)});
    file.emplace(arguments.output);
  }
  const bool beams_only = arguments.beams_only || !arguments.format.empty();
  const Lines lines = (beams_only ? beam_lines : parton_lines)(grid, arguments);
  if (arguments.sqrt_s) warn_if_any(energy_warning(grid.metadata(), *arguments.sqrt_s));

  std::string text = lines.header;
  const auto flush = [&] {
    if (!file) ProgressBar::wipe();
    file ? file->write(text) : print(text);
    text.clear();
  };
  const ProgressBar bar("sampling");
  Uniform uniform(arguments.seed);
  for (std::uint64_t k = 0; k < arguments.events; ++k) {
    lines.append(text, uniform);
    if (text.size() <= 1 << 16) continue;
    flush();
    bar.show(static_cast<double>(k) / static_cast<double>(arguments.events));
  }
  flush();
  if (file) file->commit();
  return Status::done;
}

std::function<Status()> setup(Options& options) {
  auto arguments = std::make_shared<Arguments>();
  options.grid(arguments->grid);
  options.add("-n,--events", "N", arguments->events, "The number of events").required();
  options.add("--seed", "S", arguments->seed, "The same seed gives the same events");
  const Option beams_only = options.flag(
      "--beams-only", arguments->beams_only,
      "Leave ISR out, and write two beam energies in GeV a line, the negative beam first");
  const Option format = options
                            .add("--format", "FORMAT", arguments->format,
                                 "The beams alone: as energies, or as WHIZARD's energy fractions")
                            .one_of({"guineapig", "whizard"});
  options.add("--partons", "PLUS,MINUS", arguments->partons,
              "What collides: each a PDG code, 'lepton' or 'photon'");
  options
      .add("--sqrt-s", "E", arguments->sqrt_s, "The collider's energy in GeV (default: the grid's)")
      .within(1e-3, 1e9);
  options.add("--mu", "MU", arguments->mu, "The scale of the ISR in GeV (default: sqrt(s))")
      .excludes(beams_only)
      .excludes(format);
  const auto polarisation = [&](const char* name, Beam beam, const char* help) {
    options.add(name, "P", arguments->polarisation[beam], help)
        .within(-1, 1)
        .excludes(beams_only)
        .excludes(format);
  };
  polarisation("--pol-minus", Beam::minus,
               "The negative beam's polarisation, from -1 to 1 (default: the grid's)");
  polarisation("--pol-plus", Beam::plus, "The same for the positive beam");
  options.add("-o,--output", "FILE", arguments->output, "Write here instead of to stdout");
  return [arguments] { return sample(*arguments); };
}

const bool registered = register_command(
    {"sample", "Draw unweighted events: x, y and z as CSV, or the beam energies alone",
     "beamgrid sample ilc500ll -n 1e5 --seed 7 -o events.csv\n"
     "beamgrid sample ilc250ll -n 1e5 --pol-minus -0.8 --pol-plus 0.3 -o polarised.csv\n"
     "beamgrid sample ilc500ll -n 1e6 --beams-only -o lumi.ee.out\n"
     "beamgrid sample ilc500ll -n 1e6 --beams-only --format whizard -o beam_events.dat",
     setup});

}  // namespace
}  // namespace beamgrid::cli::sample_command
