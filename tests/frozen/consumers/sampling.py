"""Frozen: every later release must pass this unchanged. It uses all of Python's sampling on
../v1/grid.h5, its argument.
"""

import math
import pickle
import sys

import beamgrid
import numpy as np
from numpy.typing import ArrayLike


def close(found: ArrayLike, expected: ArrayLike) -> None:
    np.testing.assert_allclose(np.asarray(found), np.asarray(expected), rtol=1e-7, atol=0)


def check_mapping(grid: beamgrid.Grid) -> None:
    mapping = beamgrid.Mapping(grid, mu=240)
    p = 1 - mapping.gamma(-1)
    close(1 - p, 0.9395325541899257)
    tau0 = np.array([0.01, 0.25])
    at: beamgrid.MappedPoints = mapping.endpoint([0.5, 0.75, 0], tau0=tau0)
    assert at.component.tolist() == [0, 0]
    close(at.omx_plus, (1 - tau0) * 0.5 ** (1 / p))
    close(at.omx_minus, (1 - tau0 / at.x_plus) * 0.75 ** (1 / p))
    close([at.log_omx_plus, at.log_omx_minus], np.log([at.omx_plus, at.omx_minus]))
    luminosity = grid.luminosity(-11, 11, omx_plus=at.omx_plus, x_minus=at.x_minus, mu=240)
    close(at.weight, luminosity * at.omx_plus / (0.5 * p) * at.omx_minus / (0.75 * p))
    same, higher = mapping.weight_at(at, mu=[240, 500]) / at.weight
    assert same == 1 and higher > 1.01

    on = mapping.resonant([0.5, 0.5, 0.6, 0.5], tau0=0.01, mass=91, width=2.5, sqrt_s=240)
    assert abs(240 * np.sqrt(on.x_plus * on.x_minus) - 91) < 2.5 and on.weight > 0
    larger = beamgrid.Mapping(grid, 22, None, mu2=57600, gamma=0.96)
    assert pickle.loads(pickle.dumps(larger)).gamma(+1) == 0.96


def check_recovery(grid: beamgrid.Grid) -> None:
    recovery = beamgrid.Recovery(grid, parton_plus=-11, parton_minus=11)
    random = [0.1, 0.2, 0]
    event: beamgrid.Recovered = recovery.draw(
        random, x_plus=0.9, omx_minus=1e-20, mu=240, component=3
    )
    assert event.component == 3 and event.weight == 1 and event.omy_plus > 0
    close([event.y_plus * event.z_plus, event.y_minus * event.z_minus], [0.9, 1])
    close(event.omy_plus + event.y_plus * event.omz_plus, 0.1)
    close(event.omy_minus + event.omz_minus, 1e-20)
    assert recovery.draw(random, omx_plus=0.1, x_minus=0.5, mu2=57600).component == 0


def check_spectrum(grid: beamgrid.Grid) -> None:
    beams: beamgrid.BeamFractions = beamgrid.BeamSpectrum(grid).draw([0.5, 0.5, 0.5, 5 / 24, 1])
    assert beams.component == 3
    close([beams.spread_plus, beams.spread_minus], [1, 0.995])
    close([beams.omy_plus, beams.omy_minus], [1 - beams.y_plus, 1 - beams.y_minus])
    close(math.erf(np.sqrt(10 * (1 - beams.y_minus / 0.995)).item()), math.erf(10**0.5) / 2)
    photons = beamgrid.BeamSpectrum(grid, particle_plus=22, particle_minus=11)
    close(photons.weight, 0.22840365984190683)


def main(grid: beamgrid.Grid) -> None:
    check_mapping(grid)
    check_recovery(grid)
    check_spectrum(grid)
    p = 1 - 0.9359989539433268
    integral = beamgrid.integral_below(grid, -1, 11, omx=[1e-20, 0], mu=500)
    close(integral[:, 0], [0.04732593251846827 * 1e-20**p / p, 0])
    print("passed")


main(beamgrid.Grid(sys.argv[1]))
