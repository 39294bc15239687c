"""The grids that the tests of export, diff and plot share, and the reader's values for them."""

import csv
import functools
import json
import random
import subprocess

import numpy as np
import pytest

from grids import ROOT

# Text that would end a comment, a string or an element in Fortran, C, YAML or SVG.
AWKWARD = (
    'end */ int x; /* ??/\n      stop 9\r#error "\\\n---\nXMin: [{&a <script>]]> \x01 é μ @NAME@ '
    + "long" * 60
    + "\\"
)

HEAD = 'name = "{}"\n[beams]\nlepton = "{}"\nenergy = {}\n'
LL = '[isr]\nmodel = "ll"\n'
COARSE = "[nodes]\ntolerance = 1e-5\n"
SOFT = '{ kappa = "-2/3", f = "exp(-30*(1-y))" }'
PHOTON = '{ particle = "photon", kappa = 4, f = "1 + y" }'


def component(weight, plus, minus):
    return f"[[component]]\nweight = {weight}\nplus = {plus}\nminus = {minus}\n"


def electrons(name, *parts):
    return HEAD.format(name, "electron", 120.0) + "".join(parts)


# Grids that between them use every part of the format.
VARIED = ["fcce240ll", "fcce240nll", "frozen", "paper", "muons", "many", "awkward"]
DELTA = '"delta"'
TWO = LL + component(0.7, DELTA, DELTA) + component(0.3, SOFT, DELTA)
CARDS = {
    "two": electrons("two", TWO, COARSE),
    "paper": electrons("paper", TWO, '[nodes]\npreset = "paper"\n'),
    "muons": HEAD.format("muons", "muon", [1000.0, 1500.0]) + TWO + COARSE,
    "spread": electrons("spread", "spread = [1e-3, 2e-3]\n", TWO, COARSE),
    "photons": electrons("photons", TWO, component(0.1, DELTA, PHOTON), COARSE),
    "many": electrons(
        "many",
        LL,
        *(component((n + 1) / 55, SOFT.replace("30", str(n % 3)), SOFT) for n in range(10)),
        COARSE,
    ),
    "mixed": HEAD.format("mixed", "muon", [500.0, 600.0])
    + TWO.replace("0.7", "0.3")
    + component(0.1, SOFT.replace("-2/3", "-1/4"), DELTA)
    + component(0.1, SOFT.replace("-2/3", "1"), SOFT)
    + component(0.1, DELTA, PHOTON)
    + component(0.2, SOFT, SOFT.replace("-2/3", "0"))
    + COARSE,
    "folded": electrons("folded", "spread = [1e-3, 2e-3]\nfold_spread = true\n", TWO, COARSE),
    "shaped": electrons(
        "shaped",
        "spread = { factor = [0.99, 0.998, 1.004], density = [0, 1, 0.5] }\n",
        TWO,
        component(0.1, SOFT, PHOTON),
        COARSE,
    ),
    "correlated": electrons(
        "correlated", "spread = 1e-3\nspread_correlation = -0.9\n", TWO, COARSE
    ),
    "polarised": electrons(
        "polarised",
        'polarisation = { minus = -0.8, plus = 0.3 }\n[isr]\nmodel = "dglap"\norder = "ll"\n',
        "helicity = true\n[nodes]\ntolerance = 1e-3\nmu = [100, 300]\nx_min = 0.01\n",
    ),
    "none": electrons("none", TWO.replace('"ll"', '"none"'), COARSE),
    "awkward": f"description = {json.dumps(AWKWARD)}\n" + electrons("awkward", LL, COARSE),
}


@functools.cache
def build(program, folder, name):
    """What to pass as GRID: a grid of CARDS (built once), the frozen grid, or a shipped name."""
    if name == "frozen":
        return ROOT / "tests/frozen/v1/grid.h5"
    if name not in CARDS:
        return name
    card, grid = folder / f"export-{name}.toml", folder / f"export-{name}.h5"
    card.write_text(CARDS[name], encoding="utf-8")
    subprocess.run([program, "build", card, "-o", grid], check=True)
    return grid


@pytest.fixture(name="grid")
def grid_fixture(program, tmp_path_factory):
    return functools.partial(build, program, tmp_path_factory.getbasetemp())


def sample(count, lowest_omx, name=None):
    """Points (x, omx, mu2) over the whole range, with its corners and the edges of octaves."""
    rng = random.Random(1)
    x_min, low, high = (1e-4, 100.0, 1e6) if name == "frozen" else (1e-6, 1.0, 1e8)
    omx = [lowest_omx ** rng.random() ** 3 / 2 for _ in range(count)] + [0.5, 0.25, 2.0**-20]
    x = [x_min ** rng.random() for _ in range(count)] + [x_min, 0.125]
    pairs = [(1 - w, w) for w in omx] + [(v, 1 - v) for v in x]
    corners = [(x, 1 - x, mu2) for x in (x_min, 1.0) for mu2 in (low, high)]
    return [(*pair, low * (high / low) ** rng.random()) for pair in pairs] + corners


def read(beamgrid, grid, points):
    """{(component, beam, parton): rows of (phi_bar, kappa_bar, phi)}, with beam = +1 or -1."""
    text = "x,omx,mu2\n" + "".join("{!r},{!r},{!r}\n".format(*point) for point in points)
    tables = {}
    output = beamgrid("eval", grid, "--points", "-", input=text).stdout
    for row in csv.DictReader(output.splitlines()):
        key = int(row["component"]), int(row["beam"] + "1"), int(row["parton"])
        table = tables.setdefault(key, np.zeros((len(points), 3)))
        table[int(row["point"])] = [float(row[name]) for name in ("phi_bar", "kappa_bar", "phi")]
    return tables


def assert_matches(found, table):
    """Rows of (phi_bar, kappa_bar) against a table of `read`, to 1e-12."""
    floor = 1e-6 * np.median(abs(table[:, 0]))
    assert np.all(abs(found[:, 0] - table[:, 0]) <= 1e-12 * np.maximum(abs(table[:, 0]), floor))
    np.testing.assert_allclose(found[:, 1], table[:, 1], rtol=0, atol=1e-14)


def run(*command, **options):
    result = subprocess.run(command, capture_output=True, text=True, check=False, **options)
    assert result.returncode == 0, result.stdout[-2000:] + result.stderr[-2000:]
    return result.stdout
