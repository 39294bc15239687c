"""beamgrid export --format circe2, against the beams that the reader draws."""

import ctypes
import json

import numpy as np
import pytest
from export_cases import grid_fixture  # noqa: F401
from scipy.stats import qmc

COUNT = 2**19


def read_channels(path):
    """The energy, and {(particle 1, particle 2): (lumi, edge lines of each beam, weights)}."""
    lines = path.read_text().splitlines()
    assert lines[-1] == "ECRIC2"
    assert all(line.strip() for line in lines)
    lines = iter(lines[lines.index("CIRCE2 FORMAT#1") + 1 :])

    def rows(count=1):
        next(lines)
        return [next(lines).split() for _ in range(count)]

    sqrt_s, channels = float(rows()[0][1]), {}
    for _ in range(int(rows()[0][0])):
        first, _, second, _, lumi = rows()[0]
        n1, n2 = map(int, rows()[0][:2])
        axes = [rows(n + 1) for n in (n1, n2)]
        weights = np.array(rows(n1 * n2), dtype=float).reshape(n2, n1)
        channels[int(first), int(second)] = float(lumi), axes, weights
    return sqrt_s, channels


def draw(axes, weights):
    """y of both beams."""
    first, *inside = qmc.Sobol(3, seed=2).random(COUNT).T
    cells = np.searchsorted(weights.cumsum() / weights.sum(), first)
    for axis, bins in zip(axes, np.unravel_index(cells, weights.shape)[::-1], strict=True):
        edges = np.array([row[0] for row in axis], dtype=float)
        t = edges[bins] + np.diff(edges)[bins] * inside.pop()
        code, alpha, xi, eta, a, b = np.array(axis[1:], dtype=float)[bins, 1:].T
        yield np.where(code == 0, t, eta + (a * (t - xi)) ** alpha / b)


def distance(a, b):
    """Kolmogorov's, with all within 1e-9 of 1 as the peak."""
    a, b = (np.sort(np.where(abs(y - 1) < 1e-9, 1, y)) for y in (a, b))
    at = b[::200]
    shares = (np.searchsorted(y, at, side) / len(y) for side in ("left", "right") for y in (a, b))
    return max(abs(next(shares) - next(shares)).max() for _ in range(2))


def beams_of(installed, grid, minus, plus):
    """The weight of a channel, and (y-, y+) as the reader draws them from even numbers."""
    reader = ctypes.CDLL(next(installed.glob("lib*/libbeamgrid.so")))
    reader.beamgrid_open.restype = reader.beamgrid_spectrum_open.restype = ctypes.c_void_p
    handle = ctypes.c_void_p(reader.beamgrid_open(str(grid).encode()))
    spectrum = ctypes.c_void_p(reader.beamgrid_spectrum_open(handle, plus, minus))
    weight, y = ctypes.c_double(), np.zeros((COUNT, 2))
    assert reader.beamgrid_spectrum_weight(spectrum, ctypes.byref(weight)) == 0
    random, unused = qmc.Sobol(5, seed=1).random(COUNT), np.zeros((COUNT, 2))
    arrays = (array.ctypes for array in (random, unused, y, unused, unused))
    assert reader.beamgrid_spectrum_draw(spectrum, ctypes.c_size_t(COUNT), *arrays) == 0
    reader.beamgrid_spectrum_close(spectrum)
    reader.beamgrid_close(handle)
    return weight.value, y.T[::-1]


@pytest.mark.parametrize(
    ("name", "sqrt_s", "particles"),
    [
        ("ilc500-circe", 500, [(11, -11), (11, 22), (22, -11), (22, 22)]),
        ("fcce240ll", 240, [(11, -11)]),
        ("spread", 240, [(11, -11)]),
        ("shaped", 240, [(11, -11), (22, -11)]),
        ("folded", 240 * (1.008 * 1.016) ** 0.5, [(11, -11)]),
        ("mixed", 2 * (500 * 600) ** 0.5, [(13, -13), (22, -13)]),
    ],
)
@pytest.mark.slow
def test_the_file_follows_the_beams(beamgrid, grid, installed, tmp_path, name, sqrt_s, particles):
    beamgrid("export", grid(name), "--format", "circe2", "-o", tmp_path)
    (path,) = tmp_path.glob("*.circe")
    energy, channels = read_channels(path)
    assert energy == pytest.approx(sqrt_s, rel=1e-11)
    assert list(channels) == particles
    for pair, (lumi, axes, weights) in channels.items():
        weight, exact = beams_of(installed, grid(name), *pair)
        assert lumi == pytest.approx(weight, rel=1e-9)
        assert weights.sum() == pytest.approx(1, abs=1e-7)
        found = list(draw(axes, weights))
        for a, b in [*zip(found, exact, strict=True), (np.prod(found, 0), np.prod(exact, 0))]:
            assert distance(a, b) < 1e-3, pair


def test_fit_reads_the_file(beamgrid, tmp_path):
    beamgrid("export", "ilc500ll", "--format", "circe2", "-o", tmp_path)
    card, again = tmp_path / "again.toml", tmp_path / "again.h5"
    beamgrid("fit", tmp_path / "ilc500ll.circe", "--model", "paper", "-o", card)
    beamgrid("build", card, "-o", again, "--tolerance", 1e-5)
    old, new = (json.loads(beamgrid("info", grid, "--json").stdout) for grid in ("ilc500ll", again))
    assert new["energy"] == old["energy"]
    for a, b in zip(old["components"], new["components"], strict=True):
        assert b["weight"] == pytest.approx(a["weight"], abs=2e-3)


def test_a_grid_without_an_energy_is_refused(beamgrid, tmp_path):
    result = beamgrid("export", "isronlyll", "--format", "circe2", "-o", tmp_path / "a", status=2)
    assert "must state its energy" in result.stderr
    assert not list(tmp_path.iterdir())
