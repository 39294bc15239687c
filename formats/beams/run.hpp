// A beam simulation as a user names it: tables of events or of bins, folders of them with their
// summaries, CIRCE2 files, or events in memory.
#pragma once

#include <memory>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "formats/beams/bins.hpp"
#include "formats/beams/circe2.hpp"

namespace beamgrid {

struct RunOptions {
  /// GeV. Where it is not given, a summary or a CIRCE2 file must give it.
  std::optional<PerBeam<double>> energy;
  /// The design to take from a CIRCE2 file, or empty.
  std::string design;
  /// As in EventTableOptions.
  ColumnChoice columns;
  std::optional<double> place_in_bin;
  /// Relative to ee. It replaces what the summary gives.
  std::optional<PerChannel<double>> luminosity;
  bool photons = true;
  /// pdg::electron or pdg::muon. The default is what a file states, or else the electron.
  std::optional<int> lepton;
};

class Run {
 public:
  /// Finds the files and reads all but their events. "-" is standard input. A file's channel is in
  /// its name (lumi.eg.out), or else it is ee. Throws FileError, NotFoundError or ArgumentError.
  Run(const std::vector<std::string>& paths, RunOptions options);
  /// A run of e+e- events in memory, which must last until they are read.
  static Run of_arrays(const EventArrays& events, PerBeam<double> energy, int lepton);
  /// Adds a photon channel to such a run, with its luminosity relative to e+e-.
  void add_arrays(Channel channel, const EventArrays& events, double luminosity);

  PerBeam<double> energy() const { return energy_; }
  /// A table's header may state it, so it is certain only once the events are read.
  int lepton() const { return options_.lepton.value_or(pdg::electron); }
  /// Relative to ee, or at a photon collider to the largest. 0 for a channel that the run lacks.
  /// Reading takes out the share of the rows that are left out.
  double luminosity(Channel channel) const { return luminosity_[channel]; }
  bool is_photon_collider() const { return photon_collider_; }
  /// Streams the events of a channel, once.
  EventCount read(Channel channel, const EventSink& sink);

  /// Every file that is read.
  const std::vector<std::string>& files() const { return files_; }
  const std::optional<Circe2Design>& design() const { return design_; }
  /// The spread that a summary states. GuineaPig does not apply it to its event files.
  const PerBeam<Spread>& stated_spread() const { return stated_spread_; }
  /// How each table was read.
  const std::vector<std::string>& readings() const { return readings_; }

 private:
  struct Table {
    std::string path;
    /// A pipe stays open, since it can be opened only once.
    std::shared_ptr<LineReader> open;
    bool openpmd = false;
    /// The histogram of WarpX or CAIN, once it is read.
    std::optional<BinnedLuminosity> bins{};

    LineReader lines() const { return open ? std::move(*open) : LineReader(path); }
  };

  Run() = default;

  bool note_file(const std::string& path);
  void add_file(const std::string& path);
  void add_openpmd(const std::string& path, Channel channel);
  void add_summaries_in(const std::string& folder);
  bool add_summary(const std::string& path, std::string_view text);
  void read_histograms();
  EventCount read_table(const Table& table, Channel channel, const EventSink& sink);
  bool holds(Channel channel) const {
    return design_ ? design_->luminosity(channel) > 0 : !tables_[channel].empty();
  }
  void settle_design();
  void settle_lepton(int stated, const std::string& file);
  void settle_energy();
  void settle_luminosity();
  void settle_photon_luminosity();

  RunOptions options_;
  std::vector<std::string> files_;
  std::set<std::string> identities_;
  std::vector<std::string> readings_;
  PerBeam<Spread> stated_spread_;
  PerChannel<std::vector<Table>> tables_;
  PerChannel<std::optional<EventArrays>> arrays_;
  EventTableOptions table_options_;
  std::vector<Circe2File> circe2_files_;
  std::optional<Circe2Design> design_;
  std::optional<PerBeam<double>> stated_energy_;
  PerBeam<double> energy_;
  PerChannel<double> luminosity_;
  bool photon_collider_ = false;
};

}  // namespace beamgrid
