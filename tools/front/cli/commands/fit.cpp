// beamgrid fit: from a beam simulation to a card.
#include <fmt/format.h>

#include <algorithm>
#include <filesystem>

#include "beamgrid/error.hpp"
#include "formats/io/output_file.hpp"
#include "formats/text/fields.hpp"
#include "formats/text/pairs.hpp"
#include "formats/text/warnings.hpp"
#include "tools/front/cli/command.hpp"
#include "tools/front/cli/progress.hpp"
#include "tools/jobs/fit/figure.hpp"
#include "tools/physics/fit/report.hpp"

namespace beamgrid::cli::fit_command {
namespace {

struct Arguments {
  std::vector<std::string> events;
  std::string energy;
  std::string output;
  std::string name;
  std::string model = "spline";
  std::string form;
  std::string spread;
  std::string luminosity;
  std::string bin_energy;
  std::string design;
  std::string lepton;
  std::string plot;
  std::optional<PerBeam<std::string>> energy_columns;
  std::optional<std::uint64_t> weight_column;
  std::uint64_t most_components = fit::FitOptions().most_components;
  bool no_photons = false;
  bool json = false;
};

PerChannel<double> luminosity_ratios(const std::string& text) {
  Fields fields;
  split_fields(text, ',', fields);
  if (fields.size() != 3)
    throw ArgumentError("--luminosity takes three numbers, with commas between them");
  PerChannel<double> ratios{{1}};
  for (std::size_t k = 0; k < fields.size(); ++k) {
    ratios.values[k + 1] = parse_pair(fields[k], "luminosity", Beam::minus, 0, 1000).minus;
  }
  return ratios;
}

PerBeam<double> told_pair(const std::string& text, const char* name, double low, double high) {
  const PerBeam<double> values = parse_pair(text, name, Beam::minus, low, high);
  if (const auto reading = pair_reading(name, values)) tell(*reading);
  return values;
}

RunOptions run_options(const Arguments& arguments) {
  RunOptions options;
  if (!arguments.energy.empty()) options.energy = told_pair(arguments.energy, "energy", 1e-6, 1e12);
  if (!arguments.luminosity.empty()) options.luminosity = luminosity_ratios(arguments.luminosity);
  if (const std::string& place = arguments.bin_energy; !place.empty()) {
    options.place_in_bin = place == "lower" ? 0 : place == "upper" ? 1 : 0.5;
  }
  if (!arguments.lepton.empty()) {
    options.lepton = arguments.lepton == "muon" ? pdg::muon : pdg::electron;
  }
  options.design = arguments.design;
  options.columns = {arguments.energy_columns, arguments.weight_column};
  options.photons = !arguments.no_photons;
  return options;
}

fit::FitOptions fit_options(const Arguments& arguments) {
  fit::FitOptions options;
  options.paper = arguments.model == "paper";
  for (const fit::PaperForm form : fit::paper_forms) {
    if (arguments.form == fit::name_of(form)) options.form = form;
  }
  if (options.form && !options.paper) throw ArgumentError("--form needs --model paper");
  if (!arguments.spread.empty()) {
    const PerBeam<double> spread = told_pair(arguments.spread, "spread", 0, 0.1);
    options.spread = {spread.plus, spread.minus};
  }
  options.most_components = arguments.most_components;
  options.can_plot = true;
  return options;
}

Status run(const Arguments& arguments) {
  namespace fs = std::filesystem;
  fit::FitOptions options = fit_options(arguments);
  const std::string name =
      arguments.name.empty() ? fs::path(arguments.output).stem().string() : arguments.name;
  if (const auto problem = name_problem(name)) {
    throw ArgumentError(fmt::format("the card's name {}: give another with --name", *problem));
  }
  Run simulation(arguments.events, run_options(arguments));
  std::vector<fs::path> inputs(simulation.files().begin(), simulation.files().end());
  std::replace(inputs.begin(), inputs.end(), fs::path("-"), fs::path("/dev/stdin"));
  // The outputs are opened first, so that a wrong path costs no fit.
  refuse_overwriting_input(arguments.output, inputs);
  OutputFile card(arguments.output, Content::card);
  std::optional<OutputFile> plot;
  if (!arguments.plot.empty()) {
    refuse_overwriting_input(arguments.plot, inputs);
    if (fs::weakly_canonical(fs::absolute(arguments.plot)) ==
        fs::weakly_canonical(fs::absolute(arguments.output))) {
      throw ArgumentError("--plot and --output name the same file");
    }
    plot.emplace(arguments.plot, Content::figure);
  }

  const fit::Fit result = [&] {
    const ProgressBar bar("fitting");
    options.progress = bar.callback();
    return fit::fit_run(simulation, options);
  }();
  const bool poor = !result.faults().empty();
  if (poor) warn(fmt::format("the fit is poor. {} is written, and says so", arguments.output));
  card.write(card_text(fit::fitted_card(result, simulation, name)));
  card.commit();
  for (const std::string& reading : simulation.readings()) tell(reading);
  if (plot) {
    plot->write(fit::fit_figure(result, name));
    plot->commit();
  }
  print(arguments.json ? fit::json_report(result).text() + "\n" : fit::text_report(result));
  return poor ? Status::check_failed : Status::done;
}

void declare(Options& options, Arguments& a) {
  options
      .add("EVENTS", "", a.events,
           "GuineaPig luminosity files or a run's folder, tables of two energies or fractions, "
           "histograms of CAIN or WarpX, or CIRCE2 files. '-' is standard input")
      .required();
  options.add("--energy", "E[,E2]", a.energy,
              "The nominal energy of a beam in GeV, the negative lepton's first (default: what a "
              "summary or a CIRCE2 file states)");
  options.add("-o,--output", "CARD.toml", a.output, "The card to write").required();
  options.add("--name", "NAME", a.name, "The card's name (default: that of its file)");
  options.add("--model", "", a.model, "The model (default: spline)").one_of({"spline", "paper"});
  options.add("--form", "", a.form, "The paper's form of f (default: the best)")
      .one_of({"circular", "ilc500", "clic3000"});
  options.add("--spread", "S[,S2]", a.spread,
              "A Gaussian energy spread, as 0.0015 or 0.15%, in place of a fitted one. It is added "
              "to a run that has none");
  options
      .add("--max-components", "N", a.most_components,
           "Add no components to a channel past this number (default: 16)")
      .within(4, 32);
  const Option no_photons = options.flag("--no-photons", a.no_photons, "Fit e+e- alone");
  options
      .add("--luminosity", "EG,GE,GG", a.luminosity,
           "The photon channels' luminosities relative to e+e- (default: from the summary, or from "
           "one CIRCE2 file)")
      .excludes(no_photons);
  options.parsed(
      "--energy-columns", "MINUS,PLUS",
      [&a](const std::string& text) {
        Fields fields;
        split_fields(text, ',', fields);
        if (fields.size() != 2)
          throw ArgumentError("--energy-columns takes two columns, as 2,3 or E1,E2");
        a.energy_columns = {.plus = std::string(fields[1]), .minus = std::string(fields[0])};
      },
      "The columns of a table's two energies or fractions, by name or by number from 1 (default: "
      "those named so, or the first two)");
  options.add(
      "--weight-column", "N", a.weight_column,
      "The column of weights, from 1, or 0 for none (default: the one named so, or the last "
      "of three)");
  options
      .add("--bin-energy", "", a.bin_energy,
           "Where a histogram's energies stand in their bins (default: what its header says)")
      .one_of({"lower", "centre", "center", "upper"});
  options.add("--design", "NAME", a.design, "The design to take from a CIRCE2 file");
  options
      .add("--lepton", "", a.lepton,
           "The beams' lepton (default: what the file states, or electron)")
      .one_of({"electron", "muon"});
  options.add("--plot", "F.svg", a.plot, "Draw the events against the fit");
  options.flag("--json", a.json, "Print the report as JSON");
}

const bool registered =
    register_command({"fit", "Fit a card to a beam simulation",
                      "beamgrid fit lumi.ee.out --energy 250 -o ilc.toml --plot ilc.svg\n"
                      "beamgrid fit guineapig-run/ -o clic.toml\n"
                      "beamgrid fit lumi.ee.out.gz --energy 182.5 --model paper -o fcc.toml"},
                     declare, run);

}  // namespace
}  // namespace beamgrid::cli::fit_command
