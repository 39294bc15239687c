"""Frozen: every later release must pass this unchanged. It uses all of the Python reader on
../v1/grid.h5, its argument, and compares with every row of values.csv beside that.
"""

import csv
import pickle
import sys
from collections.abc import Callable
from pathlib import Path

import beamgrid
import numpy as np
from numpy.typing import ArrayLike


def near(found: ArrayLike, expected: ArrayLike) -> None:
    np.testing.assert_allclose(np.asarray(found), np.asarray(expected), rtol=1e-12, atol=0)


def raises(call: Callable[[], object], *kinds: type[Exception]) -> bool:
    try:
        call()
    except beamgrid.Error as error:
        return str(error).startswith("beamgrid: ") and all(isinstance(error, k) for k in kinds)
    return False


def check_metadata(m: beamgrid.Metadata) -> None:
    assert (m.name, m.note, m.builder) == ("frozen", "No real collider.", "beamgrid 0.1.0")
    assert "Unequal" in m.description and "ll" in m.isr
    assert "2108.10261" in m.citations and "[[component]]" in m.card
    assert (m.format_version, m.lepton, m.energy[+1], m.energy[-1]) == ((1, 0), 11, 100, 150)
    assert (m.x_min, m.mu2_min, m.mu2_max, m.tolerance) == (1e-4, 100, 1e6, 1e-7)
    near(m.accuracy, 5.766330115938265e-8)
    assert m.partons == {+1: (-11, 22), -1: (11,)}

    spread: beamgrid.Spread = m.spread[-1]
    assert m.spread[+1].sigma == 1e-3 and spread.factor == (0.99, 1, 1.002)
    near(spread.density, [0, 2 / 0.012, 0])
    last: beamgrid.Component = m.components[4]
    assert (last.particle, last.delta[-1], last.kappa[+1]) == ({+1: 22, -1: 11}, False, 2)
    near(last.weight, 0.22840365984190683)


def check_density(grid: beamgrid.Grid, rows: list[dict[str, str]], beam: int, parton: int) -> None:
    own = [r for r in rows if (int(r["beam"] + "1"), int(r["parton"])) == (beam, parton)]
    x, omx, mu2, phi_bar, kappa_bar, phi = (
        np.array([float(row[name]) for row in own]).reshape(7, grid.components)
        for name in ("x", "omx", "mu2", "phi_bar", "kappa_bar", "phi")
    )
    x, omx, mu2 = x[:, 0], omx[:, 0], mu2[:, 0]
    near(grid.eval(beam, parton, x=x, omx=omx, mu2=mu2), (phi_bar, kappa_bar))
    near(grid.phi(beam=beam, parton=parton, x=x, omx=omx, mu2=mu2), phi)
    near(grid.phi(beam, parton, x=0.5, mu=1000), phi[2])
    near(grid.phi_bar_for(0.96, beam, parton, omx=1e-20, mu=500), phi[5] * 1e-20**0.96)
    out = (np.empty((2, 5)), np.empty((2, 5)))
    grid.eval(beam, parton, omx=[0.1, 1e-3], mu=240, out=out)
    near(out, (phi_bar[3:5], kappa_bar[3:5]))

    fixed: beamgrid.Slice = pickle.loads(pickle.dumps(grid.at(mu=240)))
    assert fixed.components == 5
    near(fixed.phi_bar(beam, parton, omx=[0.1, 1e-3], out=out[1]), phi_bar[3:5])
    near(grid.at(mu2=1e6).phi_bar(beam, parton, x=0.5), phi_bar[2])
    near(fixed.kappa_bar(beam, parton), kappa_bar[3])


def main(path: Path) -> None:
    grid = pickle.loads(pickle.dumps(beamgrid.Grid(name_or_path=path)))
    check_metadata(grid.metadata)
    rows = list(csv.DictReader(path.with_name("values.csv").read_text().splitlines()))
    for beam, parton in [(+1, -11), (+1, 22), (-1, 11)]:
        check_density(grid, rows, beam, parton)
    assert not grid.phi(-1, 22, x=0.5, mu=100).any()
    expected = 2.479736224460201e-07 * 37.65597267717835
    near(grid.luminosity(22, 11, omx_plus=1e-3, x_minus=0.999, mu=240), expected)
    near(grid.luminosity(22, 11, x_plus=0.999, omx_minus=1e-3, mu2=57600), expected)

    assert raises(lambda: grid.phi(-1, 11, x=0.5, mu=1e5), beamgrid.RangeError, ValueError)
    assert raises(lambda: grid.phi(0, 11, x=0.5, mu=100), beamgrid.ArgumentError, ValueError)
    assert raises(lambda: beamgrid.Grid("no such grid"), beamgrid.NotFoundError, FileNotFoundError)
    assert raises(lambda: beamgrid.Grid(__file__), beamgrid.FileError, OSError)
    clamped = beamgrid.Grid(str(path), clamp=True)
    near(clamped.phi(-1, 11, x=0.5, mu=1e5), grid.phi(-1, 11, x=0.5, mu=1000))

    assert "fcce240ll" in beamgrid.available_grids() and "." in beamgrid.__version__
    assert (beamgrid.search_path()[-1] / "fcce240ll.h5").is_file()
    print("passed")


main(Path(sys.argv[1]))
