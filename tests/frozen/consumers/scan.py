"""Frozen: every later release must pass this unchanged. It uses the options of a real scan."""

import sys
import warnings

import beamgrid
import numpy as np

warnings.simplefilter("ignore")
grid = beamgrid.Grid(sys.argv[1])
changes = {"isr": "radiator", "set": {"isr.pairs": "none", "nodes.tolerance": 1e-5}}
scan = {"min_mass": [225, 230], "spreads": [0.1, 0.4]}
result = beamgrid.xsec(grid, 1, sqrt_s=[235, 240], **scan, **changes)
assert result.grid == "frozen" and result.version == beamgrid.__version__ and result.id

built = beamgrid.build(grid, changes["set"] | {"nodes.mu": [200, 260]}, isr="radiator")
nodes = np.linspace(200, 260, 7)
weights = beamgrid.response(built, 240, nodes, spreads=0.4, breaks=[230])
assert np.allclose(weights @ (nodes >= 230), result.full[1], rtol=1e-4)

points = beamgrid.collisions(built, 2**12, sqrt_s=240, min_mass=230, spreads=0.4)
assert np.all(4 * points.energy_plus * points.energy_minus > 229.99**2)
assert abs(points.weight.sum() / result.full[1] - 1) < 0.01
print("passed")
