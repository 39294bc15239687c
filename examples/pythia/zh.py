"""Pythia 8 makes e+e- -> ZH events, with the energies of its beams drawn from a grid.

Pythia keeps its own ISR, so it gets y alone. It draws the beams once an event, so its events follow
the beam spectrum without the factor sigma(s). Weight them by it where it varies over the spectrum.

    python zh.py [GRID [EVENTS]]
"""

import sys

import beamgrid
import numpy as np
import pythia8mc as pythia8  # type: ignore[import-not-found, import-untyped, unused-ignore]

# GeV, just above m_Z + m_H. Pythia may loop for ever on beams that can't make the process.
THRESHOLD = 220.0


class GridBeams(pythia8.BeamShape):  # type: ignore[misc]
    """Beam A is the electron, along +z. Pythia adds these shifts to the nominal momenta."""

    def __init__(self, grid: beamgrid.Grid, seed: int) -> None:
        super().__init__()
        self.spectrum = beamgrid.BeamSpectrum(grid)
        self.energy = grid.metadata.energy
        self.generator = np.random.default_rng(seed)

    def pick(self) -> None:
        while True:
            beams = self.spectrum.draw(self.generator.random(5))
            if 4 * self.energy[+1] * self.energy[-1] * beams.y_plus * beams.y_minus > THRESHOLD**2:
                break
        self.deltaPzA = -self.energy[-1] * beams.omy_minus
        self.deltaPzB = self.energy[+1] * beams.omy_plus


def main(name: str = "ilc-250-2017", events: str = "2000") -> None:
    grid = beamgrid.Grid(name)
    energy = grid.metadata.energy
    if 4 * energy[+1] * energy[-1] <= THRESHOLD**2:
        sys.exit(f"the beams of {name} are below the threshold of ZH")

    pythia = pythia8.Pythia("", False)
    for setting in [
        "Print:quiet = on",
        "Beams:idA = 11",
        "Beams:idB = -11",
        "Beams:frameType = 2",
        f"Beams:eA = {energy[-1]}",
        f"Beams:eB = {energy[+1]}",
        "Beams:allowMomentumSpread = on",
        "HiggsSM:ffbar2HZ = on",
        "HadronLevel:all = off",
    ]:
        pythia.readString(setting)
    beams = GridBeams(grid, seed=1)
    pythia.setBeamShapePtr(beams)
    if not pythia.init():
        sys.exit("Pythia could not start")

    # Entries 1 and 2 of the hard process are the beams, and 5 and 6 are the H and the Z.
    rows = []
    for _ in range(int(events)):
        if pythia.next():
            electron, positron, higgs, z = (pythia.process[k] for k in (1, 2, 5, 6))
            sqrt_s = (electron.p() + positron.p()).mCalc()
            rows.append([electron.e(), positron.e(), sqrt_s, (higgs.p() + z.p()).mCalc()])

    print(f"events {len(rows)}")
    for label, column in zip(["E-", "E+", "sqrt(s)", "m(ZH)"], np.transpose(rows), strict=True):
        print(f"{label} {column.mean():.4f} +- {column.std() / np.sqrt(len(rows)):.4f} GeV")


if __name__ == "__main__":
    main(*sys.argv[1:])
