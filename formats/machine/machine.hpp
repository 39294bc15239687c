// The machine file: a collider's table of beam parameters. docs/reference/machines.md describes it.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "formats/card/card.hpp"

namespace beamgrid {

/// A Gaussian bunch at the collision point. Lengths are in metres.
struct Bunch {
  /// GeV.
  double energy = 0;
  double particles = 0;
  double beta_x = 0;
  double beta_y = 0;
  /// The sizes at the waist.
  double sigma_x = 0;
  double sigma_y = 0;
  double sigma_z = 0;
  /// The rms of the energy, relative to its mean.
  double spread = 0;
  /// How far ahead of the collision point the vertical waist lies.
  double waist_shift = 0;
};

/// What a file's [simulation] fixes. The rest follows from the machine.
struct SimulationChoices {
  std::optional<int> cells_x;
  std::optional<int> cells_y;
  std::optional<int> slices;
  std::optional<int> steps;
  std::optional<int> macroparticles;
  std::optional<int> runs;
  /// In units of the larger beam's σ.
  std::optional<double> half_width_x;
  std::optional<double> half_width_y;
};

/// The [isr] of a fitted or simulated card, unless the user gives one. Real photons couple with
/// α(0), as in the catalogue, while the model's own default is the paper's 1/132.2.
inline constexpr const char* real_photon_isr = "[isr]\nmodel = \"ll\"\nalpha = \"1/137.035999\"\n";

struct Machine {
  /// The file, for messages.
  std::string source;

  std::string name;
  std::string description;
  std::string note;
  std::vector<std::string> citations;
  /// The card's [isr], and its TOML as the file spells it.
  IsrCard isr;
  std::string isr_table;

  /// The PDG code of the lepton of beam `minus`.
  int lepton = pdg::electron;
  PerBeam<Bunch> bunch;
  /// The full angle, in radians.
  double crossing_angle = 0;
  bool crab_crossing = false;
  /// Collisions a second.
  std::optional<double> rate;
  SimulationChoices simulation;

  /// The machine file, which for a deck is the one that it stands for.
  std::string text;
  /// The "KEY=VALUE" with which the user has changed the file.
  std::vector<std::string> changes;
};

/// A table's sizes have two digits, so they may differ by this much from √(εβ).
inline constexpr double rounding_of_sizes = 0.02;

/// The blocks to take from a GuineaPig deck that holds several.
struct DeckChoice {
  std::string accelerator;
  std::string parameters;
};

/// Parses the UTF-8 text of a machine file or of a GuineaPig deck, and applies the `changes`, each
/// "KEY=VALUE". Throws FileError with the line and the cause, or ArgumentError.
Machine parse_machine(const std::string& text, const std::string& source,
                      const DeckChoice& choice = {}, const std::vector<std::string>& changes = {});

/// Reads a file ("-" is standard input), or else a shipped machine by name.
Machine open_machine(const std::string& name_or_path, const DeckChoice& choice = {},
                     const std::vector<std::string>& changes = {});

}  // namespace beamgrid
