"""Takes the visible cross sections of a scan at a charm factory back to Born ones, and to 1+delta.

The Born cross section is a spline through its values at the scan's energies. The visible one is
linear in those values, so one linear system gives them and their covariance, with no iteration.

usage: born_from_visible.py [FIGURE.svg]       It needs scipy and matplotlib.
"""

import sys

import beamgrid
import matplotlib.pyplot as plt
import numpy as np
from numpy.typing import NDArray
from scipy.interpolate import CubicSpline  # type: ignore[import-untyped, unused-ignore]

Array = NDArray[np.float64]

THRESHOLD = 3.98  # GeV
ENERGIES = np.linspace(4.0, 4.6, 41)
SPREADS = 0.93e-3 * (ENERGIES / 3.097) ** 2  # the rms of sqrt(s) in GeV, which grows as s in a ring
NODES = np.linspace(THRESHOLD, 4.62, 1281)
LUMINOSITY = 500  # in 1/pb, at each energy


def born(masses: Array) -> Array:
    """A toy in pb: two resonances that interfere, times the phase space of a P wave."""
    first, second = (1 / (m - masses - 0.5j * width) for m, width in ((4.22, 0.06), (4.38, 0.12)))
    phase_space = np.maximum(1 - (THRESHOLD / masses) ** 2, 0) ** 1.5
    return np.asarray(phase_space * np.abs(1.3 * first + 1.1j * second) ** 2)


def efficiency(masses: Array, sqrt_s: Array | float) -> Array:
    """A kinematic fit loses the events in which a large share x = 1 - m^2/s is radiated."""
    return np.asarray(0.45 / (1 + ((1 - (masses / sqrt_s) ** 2) / 0.06) ** 2))


def main(figure_path: str = "born-from-visible.svg") -> None:
    grid = beamgrid.build("bepc2-jpsi-2008", {"nodes.mu": [3.9, 4.7]}, isr="radiator")

    def seen_at(sqrt_s: float, spread: float) -> float:
        def sigma(masses: Array) -> Array:
            return born(masses) * efficiency(masses, sqrt_s)

        found = beamgrid.xsec(grid, sigma, sqrt_s=sqrt_s, spreads=spread, min_mass=THRESHOLD)
        return float(found.full)

    truth = np.array(list(map(seen_at, ENERGIES, SPREADS)))
    counts = np.random.default_rng(1).poisson(LUMINOSITY * truth)
    visible, errors = counts / LUMINOSITY, np.sqrt(np.maximum(counts, 1)) / LUMINOSITY

    # Column k is the spline that is 1 at energy k, and 0 at the others and at the threshold.
    splines = CubicSpline([THRESHOLD, *ENERGIES], np.eye(len(ENERGIES) + 1)[:, 1:])(NODES)
    weights = beamgrid.response(grid, ENERGIES, NODES, spreads=SPREADS)
    unfolding = np.linalg.inv((weights * efficiency(NODES, ENERGIES[:, None])) @ splines)
    unfolded = unfolding @ visible
    covariance = (unfolding * errors**2) @ unfolding.T
    one_plus_delta = weights @ splines @ unfolded / unfolded

    residuals = unfolded - born(ENERGIES)
    chi2 = residuals @ np.linalg.solve(covariance, residuals)
    closure = np.abs(unfolding @ truth - born(ENERGIES)).max() / born(ENERGIES).max()
    print(f"chi2 against the true Born cross section: {chi2:.1f} for {len(ENERGIES)} energies")
    print(f"without noise, the largest error is {closure:.1e} of the peak")

    figure, (sigmas, factors) = plt.subplots(1, 2, figsize=(9, 3.6), layout="constrained")
    sigmas.plot(NODES, born(NODES), "k:", label="true Born")
    sigmas.errorbar(ENERGIES, unfolded, np.sqrt(np.diag(covariance)), fmt=".", label="unfolded")
    sigmas.errorbar(ENERGIES, visible, errors, fmt=".", label="visible")
    sigmas.set(xlabel="√s [GeV]", ylabel="σ [pb]")  # noqa: RUF001
    sigmas.legend(frameon=False)
    factors.plot(ENERGIES, weights @ born(NODES) / born(ENERGIES), "k:", label="true")
    factors.plot(ENERGIES, one_plus_delta, ".", label="from the unfolded values")
    factors.set(xlabel="√s [GeV]", ylabel="1 + δ")
    factors.legend(frameon=False)
    figure.savefig(figure_path, metadata={"Date": None, "Creator": None})


if __name__ == "__main__":
    main(*sys.argv[1:])
