#include <fmt/format.h>

#include <algorithm>

#include "formats/tables/points.hpp"
#include "tools/front/cli/progress.hpp"
#include "tools/front/cli/shared_options.hpp"
#include "tools/jobs/xsec/response.hpp"

namespace beamgrid::cli::spectrum_command {
namespace {

struct Arguments {
  GridArgument grid;
  xsec::Request request;
  std::string bins;
  std::string nodes;
  std::vector<double> breaks;
  int degree = 3;
  bool no_isr = false;
};

// Empty if the user gives neither nodes nor bins.
std::vector<double> masses_of(const Arguments& arguments) {
  if (!arguments.nodes.empty()) {
    const Masses read = read_masses(arguments.nodes);
    tell(read.reading);
    return read.values;
  }
  return arguments.bins.empty() ? std::vector<double>() : parse_bins(arguments.bins);
}

Status spectrum(const Arguments& arguments) {
  std::vector<double> masses = masses_of(arguments);
  const Grid grid =
      arguments.grid.open(needs_of(arguments.request, masses.empty() ? 0 : masses[0]));
  xsec::Request request = xsec::completed(arguments.request, grid.metadata());
  if (masses.empty()) {
    const double sqrt_s = std::ranges::max(request.energies);
    masses = parse_bins(fmt::format("{:.9g}:{:.9g}:100", 0.025 * sqrt_s, 1.025 * sqrt_s));
  }
  const bool binned = arguments.nodes.empty();
  const ProgressBar bar("integrating");
  request.progress = bar.callback();
  const std::vector<double> weights = binned
                                          ? xsec::spectrum(grid, request, masses, !arguments.no_isr)
                                          : xsec::response(grid, request, masses, arguments.degree,
                                                           !arguments.no_isr, arguments.breaks);
  print(binned ? "sqrt_s,low,high,luminosity,density\n" : "sqrt_s,node,weight\n");
  auto value = weights.begin();
  for (const double sqrt_s : request.energies) {
    std::string text;
    for (std::size_t k = binned ? 1 : 0; k < masses.size(); ++k, ++value) {
      text += binned ? fmt::format("{},{:.14g},{:.14g},{},{}\n", sqrt_s, masses[k - 1], masses[k],
                                   *value, *value / (masses[k] - masses[k - 1]))
                     : fmt::format("{},{},{}\n", sqrt_s, masses[k], *value);
    }
    print(text);
  }
  return Status::done;
}

void declare(Options& options, Arguments& arguments) {
  add_grid(options, arguments.grid);
  const Option bins =
      options.add("--bins", "LOW:HIGH:N", arguments.bins,
                  "Bins of the mass in GeV (default: 100, up to just above sqrt(s))");
  const Option nodes =
      options
          .add(
              "--nodes", "FILE", arguments.nodes,
              "Rising masses in GeV. Prints the weight that sigma at each has in the cross section")
          .excludes(bins);
  options
      .add("--degree", "N", arguments.degree, "The degree of sigma between the nodes (default: 3)")
      .needs(nodes);
  options
      .parsed(
          "--breaks", "M[,M...]",
          [&](const std::string& text) { arguments.breaks = parse_energy_list(text, "breaks"); },
          "The nodes at which sigma has a step or a kink. Such a node takes the value from above")
      .needs(nodes);
  add_partons(options, arguments.request);
  options.flag("--no-isr", arguments.no_isr, "The beams alone: beamstrahlung and the spread");
  add_request(options, arguments.request);
}

const bool registered = register_command(
    {"spectrum", "Print the luminosity against the mass, or the weights that fold a cross section",
     "beamgrid spectrum ilc-250-2017 --bins 240:252:60 --no-isr\n"
     "beamgrid spectrum clic-380-2018 --partons photon,photon --no-isr\n"
     "beamgrid spectrum fccee-top-2025 --nodes masses.txt --scan 340:350:11"},
    declare, spectrum);

}  // namespace
}  // namespace beamgrid::cli::spectrum_command
