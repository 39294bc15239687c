// From a machine's parameters to a card: the collision of two bunches, by the built-in engine or by
// GuineaPig, and the fit to its events.
#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "formats/card/card_writer.hpp"
#include "formats/io/json.hpp"
#include "tools/jobs/simulate/beam_beam.hpp"
#include "tools/physics/fit/fit.hpp"

namespace beamgrid::simulate {

enum class Engine { builtin, guineapig };

struct Request {
  /// The default is GuineaPig where `program` or `keep` is given or `guinea` is on the PATH, and
  /// otherwise the built-in engine.
  std::optional<Engine> engine;
  /// GuineaPig's program, if it is not `guinea`, and the folder in which its runs stay.
  std::string program;
  std::optional<std::filesystem::path> keep;
  std::uint64_t seed = 1;
  int threads = 1;
  std::function<void(double)> progress = [](double) {};
};

/// The standard errors of a simulation's figures, from the scatter of its runs.
struct Noise {
  /// m⁻² a crossing.
  double luminosity = 0;
  double top_1_percent = 0;
  /// Of the two beams' mean.
  double mean_loss = 0;
};

/// How the bunches were collided.
struct Method {
  Engine engine = Engine::builtin;
  /// With its version.
  std::string program;
  Resolution resolution;
  std::uint64_t seed = 1;
  /// The share of the particles outside the mesh. None where most are outside by design.
  std::optional<double> miss;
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
  /// None for a single run.
  std::optional<Noise> noise;
  /// None for muons, which radiate too little to simulate.
  std::optional<Method> method;
  std::optional<fit::Fit> fit;

  bool poor() const { return fit && !fit->faults().empty(); }
};

/// Throws before any run if the machine's [isr] can't be built.
Simulation simulate(const Machine& machine, const Request& request);

struct Decks {
  Resolution resolution;
  std::vector<std::string> folders;
  /// The deck of the first run.
  std::string first;
};

/// Writes the input of each of GuineaPig's runs under `request.keep`, and runs nothing.
Decks write_decks(const Machine& machine, const Request& request);

/// The card's [provenance]: the machine, the settings, the engine and the results.
Provenance record(const Machine& machine, const Simulation& simulation);
std::string text_report(const Machine& machine, const Simulation& simulation);
Json json_report(const Machine& machine, const Simulation& simulation);
Json json_report(const Machine& machine, const Decks& decks);

}  // namespace beamgrid::simulate
