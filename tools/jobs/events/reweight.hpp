// Reweighting to another grid: an event's weight is multiplied by the ratio of the two luminosities
// at the energies and helicities of its partons.
#pragma once

#include <cmath>
#include <vector>

#include "tools/jobs/events/blur.hpp"
#include "tools/jobs/events/generator_run.hpp"
#include "tools/physics/collider/variations.hpp"

namespace beamgrid {

/// What an event's luminosity depends on.
struct EventCollision {
  Incoming incoming;
  /// -ln x of each beam, to the best of the file's knowledge, and its precision.
  PerBeam<double> a;
  Blur blur;
  /// In GeV: the factorisation scale that the file states, and √ŝ.
  double mu = 0;
  double mass = 0;

  /// The scale at which this grid's densities are taken: the mass with the radiator, and otherwise
  /// a multiple of the stated scale.
  Scale scale_in(const Metadata& grid, double mu_factor = 1) const;
};

class Reweighting {
 public:
  /// Throws ArgumentError if no weight can take the events to the other grid: it has another lepton
  /// or energy, or one of the two luminosities has a δ function.
  Reweighting(const Grid& made_with, const GeneratorRun& run, Variation other, bool any_energy);

  const Variation& variation() const { return other_; }

  /// The ratio of the luminosities, each integrated over `points`: the x that the event may have
  /// had.
  double factor(const EventCollision& collision, const std::vector<HiddenPoint>& points) const;

  /// Adds an event with its new weight to the sums. The events of a group count as one.
  void count(const EventCollision& collision, double weight, bool continues_group);
  double sum() const { return sum_; }
  /// (Σw)² / Σw²
  double effective_events() const;
  /// Warns if the events that were counted can't represent the other grid.
  void check_coverage() const;

 private:
  void match_energies(const GeneratorRun& run, bool any_energy);
  void match_polarisation(const GeneratorRun& run);
  double helicity_factor(const Incoming& incoming) const;
  void warn_of_weight(const std::string& text) const;

  Grid own_;
  Variation other_;
  /// The other grid's x over the events' x. It is not 1 where the grids' beam energies differ, as
  /// when folded spreads have raised them by different factors.
  PerBeam<double> ratio_;
  /// The polarisation with which the events were made, and that which the weights give.
  PerBeam<double> made_polarisation_;
  PerBeam<double> polarisation_;
  double sum_ = 0;
  double squares_ = 0;
  /// The weights of the last group, which `squares_` does not hold yet.
  double group_ = 0;
  /// The event with the lowest mass.
  EventCollision lightest_{.incoming = {}, .a = {}, .blur = {}, .mass = HUGE_VAL};
};

}  // namespace beamgrid
