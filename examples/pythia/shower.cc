// Pythia 8 showers and hadronises a file from `beamgrid lhe --recoil`, and writes it as HepMC3.
//
//     c++ shower.cc $(pythia8-config --cxxflags --libs) -lHepMC3 -o shower
//     ./shower EVENTS.lhe EVENTS.hepmc lhe.cmd [CARD...]
#include <Pythia8/Pythia.h>
#include <Pythia8Plugins/HepMC3.h>

#include <cstdio>
#include <memory>
#include <string>

// Puts the two particles that collided in the place of the nominal beams. Pythia's own check of
// energy, momentum and charge then holds at full strength, and so does every vertex in HepMC3.
class CollidingBeams : public Pythia8::UserHooks {
 public:
  bool canVetoProcessLevel() override { return true; }

  bool doVetoProcessLevel(Pythia8::Event& process) override {
    for (const int beam : {1, 2}) {
      const Pythia8::Particle& incoming = process[beam + 2];
      process[beam].id(incoming.id());
      process[beam].p(incoming.p());
      process[beam].m(incoming.m());
    }
    return false;
  }
};

int main(int argc, char** argv) {
  if (argc < 4) {
    std::fputs("usage: shower EVENTS.lhe EVENTS.hepmc lhe.cmd [CARD...]\n", stderr);
    return 2;
  }
  Pythia8::Pythia pythia("", false);
  pythia.readString("Print:quiet = on");
  for (int k = 3; k < argc; ++k) {
    if (!pythia.readFile(argv[k])) return 2;
  }
  pythia.settings.word("Beams:LHEF", argv[1]);
  pythia.settings.resetParm("Check:epTolErr");
  pythia.settings.resetParm("Check:epTolWarn");
  pythia.setUserHooksPtr(std::make_shared<CollidingBeams>());
  if (!pythia.init()) return 2;

  Pythia8::Pythia8ToHepMC writer(argv[2]);
  long accepted = 0;
  long failed = 0;
  while (true) {
    if (pythia.next()) {
      if (!writer.writeNextEvent(pythia)) return 2;
      ++accepted;
    } else if (pythia.info.atEndOfFile()) {
      break;
    } else {
      ++failed;
    }
  }
  std::printf("accepted %ld of %ld events, %.6g pb\n", accepted, accepted + failed,
              1e9 * pythia.info.sigmaGen());
  return failed == 0 ? 0 : 1;
}
