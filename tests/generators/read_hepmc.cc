// Reads a file with HepMC3's own reader. For each event it prints the PDG codes of the beam along +z
// and of the other, the four-momentum of both, that of the final state, and the cross section in pb.
#include <HepMC3/GenEvent.h>
#include <HepMC3/GenParticle.h>
#include <HepMC3/ReaderAscii.h>

#include <cstdio>

int main(int argc, char** argv) {
  if (argc != 2) return 2;
  HepMC3::ReaderAscii reader(argv[1]);
  for (HepMC3::GenEvent event; reader.read_event(event) && !reader.failed();) {
    HepMC3::FourVector beams;
    HepMC3::FourVector final_state;
    int codes[2] = {};
    for (const HepMC3::GenParticlePtr& particle : event.particles()) {
      if (particle->status() == 1) final_state += particle->momentum();
      if (particle->status() != 4) continue;
      beams += particle->momentum();
      codes[particle->momentum().pz() > 0 ? 0 : 1] = particle->pid();
    }
    std::printf("%d %d", codes[0], codes[1]);
    for (const HepMC3::FourVector& sum : {beams, final_state})
      std::printf(" %.12g %.12g %.12g %.12g", sum.px(), sum.py(), sum.pz(), sum.e());
    std::printf(" %.12g\n", event.cross_section()->xsec());
  }
}
