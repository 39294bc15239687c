"""Prints, for each component of the electron's density at mu = 240 GeV: phi_bar and kappa_bar at
1-x = 1e-3, and the integral of phi over 1-x < 0.5.
"""

import sys

import beamgrid
import numpy as np

BEAM, ELECTRON, MU, CUT, STEPS = -1, 11, 240.0, 0.5, 10000

grid = beamgrid.Grid(sys.argv[1] if len(sys.argv) > 1 else "fccee-zh-2025")
phi_bar, kappa_bar = grid.eval(BEAM, ELECTRON, omx=1e-3, mu=MU)
t = (np.arange(STEPS) + 0.5) / STEPS

for n in range(grid.components):
    # With 1-x = cut t**(1/p) and p = 1 - kappa_bar, phi dx = (cut**p / p) phi_bar dt.
    p = 1 - kappa_bar[n]
    values, _ = grid.eval(BEAM, ELECTRON, omx=CUT * t ** (1 / p), mu=MU)
    print(f"{n} {phi_bar[n]:.12e} {kappa_bar[n]:.12e} {CUT**p / p * values[:, n].mean():.6e}")
