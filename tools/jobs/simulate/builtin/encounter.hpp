// The passage of one slice through one of the other beam: the kicks, the radiation and the events.
#pragma once

#include <vector>

#include "formats/beams/events.hpp"
#include "tools/jobs/simulate/beam_beam.hpp"
#include "tools/jobs/simulate/builtin/field.hpp"

namespace beamgrid::simulate::builtin {

/// What the encounters add up.
struct Tally {
  /// m⁻² a crossing.
  PerChannel<double> luminosity;
  /// The energies of the events, in GeV. All events of a channel have the same weight.
  PerChannel<PerBeam<std::vector<double>>> events;
  /// The leptons outside the mesh, and all of them, each weighted by the charge that it meets.
  double outside = 0;
  double leptons = 0;

  /// Takes over the other's events, and frees its memory.
  void add(Tally&& other);
};

/// Holds the meshes for one thread, and no state from one encounter to the next.
class Encounter {
 public:
  Encounter(const Machine& machine, const BeamBeam& beams, const Resolution& resolution);

  /// `parity` must alternate between the encounters of a slice.
  void run(PerBeam<Slice*> slices, int parity, Tally& tally);

 private:
  /// A lepton or a photon that may collide in this step.
  struct Candidate {
    double fraction;
    int cell;
    int row;
    bool photon;
    /// The candidate before it in the same cell, or -1.
    int previous;
  };

  Step step_of(Beam beam, double s, int steps) const;
  void pass_at_a_distance(Beam beam, Slice& slice, const Slice& source, double separation);
  static void pick(Slice& slice, const Mesh& mesh, float s, float shift, double share,
                   std::vector<Candidate>& picked);
  void collide(PerBeam<Slice*> slices, const Mesh& mesh, PerBeam<Step> step, PerBeam<float> shift,
               Tally& tally);

  const Machine& machine_;
  const BeamBeam& beams_;
  const Resolution& resolution_;
  /// The particles that a macro-particle stands for.
  PerBeam<double> weight_;

  PerBeam<Places> places_;
  PerBeam<SliceField> field_;
  std::vector<float> kick_x_, kick_y_;
  PerBeam<std::vector<Candidate>> candidates_;
  /// For each cell, the last candidate of beam plus in it, or -1.
  std::vector<int> last_in_cell_;
  /// For each row, the luminosity of one pair of candidates in a cell.
  std::vector<double> of_a_pair_;
};

}  // namespace beamgrid::simulate::builtin
