#include "formats/io/output_file.hpp"
#include "libgrid/internal/access.hpp"
#include "tools/front/cli/shared_options.hpp"
#include "tools/front/shared/option_text.hpp"
#include "tools/jobs/plot/grid_figure.hpp"

namespace beamgrid::cli::plot_command {
namespace {

struct Arguments {
  std::vector<std::string> grids;
  CardChanges changes;
  std::string output;
  std::string beam = "+";
  plot::GridFigureOptions figure;
};

Status run_plot(Arguments& arguments) {
  std::vector<Grid> grids;
  grids.reserve(arguments.grids.size());
  for (const std::string& name : arguments.grids) {
    refuse_overwriting_input(arguments.output, {find_grid(name)});
    grids.push_back(GridArgument{name, arguments.changes}.open(
        {.mu = arguments.figure.mu, .threads = arguments.figure.threads}));
  }
  arguments.figure.beam = arguments.beam == "+" ? Beam::plus : Beam::minus;
  OutputFile output(arguments.output, Content::figure);
  output.write(plot::to_svg(plot::grid_figure(grids, arguments.figure)));
  output.commit();
  return Status::done;
}

void declare(Options& options, Arguments& arguments) {
  plot::GridFigureOptions& figure = arguments.figure;
  options.add("GRID", "", arguments.grids, "Grid files or names; ratios are to the first")
      .required();
  add_changes(options, arguments.changes);
  options.add("-o,--output", "F.svg", arguments.output, "The SVG file to write").required();
  options
      .add("--show", "WHAT", figure.show,
           "The panels: the spectrum in sqrt(s), the densities, the luminosity in tau, both of "
           "those two, the channels of leptons and photons, or all (the default)")
      .one_of({"spectrum", "densities", "luminosity", "both", "channels", "all"});
  options.flag("--no-isr", figure.no_isr, "Draw the spectrum of the beams alone");
  options
      .add("--z-min", "Z", figure.z_min,
           "Where the spectrum starts, as a fraction of the nominal sqrt(s)")
      .within(0, 0.9999);
  options.add("--mu", "MU", figure.mu, "The scale in GeV (default: each grid's collision energy)");
  options.add("--beam", "SIGN", arguments.beam, "The beam whose densities to draw (default: +)")
      .one_of({"+", "-"});
  const auto read_parton = [&](const std::string& word) {
    figure.parton = word;
    if (word != "lepton" && word != "antilepton") figure.code = parse_parton(word);
  };
  const Option parton = options.parsed(
      "--parton", "PARTON", read_parton,
      "The parton in that beam: lepton (the default), antilepton, photon, or a state such as w-:0");
  options
      .repeated(
          "--partons", "PLUS,MINUS",
          [&](const std::string& text) { figure.pairs.push_back(parse_partons(text)); },
          "Draw the spectrum of this pair of partons. Repeat it for the sum of several pairs")
      .excludes(parton);
  options
      .add("--omx-min", "W", figure.omx_min,
           "The smallest 1-x to draw (default: 1e-6 for the lepton, else 1e-3)")
      .within(1e-280, 0.01);
  options.add("--title", "TEXT", figure.title, "The title of the figure");
  options.add("--label", "TEXT", figure.labels, "A name for the legend, once for each grid");
  options.threads(figure.threads);
}

const bool registered = register_command(
    {"plot", "Draw the luminosity spectrum and the densities of grids",
     "beamgrid plot fccee-zh-2025 -o fcc.svg\n"
     "beamgrid plot ilc-250-2017 c3-250-2024 --show spectrum --no-isr -o higgs.svg"},
    declare, run_plot);

}  // namespace
}  // namespace beamgrid::cli::plot_command
