// A host that knows nothing of beamgrid: it runs Pythia on a card, as an experiment's program does.
//
//     pythia_host CARD OUTPUT
//
// It prints sigmaGen and its error in pb. For each event it writes a row of doubles: the weight,
// the energies of beams A and B, the mass of the hard process, the z of the vertex, and by how much
// the final particles miss the beams' four-momentum.
#include <Pythia8/Pythia.h>

#include <array>
#include <cmath>
#include <cstdio>
#include <fstream>

int main(int count, char** arguments) {
  if (count != 3) return 2;
  Pythia8::Pythia pythia("", false);
  if (!pythia.readFile(arguments[1]) || !pythia.init()) return 1;
  std::ofstream output(arguments[2], std::ios::binary);
  const Pythia8::Event& record = pythia.flag("PartonLevel:all") ? pythia.event : pythia.process;
  int failures = 0;
  for (int left = pythia.mode("Main:numberOfEvents"); left > 0; --left) {
    if (!pythia.next()) {
      if (++failures > 10) return 1;
      continue;
    }
    Pythia8::Vec4 missing = record[1].p() + record[2].p();
    for (int k = 0; k < record.size(); ++k) {
      if (record[k].isFinal()) missing -= record[k].p();
    }
    const std::array<double, 6> row{pythia.info.weight(), record[1].e(),
                                    record[2].e(),        pythia.info.mHat(),
                                    record[1].zProd(),    std::abs(missing.e()) + missing.pAbs()};
    output.write(reinterpret_cast<const char*>(row.data()), sizeof(row));
  }
  std::printf("sigma %.9g %.9g\n", 1e9 * pythia.info.sigmaGen(), 1e9 * pythia.info.sigmaErr());
  return 0;
}
