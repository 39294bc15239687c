"""Fits the mass and the width of the Z to a three-point scan at FCC-ee, on pseudo-data.

The fit is repeated with the ISR at leading logarithm, and without the energy spread, to show what
each would cost.

usage: z_line_shape.py [FIGURE.svg]       It needs iminuit and matplotlib.
"""

import sys

import beamgrid
import matplotlib.pyplot as plt
import numpy as np
from iminuit import Minuit  # type: ignore[import-untyped, unused-ignore]
from numpy.typing import NDArray

Array = NDArray[np.float64]

GRID = "fccee-z-2025"
PEAK, MASS, WIDTH = 41.54, 91.1876, 2.4952  # in nb and GeV
ENERGIES = np.array([87.9, 91.2, 94.3])
NODES = np.linspace(60, 100, 2001)
LUMINOSITY = 1e9  # in 1/nb, at each energy


def sigma(masses: Array, peak: float = PEAK, mass: float = MASS, width: float = WIDTH) -> Array:
    """The Born cross section into hadrons: a Breit-Wigner whose width grows with s."""
    s = masses**2
    return peak * s * width**2 / ((s - mass**2) ** 2 + (s * width / mass) ** 2)


def fit(weights: Array, measured: Array, errors: Array) -> Minuit:
    """The peak, the mass and the width. Each step is one product of a matrix and a vector."""

    def chi2(peak: float, mass: float, width: float) -> float:
        return float(np.sum(((weights @ sigma(NODES, peak, mass, width) - measured) / errors) ** 2))

    minuit = Minuit(chi2, peak=41.5, mass=91.19, width=2.5)
    minuit.errors = [1e-3, 1e-4, 1e-4]
    return minuit.migrad().hesse()


def main(figure_path: str = "z-line-shape.svg") -> None:
    grid = beamgrid.build(GRID, {"nodes.mu": [60, 100]}, isr="radiator")
    truth = beamgrid.xsec(grid, sigma, sqrt_s=ENERGIES, min_mass=NODES[0]).full
    errors = np.sqrt(truth / LUMINOSITY)
    measured = np.random.default_rng(1).normal(truth, errors)

    figure, (shape, shifts) = plt.subplots(1, 2, figsize=(9, 3.6), layout="constrained")
    models = {
        "radiator": beamgrid.response(grid, ENERGIES, NODES),
        "ISR at LL": beamgrid.response(GRID, ENERGIES, NODES),
        "no spread": beamgrid.response(grid, ENERGIES, NODES, spread=0),
    }
    results = {label: fit(weights, measured, errors) for label, weights in models.items()}
    for label, result in results.items():
        shift = 1e3 * (np.array(result.values[1:]) - [MASS, WIDTH])
        error = 1e3 * np.array(result.errors[1:])
        print(
            f"{label}: mass {shift[0]:+.3f} +- {error[0]:.3f} MeV, "
            f"width {shift[1]:+.3f} +- {error[1]:.3f} MeV"
        )
        shifts.plot(*shift, "o")
        shifts.annotate(label, (shift[0], shift[1]), xytext=(6, 6), textcoords="offset points")

    energies = np.linspace(87, 95, 81)
    fitted = sigma(NODES, *results["radiator"].values)
    shape.plot(energies, sigma(energies), "k:", label="Born")
    shape.plot(energies, beamgrid.response(grid, energies, NODES) @ fitted, label="fit")
    shape.plot(ENERGIES, measured, "ko", label="pseudo-data")
    shape.set(title=GRID, xlabel="√s [GeV]", ylabel="σ [nb]", ylim=(0, None))  # noqa: RUF001
    shape.legend(frameon=False)
    shifts.axhline(0, color="0.8", zorder=0)
    shifts.axvline(0, color="0.8", zorder=0)
    shifts.margins(0.3)
    shifts.set(title="fitted less true", xlabel="mass [MeV]", ylabel="width [MeV]")
    figure.savefig(figure_path, metadata={"Date": None, "Creator": None})


if __name__ == "__main__":
    main(*sys.argv[1:])
