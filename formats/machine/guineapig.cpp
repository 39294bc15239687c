#include "formats/machine/guineapig.hpp"

#include <fmt/format.h>

#include <iterator>

namespace beamgrid::guineapig {
namespace {

/// The photon channels have fewer events, since they need less precision than e+e-.
constexpr double photon_event_share = 0.5;

/// GuineaPig's units are 1e10 particles, mm for β, nm for σx and σy, and μm along the beam.
std::string bunch_text(const Bunch& bunch, int index) {
  return fmt::format(
      "  energy.{0}={1:.6g}; particles.{0}={2:.7g};\n"
      "  beta_x.{0}={3:.7g}; beta_y.{0}={4:.7g};\n"
      "  sigma_x.{0}={5:.7g}; sigma_y.{0}={6:.7g}; sigma_z.{0}={7:.7g};\n"
      "  waist_y.{0}={8:.7g};\n",
      index, bunch.energy, bunch.particles * 1e-10, bunch.beta_x * 1e3, bunch.beta_y * 1e3,
      bunch.sigma_x * 1e9, bunch.sigma_y * 1e9, bunch.sigma_z * 1e6, bunch.waist_shift * 1e6);
}

}  // namespace

std::string deck(const Machine& machine, const Settings& s, int seed) {
  std::string text = fmt::format("$ACCELERATOR:: {}\n{{\n", machine_block);
  text += bunch_text(machine.bunch.minus, 1) + bunch_text(machine.bunch.plus, 2);
  text += fmt::format("  angle_x={:.7g};\n  f_rep=1; n_b=1;\n}}\n\n", s.tilt);

  text += fmt::format("$PARAMETERS:: {}\n{{\n", settings_block);
  text += fmt::format("  n_x={}; n_y={}; n_z={}; n_t={}; n_m={};\n", s.cells_x, s.cells_y, s.slices,
                      s.steps, s.macroparticles);
  text += fmt::format("  cut_x={:.7g}; cut_y={:.7g}; cut_z={:.7g};\n", s.cut_x * 1e9, s.cut_y * 1e9,
                      s.cut_z * 1e6);
  text += fmt::format("  charge_sign=-1; force_symmetric=0; load_beam={};\n", s.load_beams ? 3 : 0);
  text += "  do_eloss=1; do_espread=0; do_isr=0;\n";
  text += fmt::format("  do_photons={:d}; do_coherent={:d};\n", s.photons, s.coherent_pairs);
  text += fmt::format("  electron_ratio={0:.3g}; photon_ratio={0:.3g};\n", s.sampled_share);
  text += fmt::format("  do_lumi={}; num_lumi={}; lumi_p={:.4g};\n", s.photons ? 7 : 1,
                      s.most_events, s.events_per_luminosity);
  if (s.photons) {
    text +=
        fmt::format("  num_lumi_eg={0}; num_lumi_gg={0}; lumi_p_eg={1:.4g}; lumi_p_gg={1:.4g};\n",
                    s.most_events, photon_event_share * s.events_per_luminosity);
  }
  return text + fmt::format("  rndm_load=0; rndm_save=0; rndm_seed={};\n}}\n", seed);
}

std::string particle_text(double energy, const std::vector<Particle>& particles) {
  std::string text;
  for (const Particle& p : particles) {
    // GeV, μm and μrad.
    fmt::format_to(std::back_inserter(text), "{:.6g} {:.6g} {:.6g} {:.6g} {:.9g} {:.6g}\n", energy,
                   p.x * 1e6, p.y * 1e6, p.z * 1e6, p.angle_x * 1e6, p.angle_y * 1e6);
  }
  return text;
}

}  // namespace beamgrid::guineapig
