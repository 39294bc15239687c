"""The densities inside a beam photon."""

import csv
import json

import numpy as np
import pytest

CARD = """
name = "photons"
beams.energy = 125
isr = {{ model = "dglap", resolved_photons = true, {} }}
nodes.mu = [10, 250]
[[component]]
plus = {{ particle = "photon", kappa = 1, f = "y" }}
minus = "delta"
"""


@pytest.fixture(scope="module")
def build(beamgrid, tmp_path_factory):
    def run(order="ll", factorisation="msbar", renormalisation="msbar"):
        folder = tmp_path_factory.mktemp("resolved")
        keys = f"{order=}, {factorisation=}, {renormalisation=}"
        (folder / "card.toml").write_text(CARD.format(keys))
        beamgrid("build", folder / "card.toml", "-o", folder / "g.h5")
        return folder / "g.h5"

    return run


@pytest.fixture(scope="module")
def grid(build):
    return build()


def moments(beamgrid, grid, mu, powers):
    """Of the photon and the electron in the photon: those of phi, over those of b = 6y(1-y)."""
    nodes, weights = np.polynomial.legendre.leggauss(12)
    edges = np.arange(-13, 30)
    logit = (edges[:, None] + (nodes + 1) / 2).ravel()
    x, omx = 1 / (1 + np.exp(-logit)), 1 / (1 + np.exp(logit))
    points = "x,omx,mu\n" + "".join(f"{a},{b},{mu}\n" for a, b in zip(x, omx, strict=True))
    rows = list(
        csv.DictReader(beamgrid("eval", grid, "--points", "-", input=points).stdout.split())
    )
    measure = np.tile(weights / 2, edges.size) * x * omx
    found = {}
    for parton in ("22", "11", "-11"):
        phi = np.array([float(r["phi"]) for r in rows if (r["beam"], r["parton"]) == ("+", parton)])
        found[parton] = [
            (measure * x ** (n - 1)) @ phi / ((measure * x**n) @ omx) * np.sqrt(6) / 6
            for n in powers
        ]
    assert found["11"] == found["-11"]
    return found["22"], found["11"]


def test_the_share_that_stays_a_photon_is_the_ratio_of_the_couplings(beamgrid, grid):
    """alpha(m_e)/alpha(10 GeV) at one loop, from the fermions below that scale."""
    masses = [0.000511, 0.10566, 1.77686, 0.00216, 1.27, 0.00467, 0.093, 4.18]
    charges = [1, 1, 1, 4 / 3, 4 / 3, 1 / 3, 1 / 3, 1 / 3]
    running = np.dot(charges, np.log(100 / np.square(masses))) / (3 * np.pi)
    photon, _ = moments(beamgrid, grid, 10, [200])
    assert photon[0] == pytest.approx(1 - running / 138.4, abs=3e-4)


def test_the_moments_of_the_reference(beamgrid, build, shared):
    rows = list(csv.DictReader((shared / "reference/photon-moments.csv").read_text().split()))
    worst = 0
    for scheme in dict.fromkeys(tuple(row.values())[:3] for row in rows):
        built = build(*scheme)
        for mu in ("10", "250"):
            own = [row for row in rows if tuple(row.values())[:4] == (*scheme, mu)]
            found = moments(beamgrid, built, mu, [float(row["N"]) for row in own])
            right = [[float(row[key]) for row in own] for key in ("photon", "electron")]
            worst = max(worst, np.abs(np.divide(found, right) - 1).max())
    print(f"largest error {worst:.1e}")
    assert worst < 1e-6


def test_it_validates_and_older_readers_refuse_it(beamgrid, grid):
    assert json.loads(beamgrid("validate", grid, "--points", 30, "--json").stdout)["passed"]
    assert "format 3.0" in beamgrid("info", grid).stdout


@pytest.mark.parametrize("parton", ["photon", "lepton"])
def test_sampling_agrees_with_xsec(beamgrid, grid, parton):
    partons = "--partons", f"{parton},lepton"
    rows = list(csv.DictReader(beamgrid("sample", grid, "-n", 40_000, *partons).stdout.split()))
    tau = np.array([float(row["x_plus"]) * float(row["x_minus"]) for row in rows])
    above = [
        json.loads(
            beamgrid("xsec", grid, "--sigma", 1, "--min-mass", m, *partons, "--json").stdout
        )["full"]
        for m in (25, 150)
    ]
    assert np.mean(tau[tau > 0.01] > 0.36) == pytest.approx(above[1] / above[0], abs=0.008)


def test_noise_beyond_a_sharp_edge_is_not_taken_for_a_change_of_sign(beamgrid, root, tmp_path):
    settings = ["isr.model=dglap", "isr.resolved_photons=true", "nodes.mu=[100,500]"]
    flags = [word for setting in settings for word in ("--set", setting)]
    card = root / "examples/cards/compton-500.toml"
    beamgrid("build", card, *flags, "--tolerance", 1e-5, "-o", tmp_path / "g.h5")
    report = json.loads(beamgrid("validate", tmp_path / "g.h5", "--points", 20, "--json").stdout)
    assert report["max_error"] < 1e-5
