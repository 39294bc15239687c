// Collisions from a beam simulation. In every format the first beam is the negative lepton's.
#pragma once

#include <array>
#include <cstddef>
#include <functional>
#include <span>
#include <string_view>
#include <vector>

#include "libgrid/internal/grid_data.hpp"

namespace beamgrid {

/// GuineaPig's names: in `eg`, beam `minus` gives its lepton and beam `plus` a photon.
enum class Channel { ee, eg, ge, gg };

inline constexpr std::array all_channels{Channel::ee, Channel::eg, Channel::ge, Channel::gg};

constexpr std::string_view name_of(Channel channel) {
  constexpr std::string_view names[] = {"ee", "eg", "ge", "gg"};
  return names[static_cast<std::size_t>(channel)];
}

constexpr bool is_photon(Channel channel, Beam beam) {
  return name_of(channel)[beam == Beam::minus ? 0 : 1] == 'g';
}

template <class T>
struct PerChannel {
  std::array<T, all_channels.size()> values{};

  T& operator[](Channel channel) { return values[static_cast<std::size_t>(channel)]; }
  const T& operator[](Channel channel) const { return values[static_cast<std::size_t>(channel)]; }
};

struct Event {
  /// GeV.
  PerBeam<double> energy;
  double weight = 1;
};

/// Takes the events a batch at a time.
using EventSink = std::function<void(std::span<const Event>)>;

inline constexpr std::size_t events_a_batch = 1024;

/// The number of events that a histogram without noise stands for. More would not change a fit.
inline constexpr double events_of_a_smooth_table = 2e6;

/// How a file wrote a beam's energies. A written energy stands for the interval that rounds to it.
struct Rounding {
  /// The file's unit, in GeV.
  double unit = 1;
  /// The most significant digits, and decimal places, that a number has shown. 0 digits: exact.
  int digits = 0;
  int decimals = 0;
  /// Or else a histogram's edges, in GeV. Its events stand at the centres.
  std::vector<double> edges;

  void note_digits(double written);
  /// The true energy, below `limit`, at which the rounded value starts to satisfy `above`.
  double parting(const std::function<bool(double)>& above, double limit) const;
};

}  // namespace beamgrid
