// CIRCE2 files: luminosity spectra as histograms, in Thorsten Ohl's format.
#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "formats/beams/events.hpp"
#include "formats/text/text_input.hpp"

namespace beamgrid {

/// A bin from t = `low` to `high`, and its map from t to an energy fraction.
struct Circe2Bin {
  double low = 0, high = 0;
  int code = 0;
  double alpha = 1, xi = 0, eta = 0, a = 1, b = 1;

  /// The fraction at the place `share`, from 0 to 1, of the bin.
  double fraction(double share) const;
};

/// Beam `minus` is the negative lepton's, whichever the file has first.
struct Circe2Channel {
  PerBeam<int> particle;
  /// -1 or +1, or 0 where they are averaged.
  PerBeam<int> helicity;
  double luminosity = 0;
  /// Whether the axes `minus` and `plus` are the larger fraction, and the smaller over the larger.
  bool triangle = false;
  PerBeam<std::vector<Circe2Bin>> bins;
  /// The probability of each cell. The bin of `minus` runs fastest.
  std::vector<double> weights;

  /// Empty for a pair of particles that no card can hold, such as e-e-.
  std::optional<Channel> channel() const;
};

struct Circe2Design {
  std::string name;
  double sqrt_s = 0;
  std::vector<Circe2Channel> channels;
  /// Whether the file has the positive lepton first, so that the beams were exchanged.
  bool turned = false;

  void exchange_beams();
  /// The PDG code of the negative lepton of the ee channel, or 0 without one.
  int lepton() const;
  /// Each beam's mean helicity in the lepton-lepton channel.
  PerBeam<double> polarisation() const;
  /// Summed over helicities, in the file's unit.
  double luminosity(Channel channel) const;
  /// The fractions at which a beam's bins start. None for a channel whose axes are not the beams.
  std::vector<double> edges(Channel channel, Beam beam) const;
  /// Lays `count` events evenly over the spectrum, so that they follow it with almost no noise.
  void draw(Channel channel, PerBeam<double> energy, std::size_t count,
            const EventSink& sink) const;
};

/// Whether a file that starts with `head` is in this format.
bool is_circe2(std::string_view head);

/// At least one design. Throws FileError with the line and the cause.
std::vector<Circe2Design> read_circe2(LineReader lines);

/// What the user asks of CIRCE2 files. An empty name, or no √s, leaves that open.
struct Circe2Choice {
  std::string name;
  std::optional<double> sqrt_s;
};

struct Circe2File {
  std::string name;
  std::vector<Circe2Design> designs;
};

/// The chosen design, with the channels of all the files. Channels that no card can hold are left
/// out, with a warning. A design with almost no ℓ-ℓ+ luminosity is a photon collider, and loses
/// that channel.
Circe2Design chosen_design(const std::vector<Circe2File>& files, const Circe2Choice& choice);

}  // namespace beamgrid
