// The couplings, masses and thresholds of the model `sm`. Masses are in GeV, and t = ln Q².
#pragma once

#include <memory>
#include <vector>

#include "formats/card/isr_parameters.hpp"
#include "tools/physics/collider/isr/isr.hpp"

namespace beamgrid::sm {

/// PDG codes. `z_photon` and `higgs_z` are the interference densities f_Zγ and f_hZ.
inline constexpr int top = 6;
inline constexpr int gluon = 21;
inline constexpr int photon = 22;
inline constexpr int z_boson = 23;
inline constexpr int w_plus = 24;
inline constexpr int higgs = 25;
inline constexpr int z_photon = 2223;
inline constexpr int higgs_z = 2523;

/// Q_W. W, Z, h and t are made at every scale, but split only above this one.
inline constexpr double weak_scale = 80.379;

/// A card sets α, `qcd_scale` and its lepton's threshold. The rest serves to take the limits in
/// which the densities are known from elsewhere.
struct Parameters {
  explicit Parameters(const Card& card);

  /// At the Z mass.
  double alpha;
  double vev = 246.22;
  /// The thresholds that are parameters. The gluon's is the start of QCD.
  double electron, muon, up = 0.1, down = 0.1, strange = 0.1, qcd_scale;
  /// Whether W, Z, h and t exist, and whether α and α₂ run.
  bool weak = true;
  bool running = true;

  /// The scale from which a particle takes part in splittings: 0 for always, infinity for never.
  double threshold(int code) const;
  /// The values of Q, rising, at which a threshold or a change of the running makes a kink.
  std::vector<double> kinks() const;
};

/// The electric charge of a fermion, given its positive code.
double fermion_charge(int code);

/// The couplings at one scale.
struct Couplings {
  Couplings(const Parameters& parameters, double t);

  double mass(int code) const;

  double Q;
  double vev;
  double e, g, g_s;
  double sin2;
  double top_mass;
  /// ω: above Q_W, the basis of γ and Z turns at this rate in t.
  double rotation;
};

/// ∫ dt α/π: the exponent ξ of a lepton that starts at `t_start`.
double soft_exponent(const Parameters& parameters, double t_start, double t);

/// The model of a card, with other parameters than the card's.
std::unique_ptr<Isr> make_model(const Card& card, const Parameters& parameters, int threads);

}  // namespace beamgrid::sm
