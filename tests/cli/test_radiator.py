"""The model "radiator": its density, its pairs and its card."""

import csv
import json

import numpy as np
import pytest
from scipy.interpolate import CubicSpline
from scipy.special import spence

A = 1 / 137.035999084 / np.pi
LEPTONS = {"electron": 0.51099895e-3, "muon": 0.1056583755, "tau": 1.77686}


@pytest.fixture(scope="module")
def build(beamgrid, tmp_path_factory):
    def run(lepton, pairs, mu=(1, 1e4)):
        folder = tmp_path_factory.mktemp("radiator")
        (folder / "card.toml").write_text(
            f'name = "radiator"\nbeams.lepton = "{lepton}"\nnodes.mu = {list(mu)}\n'
            f'isr = {{ model = "radiator", pairs = "{pairs}" }}\n'
        )
        beamgrid("build", folder / "card.toml", "-o", folder / "g.h5")
        return folder / "g.h5"

    return run


def test_the_density_is_the_reference_one(beamgrid, build, shared):
    with open(shared / "reference/radiator-density.csv") as file:
        rows = list(csv.DictReader(file))
    for beam, pairs in sorted({(row["beam"], row["pairs"]) for row in rows}):
        wanted = [row for row in rows if (row["beam"], row["pairs"]) == (beam, pairs)]
        grid = build({"e": "electron", "mu": "muon"}[beam], pairs)
        points = "omx,mu\n" + "".join(f"{row['omx']},{row['mu']}\n" for row in wanted)
        found = csv.DictReader(beamgrid("eval", grid, "--points", "-", input=points).stdout.split())
        phi = [float(row["phi"]) for row in found if row["beam"] == "-"]
        assert phi == pytest.approx([float(row["density"]) for row in wanted], rel=1e-7)


def gauss(low, high, panels):
    nodes, weights = np.polynomial.legendre.leggauss(8)
    width = (high - low) / panels
    places = low + width * (np.arange(panels)[:, None] + (nodes + 1) / 2)
    return places.ravel(), np.tile(weights * width / 2, panels)


def massive_photon(y, beam, largest_loss, sigma):
    """The change of sigma(1-z) by a photon of mass^2 = y s, over alpha/pi. `beam` is m^2/s."""
    log = np.log(y)
    virtual = -7 / 4 - y - (y + 1.5) * log
    virtual += (1 + y) ** 2 * (log * np.log1p(1 / y) - spence(1 + 1 / y))
    total = virtual * sigma(0)
    if y < 1 and (least_loss := np.sqrt(y) * (2 - np.sqrt(y))) < largest_loss:
        # The square takes away the root at the threshold.
        root, weights = gauss(0, np.sqrt(np.log(largest_loss / least_loss)), 30)
        loss = least_loss * np.exp(root**2)
        z, w = 1 - loss, loss - y
        rho = np.sqrt(w**2 - 4 * z * y)
        real = (1 + (z + y) ** 2) / w * np.log((w + rho) ** 2 / (4 * z * y)) - 2 * rho
        total += (2 * root * weights * loss) @ (real * sigma(loss))
    logit, weights = gauss(-25, 15, 80)
    z, loss = 1 / (1 + np.exp(logit)), 1 / (1 + np.exp(-logit))
    v = loss**2 * beam / (z * y)
    screened = -(1 + z**2) / loss * np.log1p(v) - (2 * z / loss - loss) * v / (1 + v)
    return total + (weights * z * loss) @ (screened * (sigma(loss) - sigma(0)))


def exact_pairs(s, beam_mass, largest_loss, sigma):
    """The dispersion integral over the photon's mass, with the three leptons in R and in alpha."""
    total = 0
    for mass in LEPTONS.values():
        roots, weights = gauss(0, np.sqrt(np.log(1e3 * s / (4 * mass**2))), 12)
        for root, weight in zip(roots, weights, strict=True):
            q2 = 4 * mass**2 * np.exp(root**2)
            b = np.sqrt(1 - 4 * mass**2 / q2)
            loops = sum(np.log1p(q2 / m**2 * np.exp(-5 / 3)) for m in LEPTONS.values())
            strength = (A / (1 - A / 3 * loops)) ** 2 * b * (3 - b * b) / 6
            change = massive_photon(q2 / s, beam_mass**2 / s, largest_loss, sigma)
            total += 2 * root * weight * strength * change
    return total


@pytest.mark.parametrize(
    ("lepton", "mass", "width", "cut"),
    [
        ("electron", 91.1876, 2.4952, 50),
        ("electron", 3.0969, 92.6e-6, 3),
        ("muon", 125, 4.1e-3, 100),
    ],
)
def test_the_pairs_are_the_exact_ones_at_a_peak(beamgrid, build, lepton, mass, width, cut):
    def fold(pairs, energies):
        printed = beamgrid(
            *("xsec", build(lepton, pairs, (cut, 1.01 * mass)), "--mu", "shat", "--min-mass", cut),
            *("--sigma", f"1/((s - {mass}^2)^2 + ({mass}*{width})^2)"),
            *("--sqrt-s", ",".join(map(str, energies))),
        )
        return [float(row["full"]) for row in csv.DictReader(printed.stdout.split())]

    place = np.linspace(0, np.arcsinh(0.99 * (mass - cut) / width), 50)
    photons = fold("none", mass - width * np.sinh(place))
    spline = CubicSpline(place, np.log(photons))
    largest_loss = 1 - (1 - width * np.sinh(place[-1]) / mass) ** 2

    def sigma(loss):
        at = np.arcsinh(mass * (1 - np.sqrt(1 - loss)) / width)
        return np.exp(spline(np.minimum(at, place[-1]))) * (loss < largest_loss)

    exact = photons[0] + exact_pairs(mass**2, LEPTONS[lepton], largest_loss, sigma)
    found = fold("leptons", [mass, 1.001 * mass])[0]
    print(f"pairs: {found / photons[0] - 1:.3e}, against the exact ones: {found / exact - 1:.1e}")
    assert abs(exact / photons[0] - 1) > 5e-4
    assert found == pytest.approx(exact, rel=1e-4)


def test_a_design_builds_and_validates_with_the_radiator(beamgrid, tmp_path):
    grid = tmp_path / "g.h5"
    beamgrid("build", "fccee-z-2025", "--set", "isr.model=radiator", "-o", grid)
    assert json.loads(beamgrid("validate", grid, "--points", 50, "--json").stdout)["passed"]
    stated = json.loads(beamgrid("info", grid, "--json").stdout)["isr"]
    assert stated.startswith("radiator: pairs all, alpha = 1/137.035999084")


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        (["isr.model=radiator", "isr.pairs=hadrons"], '"leptons"'),
        (["isr.pairs=none"], 'belongs to model = "radiator"'),
        (["isr.model=radiator", "isr.scheme=eta"], 'no meaning for model = "radiator"'),
        (["isr.model=radiator", "beams.lepton=muon", "nodes.mu=[0.15,10]"], "above 0.174"),
    ],
)
def test_a_bad_card_is_refused_with_the_cause(beamgrid, tmp_path, settings, message):
    flags = [word for setting in settings for word in ("--set", setting)]
    refused = beamgrid("build", "isronlyll", *flags, "-o", tmp_path / "g.h5", status=2)
    assert message in refused.stderr


def test_another_alpha_than_that_of_real_photons_draws_a_warning(beamgrid, tmp_path):
    build = ("build", "isronlyll", "--set", "isr.model=radiator", "-o", tmp_path / "g.h5")
    assert "α(0)" not in beamgrid(*build).stderr
    assert "α(0)" in beamgrid(*build, "--set", "isr.alpha=1/132.2").stderr
