// From a machine's parameters to a card: GuineaPig's runs, and the fit to their events.
#pragma once

#include <filesystem>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "formats/card/card_writer.hpp"
#include "formats/io/json.hpp"
#include "tools/jobs/simulate/guineapig/runs.hpp"
#include "tools/physics/fit/fit.hpp"

namespace beamgrid::simulate {

struct Request {
  std::string program = "guinea";
  /// The folder in which the runs stay.
  std::optional<std::filesystem::path> keep;
  int threads = 1;
  std::function<void(double)> progress = [](double) {};
};

struct Simulation {
  /// The text of the card.
  std::string card;
  /// m⁻² a crossing.
  double luminosity = 0;
  /// The share of the luminosity above 0.99 of the nominal √s, with the spread.
  double top_1_percent = 1;
  /// The mean of 1-y of the colliding leptons.
  PerBeam<double> mean_loss;
  /// None for muons, which radiate too little to simulate.
  std::optional<Plan> plan;
  RunSummary summary;
  std::optional<fit::Fit> fit;

  bool poor() const { return fit && !fit->faults().empty(); }
};

/// Throws before any run if the machine's [isr] can't be built.
Simulation simulate(const Machine& machine, const Request& request);

struct Decks {
  Plan plan;
  std::vector<std::string> folders;
};

/// Writes the input of each run under `folder`, and runs nothing.
Decks write_decks(const Machine& machine, const std::filesystem::path& folder, int threads);

/// The card's [provenance]: the machine, the settings, GuineaPig's version and the results.
Provenance record(const Machine& machine, const Simulation& simulation);
std::string text_report(const Machine& machine, const Simulation& simulation);
Json json_report(const Machine& machine, const Simulation& simulation);
Json json_report(const Machine& machine, const Decks& decks);

}  // namespace beamgrid::simulate
