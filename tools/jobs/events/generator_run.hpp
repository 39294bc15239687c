// What a Les Houches file states of the run that made it, checked against the grid.
#pragma once

#include <optional>

#include "tools/jobs/events/incoming.hpp"

namespace beamgrid {

class GeneratorRun {
 public:
  /// `first` is the file's first event. Throws FileError if the file's beams are not the grid's, or
  /// if its header names a density that no grid gives. Warns if it names another grid.
  GeneratorRun(const Metadata& grid, const LheReader& reader, const LheEvent& first,
               bool any_energy);

  const LheBeams& beams() const { return beams_; }
  /// The relative error of the beam energies that <init> gives.
  double energy_error() const { return energy_error_; }

  /// That of MadGraph's run card, or else the grid's.
  PerBeam<double> polarisation() const { return polarisation_; }

  /// The factorisation scale in GeV: what the event states, or else the run card, or else SCALUP.
  /// `mass` is the event's √ŝ.
  double scale_of(const LheEvent& event, double mass) const;

 private:
  void read_scale(const LheReader& reader);

  LheBeams beams_;
  PerBeam<double> polarisation_;
  double energy_error_ = 0;
  std::optional<double> fixed_scale_;
  /// In an NLO run, SCALUP is the scale of the shower. The factorisation scale is then this
  /// multiple of √ŝ, or of the sum of the transverse masses.
  double scale_per_mass_ = 0;
  double scale_per_transverse_mass_ = 0;
};

/// Whether the file has the raised beam energies that the grid gets when its spread is folded in.
/// Events made with the export madgraph-beams have them.
bool made_with_folded(const Metadata& grid, const LheReader& reader);

}  // namespace beamgrid
