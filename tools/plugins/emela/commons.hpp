// The starts of those common blocks of MadGraph's NLO code that the library uses, in the layout of
// version 3.5.7. Their addresses are null in any other program. A Fortran logical is an int.
#pragma once

#include <array>

// NOLINTBEGIN(readability-identifier-naming, modernize-avoid-c-arrays)
#pragma GCC visibility push(default)
extern "C" {

struct ToCollider {
  std::array<double, 2> ebeam, xbk, q2fact;
  std::array<int, 2> lpp;
};
[[gnu::weak]] extern ToCollider to_collider_;

struct ToPdf {
  int lhaid, pdfscheme;
};
[[gnu::weak]] extern ToPdf to_pdf_;

/// Lower bounds on τ = x1 x2: that of the phase space, the one that resonances suggest, and that
/// of the cuts.
struct TauBounds {
  double hard, resonances, cuts;
};
[[gnu::weak]] extern TauBounds ctau_lower_bound_;

/// Whether the current point's τ was drawn from a Breit–Wigner.
[[gnu::weak]] extern int to_ee_generatebw_;
/// 1-x of each beam.
[[gnu::weak]] extern std::array<double, 2> to_ee_omx1_;
/// Whether the real emission is mapped to its Born point by event projection.
[[gnu::weak]] extern int to_use_evpr_;
/// Whether a test of the soft or of the collinear limit is running.
[[gnu::weak]] extern std::array<int, 2> sctests_;
/// Whether the current contribution has Born kinematics alone.
[[gnu::weak]] extern int cnbody_;
[[gnu::weak]] extern int ccalculatedborn_;

/// The number of the current FKS sector, and the emitted and the emitting particle in it.
[[gnu::weak]] extern int c_nfksprocess_;
struct FksIndices {
  int emitted, emitter;
};
[[gnu::weak]] extern FksIndices fks_indices_;

/// The colours and charges of the emitted particle, the emitter and their mother. 1 is no colour.
struct ParticleTypes {
  std::array<int, 3> colour;
  std::array<double, 3> charge;
};
[[gnu::weak]] extern ParticleTypes cparticle_types_;

/// From the run card: the cuts on jets and leptons, and `photons_from_lepton`.
struct Cuts {
  double jetalgo, jetradius, ptj, etaj, ptl, etal;
};
[[gnu::weak]] extern Cuts to_new_auto_cuts_;
[[gnu::weak]] extern int to_afromee_;

/// The weights of the Born term, and those of the real emission and its counterterms.
[[gnu::weak]] extern std::array<double, 2> factor_nbody_;
struct RealFactors {
  double real, soft, collinear, collinear_remainder;
};
[[gnu::weak]] extern RealFactors factor_n1body_;

/// τ and the rapidity of the partons: of the real emission, and of its five counterevents.
struct EventFrame {
  double tau, rapidity;
};
[[gnu::weak]] extern EventFrame cbjrk12_ev_;
struct CounterFrames {
  std::array<double, 5> tau, rapidity;
};
[[gnu::weak]] extern CounterFrames cbjrk12_cnt_;

/// The masses of the channel's propagators from -nexternal to 0, and then their widths.
[[gnu::weak]] extern double c_qmass_qwidth_[];
/// The Born momenta, and those of the real emission's recoil in its rest frame: [particle][0 to 3].
[[gnu::weak]] extern double pborn_[], pborn_norad_[];

/// No common block: the export's link flags define it where they also wrap MadGraph's routines.
[[gnu::weak]] extern char beamgrid_mends_;
}
#pragma GCC visibility pop
// NOLINTEND(readability-identifier-naming, modernize-avoid-c-arrays)
