"""Pythia 8 showers and hadronises a file that `beamgrid lhe --recoil` has written.

python shower.py EVENTS.lhe
"""

import sys

import pythia8mc as pythia8  # type: ignore[import-not-found, import-untyped, unused-ignore]


def main(path: str) -> None:
    pythia = pythia8.Pythia("", False)
    for setting in [
        "Print:quiet = on",
        "Beams:frameType = 4",
        f"Beams:LHEF = {path}",
        # The file has the ISR already, so Pythia must add no radiation and no beam remnant.
        "PartonLevel:ISR = off",
        "PDF:lepton = off",
        "LesHouches:matchInOut = off",
        # Otherwise a photon that splits into a pair takes energy from an incoming lepton.
        "TimeShower:allowBeamRecoil = off",
        # Pythia checks each event's energy against the nominal beams, which beamstrahlung breaks.
        "Check:epTolErr = 1",
        "Check:epTolWarn = 1",
    ]:
        pythia.readString(setting)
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
