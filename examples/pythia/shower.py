"""Pythia 8 showers and hadronises a file that `beamgrid lhe --recoil` has written.

It needs only `pip install pythia8mc`. shower.cc does the same, and writes HepMC3.

python shower.py EVENTS.lhe
"""

import sys
from pathlib import Path

import pythia8mc as pythia8  # type: ignore[import-not-found, import-untyped, unused-ignore]


def main(path: str) -> None:
    pythia = pythia8.Pythia("", False)
    pythia.readString("Print:quiet = on")
    pythia.readFile(str(Path(__file__).with_name("lhe.cmd")))
    pythia.readString(f"Beams:LHEF = {path}")
    if not pythia.init():
        sys.exit("Pythia could not start")

    accepted = particles = 0
    energy = imbalance = 0.0
    while (good := pythia.next()) or not pythia.infoPython().atEndOfFile():
        if not good:
            continue
        accepted += 1
        final = [particle for particle in pythia.event if particle.isFinal()]
        total = sum(particle.e() for particle in final)
        particles += len(final)
        energy += total
        imbalance = max(imbalance, abs(total - pythia.process[3].e() - pythia.process[4].e()))
    print(f"accepted {accepted} of {pythia.infoPython().nTried()} events")
    print(f"particles {particles / max(accepted, 1):.1f} an event")
    print(f"energy {energy / max(accepted, 1):.3f} GeV, largest imbalance {imbalance:.1e} GeV")


if __name__ == "__main__":
    main(*sys.argv[1:])
