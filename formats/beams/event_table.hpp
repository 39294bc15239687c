// GuineaPig's luminosity files, and any other table of two energies with an optional weight:
// events, or the bins of a histogram.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>

#include "formats/beams/events.hpp"
#include "formats/text/text_input.hpp"

namespace beamgrid {

struct EventCount {
  /// For a histogram, the bins that are not empty.
  std::uint64_t events = 0;
  /// Rows with a negative energy, which marks a pair-produced lepton. They are left out.
  std::uint64_t pair_produced = 0;
  bool weighted = false;
  /// The highest energy of each beam, and its "file:line".
  PerBeam<double> highest;
  PerBeam<std::string> highest_place;
  PerBeam<Rounding> rounding;
  /// The lepton's PDG code, if the header names muons.
  std::optional<int> lepton;
  /// How the table was read, in words for the user.
  std::string reading;
  /// A warning of what that reading assumed, or "".
  std::string doubt;
  /// Where in its bin an energy was taken to stand.
  std::optional<double> place_in_bin;

  bool binned() const { return !rounding.plus.edges.empty(); }
  /// Throws FileError if the `other` file is in another unit, or has other bins.
  void add(const EventCount& other, const std::string& file);
};

/// What is known of a table's columns, apart from its header.
struct ColumnChoice {
  /// Each beam's energy or fraction: the column's name, or its number from 1.
  std::optional<PerBeam<std::string>> energy;
  /// From 1, or 0 for none. The default is the column named so, or the last of three unnamed ones.
  std::optional<std::size_t> weight;
  /// Whether the file has a name such as lumi.ee.out, and so starts with the two energies.
  bool named_as_guineapigs = false;
};

struct EventTableOptions {
  ColumnChoice columns;
  /// GeV. It is the unit of a table of fractions.
  PerBeam<double> nominal;
  /// In GeV, for a table that states none. Without it, numbers that end near 1 are fractions, and
  /// others are in GeV.
  std::optional<PerBeam<double>> unit;
  /// Where an energy stands in a histogram's bin, from 0 to 1. It overrides the header.
  std::optional<double> place_in_bin{};
};

/// Streams a table to `sink`. The energies are the columns that a header names (E1 and E2, say), or
/// else the first two. Throws FileError with the line of a damaged row.
EventCount read_event_table(LineReader lines, const EventSink& sink,
                            const EventTableOptions& options = {});

/// Events in memory, as the columns of a table. Their owner keeps them.
struct EventArrays {
  /// GeV.
  PerBeam<std::span<const double>> energy;
  std::optional<std::span<const double>> weights;
};

/// Streams the arrays to `sink`, as read_event_table does a table of the same numbers. Throws
/// ArgumentError with the index of a damaged event.
EventCount read_event_arrays(const EventArrays& arrays, const EventSink& sink);

/// Throws FileError if the table's start shows that it is something else, such as a spent beam.
void check_event_table(LineReader lines, const EventTableOptions& options);

}  // namespace beamgrid
