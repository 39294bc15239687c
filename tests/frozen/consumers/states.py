"""Frozen: every later release must pass this unchanged. It pins ../v1/grid.h5, its argument, and
takes states from ../v4/states.h5. The values are those of its states-values.csv.
"""

import pickle
import sys
from pathlib import Path

import beamgrid
import numpy as np

pinned = beamgrid.Grid(sys.argv[1] + "@0c40")
assert pinned.id == pickle.loads(pickle.dumps(pinned)).id == "0c4031ac2bdc464c"
try:
    beamgrid.Grid(sys.argv[1] + "@ffff")
    sys.exit("a wrong id was accepted")
except beamgrid.NotFoundError as error:
    assert pinned.id in str(error)
each = [pinned.phi(+1, parton, x=0.9, mu=240) for parton in pinned.metadata.partons[+1]]
np.testing.assert_array_equal(pinned.phi_all(+1, x=0.9, mu=240), each)

grid = beamgrid.Grid(Path(sys.argv[1]).parent.parent / "v4/states.h5")
phi = grid.phi_all(-1, x=[0.1, 0.3], mu=950)
assert phi.shape == (2, 59, 1)
of_w = [phi[1, grid.metadata.partons[-1].index(beamgrid.state(-24, h)), 0] for h in (-1, 0, 1)]
expected = [0.033169205846353425, 0.010295372009623823, 0.015494939633324307]
np.testing.assert_allclose(of_w, expected, rtol=1e-12)
np.testing.assert_allclose(grid.phi(-1, -24, x=0.3, mu=950), sum(expected), rtol=1e-12)
print("passed")
