#include <fmt/format.h>

#include <algorithm>

#include "formats/io/output_file.hpp"
#include "formats/text/fields.hpp"
#include "libgrid/internal/access.hpp"
#include "tools/front/cli/progress.hpp"
#include "tools/front/cli/shared_options.hpp"
#include "tools/front/shared/composed.hpp"

namespace beamgrid::cli::xsec_command {
namespace {

struct Arguments {
  GridArgument grid;
  std::string process;
  std::string sigma;
  std::array<std::string, 4> helicities;
  TableOptions table;
  xsec::Request request;
  std::optional<VariationSizes> vary;
  std::string plot;
  bool components = false;
  bool json = false;
};

xsec::Process process_of(const Arguments& arguments, int lepton) {
  if (!arguments.process.empty()) return xsec::built_in_process(arguments.process, lepton);
  if (!arguments.sigma.empty()) return xsec::users_process(arguments.sigma, arguments.table);
  if (arguments.helicities == std::array<std::string, 4>{}) {
    throw ArgumentError("give the cross section, with --process or --sigma");
  }
  return xsec::users_process_by_helicity(arguments.helicities, arguments.table);
}

Status cross_section(const Arguments& arguments) {
  const Grid named = arguments.grid.named();
  const xsec::Process process =
      process_of(arguments, changed_lepton(named, arguments.grid.changes));
  const bool several = arguments.request.energies.size() > 1;
  std::optional<OutputFile> figure;
  if (!arguments.plot.empty()) {
    if (!several)
      throw ArgumentError("--plot needs several energies: give --scan, or a list in --sqrt-s");
    refuse_overwriting_input(arguments.plot, {find_grid(arguments.grid.name), arguments.sigma});
    for (const std::string& table : arguments.helicities)
      refuse_overwriting_input(arguments.plot, {table});
    figure.emplace(arguments.plot, Content::figure);
  }

  const Grid grid =
      arguments.grid.changed(named, needs_of(arguments.request, process, arguments.vary));
  xsec::Request request = xsec::completed(arguments.request, grid.metadata());
  const ProgressBar bar("integrating");
  request.progress = bar.callback();
  const xsec::Report report = varied_report(grid, process, request, arguments.vary);
  if (arguments.json) {
    print(to_json(report).text() + '\n');
  } else {
    print(several ? to_csv(report) : to_text(report, arguments.components));
    if (several) tell(trimmed(conditions(report)));
  }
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
  add_partons(options, arguments.request).excludes(process);
  TableOptions& table = arguments.table;
  for (const auto& [name, placeholder, value, choices, help] : table_options()) {
    Option option = add(flag_of(name), placeholder, table.*value, help);
    if (!choices.empty()) option.one_of(choices);
  }
  add("--table", "N", table.number, "Which table, from 1, in a file that holds several");
}

void declare(Options& options, Arguments& arguments) {
  add_grid(options, arguments.grid);
  add_sigma_options(options, arguments);
  add_request(options, arguments.request);
  add_vary(options, arguments.vary,
           "Add the shift from each variation: the ISR's model and scale, the spread "
           "and the beamstrahlung");
  options.add("--plot", "F.svg", arguments.plot, "Plot the line shape at several energies");
  options.flag("--components", arguments.components,
               "Add a row for each component of the beam spectrum");
  options.flag("--json", arguments.json, "Print JSON");
}

const bool registered = register_command(
    {"xsec", "Fold a cross section with a grid: Born, each effect alone, and all together",
     "beamgrid xsec fccee-zh-2025 --process zh\n"
     "beamgrid xsec ilc-250-2017 --process zh --pol-minus -0.8 --pol-plus 0.3\n"
     "beamgrid xsec fccee-z-2025 --process mumu --sqrt-s 87.9,91.2,94.3 --spread 85MeV\n"
     "beamgrid xsec clic-3000-2010 --sigma 1/s --min-mass 300 --json\n"
     "beamgrid xsec fccee-top-2025 --process ttbar --scan 346:380:69 --plot ttbar.svg"},
    declare, cross_section);

}  // namespace
}  // namespace beamgrid::cli::xsec_command
