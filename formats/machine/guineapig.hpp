// What GuineaPig reads, and what it says about its own run.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "formats/machine/machine.hpp"

namespace beamgrid::guineapig {

/// `guinea` reads the deck in its current folder, and takes the names of the deck's two blocks and
/// that of the summary as arguments.
inline constexpr const char* deck_file = "acc.dat";
inline constexpr const char* machine_block = "machine";
inline constexpr const char* settings_block = "settings";
inline constexpr const char* summary_file = "result.out";
inline constexpr PerBeam<const char*> particle_file{"positron.ini", "electron.ini"};

struct Settings {
  int cells_x = 0;
  int cells_y = 0;
  int slices = 0;
  /// The time steps in which one slice passes another.
  int steps = 0;
  /// The macro-particles of each beam.
  int macroparticles = 0;
  /// The mesh runs from -cut to cut, in metres.
  double cut_x = 0;
  double cut_y = 0;
  double cut_z = 0;
  /// The angle by which GuineaPig tilts each bunch.
  double tilt = 0;
  /// Whether the bunches come from the particle files.
  bool load_beams = false;
  bool photons = false;
  bool coherent_pairs = false;
  /// The share of the macro-particles from which each step picks collisions.
  double sampled_share = 1;
  /// The lepton events that are written for each m⁻² of luminosity, and their largest number.
  double events_per_luminosity = 0;
  int most_events = 0;
};

std::string deck(const Machine& machine, const Settings& settings, int seed);

bool is_deck(std::string_view text);

/// The machine file that a deck stands for, with warnings that name each key which it can't hold.
/// Throws FileError or ArgumentError.
std::string translate(std::string_view deck, const std::string& source, const DeckChoice& choice);

/// Metres and radians, where the particle passes the collision point.
struct Particle {
  double x;
  double y;
  double z;
  double angle_x;
  double angle_y;
};

std::string particle_text(double energy, const std::vector<Particle>& particles);

}  // namespace beamgrid::guineapig
