"""Fits the top mass to a threshold scan on pseudo-data, at a ring and at a linear collider.

usage: threshold_fit.py [FIGURE.svg] [PSEUDO-EXPERIMENTS]       It needs iminuit and matplotlib.
"""

import sys

import beamgrid
import matplotlib.pyplot as plt
import numpy as np
from iminuit import Minuit  # type: ignore[import-untyped, unused-ignore]
from numpy.typing import NDArray

Array = NDArray[np.float64]

MASS, WIDTH = 172.5, 1.33
ENERGIES = np.linspace(340, 349, 10)
NODES = np.linspace(320, 356, 241)
LUMINOSITY = 2e4  # in 1/pb, at each energy
# The relative errors to which other measurements fix the energy scale and the beam spectrum.
SCALE_ERROR = 2e-5
SIZES = {"spread": 0.05, "loss": 0.1, "emission": 0.1}


def sigma(masses: Array, mass: float, width: float) -> Array:
    """A toy in pb: the continuum of two unstable quarks, and their lowest bound state."""
    energy = masses - 2 * mass + 1j * width
    return np.imag(0.75 / (-1.7 - energy) - 3.2 * np.sqrt(-energy / mass))


class Scan:
    """Does all integrals once. After that, a prediction is one product of a matrix and a vector."""

    def __init__(self, name: str) -> None:
        grid = beamgrid.build(name, {"nodes.mu": [NODES[0], NODES[-1]]}, isr="radiator")
        varied = beamgrid.variations(grid, sizes=SIZES)
        central = beamgrid.response(grid, ENERGIES, NODES)
        up, down = (
            np.array([beamgrid.response(varied[f"{s}_{way}"], ENERGIES, NODES) for s in SIZES])
            for way in ("up", "down")
        )
        # In the pull of each source, a parabola through its down, central and up grids.
        self.matrices = np.concatenate([[central], (up - down) / 2, (up + down) / 2 - central])
        self.truth = beamgrid.xsec(
            grid, lambda m: sigma(m, MASS, WIDTH), sqrt_s=ENERGIES, min_mass=NODES[0]
        )

    def predict(self, parameters: Array) -> Array:
        """The cross sections, from the mass, the width, and the pulls of the scale and of SIZES."""
        mass, width, scale = parameters[:3]
        pulls = parameters[3:]
        folded = self.matrices @ sigma(NODES * (1 + SCALE_ERROR * scale), mass, width)
        return np.asarray(np.concatenate([[1], pulls, pulls**2]) @ folded)

    def experiment(self, random: np.random.Generator) -> tuple[Array, Minuit]:
        """Draws the event counts and the measured pulls of one experiment, and fits them."""
        counts = random.poisson(LUMINOSITY * self.truth.full).astype(float)
        measured = random.normal(size=1 + len(SIZES))

        def chi2(parameters: Array) -> float:
            expected = LUMINOSITY * self.predict(parameters)
            poisson = expected - counts + counts * np.log(counts / expected)
            return float(2 * poisson.sum() + np.sum((parameters[2:] - measured) ** 2))

        start = np.array([172.4, 1.4, *measured])
        fit = Minuit(chi2, start, name=["mass", "width", "scale", *SIZES])
        fit.errors = [0.05, 0.05, *np.ones_like(measured)]
        return counts, fit.migrad().hesse()


def main(figure_path: str = "threshold.svg", experiments: str = "200") -> None:
    random = np.random.default_rng(1)
    figure, panels = plt.subplots(1, 2, figsize=(9, 3.6), sharey=True, layout="constrained")
    for name, panel in zip(("fccee-top-2025", "ilc-350-2013"), panels, strict=True):
        scan = Scan(name)
        counts, fit = scan.experiment(random)
        fits = [scan.experiment(random)[1] for _ in range(int(experiments))]
        pulls = [(one.values["mass"] - MASS) / one.errors["mass"] for one in fits]
        result = f"mass = {fit.values['mass']:.3f} +- {fit.errors['mass']:.3f} GeV"
        print(f"{name}: {result}; pull: mean {np.mean(pulls):+.2f}, width {np.std(pulls):.2f}")

        masses = np.linspace(ENERGIES[0], ENERGIES[-1], 200)
        panel.plot(masses, sigma(masses, MASS, WIDTH), "k:", label="before folding")
        panel.plot(ENERGIES, scan.predict(np.array(fit.values)), label="fit")
        panel.errorbar(
            ENERGIES,
            counts / LUMINOSITY,
            np.sqrt(counts) / LUMINOSITY,
            fmt="k.",
            label="pseudo-data",
        )
        panel.set(title=f"{name}: {result.replace('+-', '±')}", xlabel="√s [GeV]", ylim=(0, None))
    panels[0].set_ylabel("σ [pb]")  # noqa: RUF001
    panels[0].legend(frameon=False)
    figure.savefig(figure_path, metadata={"Date": None, "Creator": None})


if __name__ == "__main__":
    main(*sys.argv[1:])
