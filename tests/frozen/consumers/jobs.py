"""Frozen: every later release must pass this unchanged.

It draws adapted points and runs the jobs on ../v1/grid.h5, its argument.
"""

import sys
import warnings

import beamgrid
import numpy as np

warnings.simplefilter("ignore")
grid = beamgrid.Grid(sys.argv[1])
random = np.random.default_rng(1).random((20_000, 3))
plain = beamgrid.Mapping(grid, mu=240)
favoured = plain.favouring(tau0=0.01, mass=91, width=2.5, sqrt_s=240, small_masses=True)
means = [mapping.adapted(random, tau0=0.01).weight.mean() for mapping in (plain, favoured)]
assert np.isclose(*means, rtol=0.03)

nodes = np.linspace(100, 300, 201)
result = beamgrid.xsec(grid, lambda m: m**2, sqrt_s=[230, 240], min_mass=100, mu=240)
weights = beamgrid.response(grid, [230, 240], nodes, degree=3, mu=240, threads=1)
assert np.allclose(weights @ nodes**2, result.full, rtol=1e-6) and all(result.born > result.isr)
assert np.isclose(beamgrid.spectrum(grid, nodes, sqrt_s=240).sum(), weights[1].sum(), rtol=1e-6)

built = beamgrid.build("fcce240ll", {"beams.loss_scale": 1.1}, tolerance=1e-4)
assert beamgrid.validate(built, points=10, seed=2).passed
assert "loss_up" in beamgrid.variations(built, sizes={"loss": 0.2})
assert beamgrid.xsec(built, "zh", vary=True).variations["scale_up"]["shift"] < 0

beams = beamgrid.BeamSpectrum(beamgrid.Grid("ilc500ll")).draw(
    np.random.default_rng(2).random((5000, 5))
)
fitted = beamgrid.fit(minus=250 * beams.y_minus, plus=250 * beams.y_plus, energy=250, name="mine")
assert fitted.verdict != "poor" and "mine" in fitted.card
print("passed")
