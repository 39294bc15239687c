#include <fmt/format.h>

#include <algorithm>
#include <memory>

#include "formats/io/output_file.hpp"
#include "formats/text/fields.hpp"
#include "libgrid/internal/access.hpp"
#include "tools/front/cli/progress.hpp"
#include "tools/front/cli/shared_options.hpp"
#include "tools/jobs/build/derived.hpp"
#include "tools/jobs/xsec/report.hpp"

namespace beamgrid::cli::xsec_command {
namespace {

struct Arguments {
  std::string grid;
  std::string process;
  std::string sigma;
  std::array<std::string, 4> helicities;
  TableOptions table;
  BeamArguments beams;
  VaryArguments variations;
  std::string plot;
  bool json = false;
};

xsec::Process process_of(const Arguments& arguments, const Metadata& grid) {
  if (!arguments.process.empty()) return xsec::built_in_process(arguments.process, grid.lepton);
  if (!arguments.sigma.empty()) return xsec::users_process(arguments.sigma, arguments.table);
  if (arguments.helicities == std::array<std::string, 4>{}) {
    throw ArgumentError("give the cross section, with --process or --sigma");
  }
  return xsec::users_process_by_helicity(arguments.helicities, arguments.table);
}

Status cross_section(const Arguments& arguments) {
  const Grid grid = Grid::open(arguments.grid);
  const Metadata& metadata = grid.metadata();
  const xsec::Process process = process_of(arguments, metadata);
  xsec::Request request = arguments.beams.request(metadata);
  const VariationSizes sizes = parse_sizes(arguments.variations.sizes);
  const bool several = request.energies.size() > 1;
  std::optional<OutputFile> figure;
  if (!arguments.plot.empty()) {
    if (!several)
      throw ArgumentError("--plot needs several energies: give --scan, or a list in --sqrt-s");
    refuse_overwriting_input(arguments.plot, {find_grid(arguments.grid), arguments.sigma});
    for (const std::string& table : arguments.helicities)
      refuse_overwriting_input(arguments.plot, {table});
    figure.emplace(arguments.plot, Content::figure);
  }

  const ProgressBar bar("integrating");
  request.progress = [&](double share) { bar.show(share); };
  xsec::Report report = xsec::report_of(grid, process, request);
  if (arguments.variations.vary) {
    report.sensitivities =
        xsec::sensitivities(grid, varied_grids(grid, sizes, request.threads, request.progress),
                            sizes, process, request);
  }
  ProgressBar::wipe();
  for (const std::string& warning : arguments.beams.warnings()) report.warnings.push_back(warning);
  if (arguments.json) {
    print(to_json(report).text() + '\n');
  } else {
    print(several ? to_csv(report) : to_text(report));
    if (several) tell(trimmed(conditions(report)));
  }
  for (const std::string& warning : report.warnings) warn(warning);
  if (figure) {
    figure->write(plot::to_svg(to_figure(report)));
    figure->commit();
  }
  const bool converged = std::all_of(report.results.begin(), report.results.end(),
                                     [](const xsec::Result& result) { return result.converged(); });
  return converged ? Status::done : Status::check_failed;
}

void add_sigma_options(Options& options, Arguments& arguments) {
  const Option process = options.add("--process", "P", arguments.process, "A Born process, in pb")
                             .one_of(xsec::built_in_names());
  const auto add = [&](const std::string& name, const char* placeholder, auto& value,
                       const std::string& help) {
    return options.add(name, placeholder, value, help).excludes(process);
  };
  const Option sigma =
      add("--sigma", "EXPR", arguments.sigma,
          "An expression in s (GeV^2), or a file with a table of sigma against the energy");
  for (const xsec::HelicityPair pair : {xsec::LR, xsec::RL, xsec::LL, xsec::RR}) {
    const char* name = xsec::pair_names[pair];
    add(fmt::format("--sigma-{}", name), "EXPR", arguments.helicities[pair],
        fmt::format("The same for a {}-handed negative lepton on a {}-handed positive one",
                    name[0] == 'l' ? "left" : "right", name[1] == 'l' ? "left" : "right"))
        .excludes(sigma);
  }
  add("--partons", "PLUS,MINUS", arguments.beams.rest.partons,
      "What collides in --sigma: each a PDG code, 'lepton' or 'photon'");
  TableOptions& table = arguments.table;
  add("--energy-column", "C", table.energy_column,
      "The table's column of the energy: its name, or its number from 1");
  add("--sigma-column", "C", table.sigma_column, "The table's column of sigma");
  add("--energy-is", "WHAT", table.energy_is, "What the table's energy is")
      .one_of({"sqrt_s", "s", "beam"});
  add("--sigma-is", "WHAT", table.sigma_is,
      "What that column is: sigma, or its ratio R to that of point-like muons")
      .one_of({"sigma", "R"});
  add("--energy-unit", "U", table.energy_unit, "Its unit")
      .one_of({"eV", "keV", "MeV", "GeV", "TeV"});
  add("--sigma-unit", "U", table.sigma_unit,
      "The unit of the result, and of a sigma that states none")
      .one_of({"mb", "ub", "nb", "pb", "fb", "ab"});
  add("--table", "N", table.number, "Which table, from 1, in a file that holds several");
}

std::function<Status()> setup(Options& options) {
  auto arguments = std::make_shared<Arguments>();
  options.grid(arguments->grid);
  add_sigma_options(options, *arguments);
  arguments->beams.add_to(options);
  options
      .add("--min-mass", "M", arguments->beams.rest.min_mass,
           "The cut on the partons' energy in GeV (default: 10 for mumu, hadrons and higgs, else "
           "none)")
      .within(0, 1e9);
  arguments->variations.add_to(options,
                               "Add the shift from each variation: the scale, the ISR's scheme and "
                               "order, the spread and the beamstrahlung");
  options.add("--plot", "F.svg", arguments->plot, "Plot the line shape at several energies");
  options.flag("--json", arguments->json, "Print JSON");
  return [arguments] { return cross_section(*arguments); };
}

const bool registered = register_command(
    {"xsec", "Fold a cross section with a grid: Born, each effect alone, and all together",
     "beamgrid xsec fcce240ll --process zh\n"
     "beamgrid xsec ilc250ll --process zh --pol-minus -0.8 --pol-plus 0.3\n"
     "beamgrid xsec isronlyll --process mumu --sqrt-s 87.9,91.2,94.3 --spread 85MeV\n"
     "beamgrid xsec clic3000ll --sigma 1/s --min-mass 300 --json\n"
     "beamgrid xsec fcce365ll --process ttbar --scan 346:380:69 --plot ttbar.svg",
     setup});

}  // namespace
}  // namespace beamgrid::cli::xsec_command
