"""beamgrid build --fold-spread."""

import json
import math

import numpy as np
import pytest
from scipy import integrate, stats

from grids import card_with, rows_of

CARD = """name = "test"
[beams]
energy = [45.0, 46.2]
spread = {spread}
[[component]]
weight = 0.6
plus = "delta"
minus = "delta"
[[component]]
plus = {{ kappa = "-2/3", f = "0.4*exp(-20*omy)" }}
minus = "delta"
[[component]]
weight = 0.1
plus = {{ particle = "photon", kappa = 2, f = "y^(-2/3)" }}
minus = "delta"
[nodes]
tolerance = 1e-7
x_min = 1e-2
mu = [80, 100]
"""
# A resonance like the Z, whose peak feels the spread.
SIGMA = ("--sigma", "1e5 / ((s - 8315)^2 + 51770)", "--min-mass", 20)
FACTORS = np.linspace(0.9955, 1.0045, 31)
BELL = np.exp(-(((FACTORS - 1) / 0.0015) ** 2) / 2)
SPREADS = {
    "gaussian": "[0.00132, 0.002]",
    "one beam": "[0.001, 0]",
    "narrow and wide": "[1e-7, 0.05]",
    "flat, with jumps": "{ factor = [0.998, 1.002], density = [1, 1] }",
    "lopsided": "[{ factor = [0.9, 0.996, 1, 1.001, 1.1], density = [0, 0, 3, 0, 0] }, 0.001]",
    "many points": f"{{ factor = {FACTORS.tolist()}, density = {BELL.tolist()} }}",
}


def build(beamgrid, path, card, *options):
    beamgrid("build", "-", "-o", path, *options, input=card)
    return path


@pytest.mark.parametrize("spread", SPREADS)
@pytest.mark.slow
def test_a_folded_grid_has_the_same_cross_sections(beamgrid, tmp_path, spread):
    card = CARD.format(spread=SPREADS[spread])
    plain = build(beamgrid, tmp_path / "plain.h5", card)
    folded = build(beamgrid, tmp_path / "folded.h5", card, "--fold-spread")
    for partons in ("-11,11", "22,11"):
        options = *SIGMA, f"--partons={partons}", "--json"
        a, b = (json.loads(beamgrid("xsec", grid, *options).stdout) for grid in (plain, folded))
        assert b["full"] == pytest.approx(a["full"], rel=2e-7)
    assert json.loads(beamgrid("validate", folded, "--points", 10, "--json").stdout)["passed"]


def test_the_profiles_are_those_of_y_g_over_k(beamgrid, tmp_path):
    sigma, k = 0.002, 1.016
    card = CARD.format(spread=sigma)
    grid = build(beamgrid, tmp_path / "g.h5", card, "--fold-spread", "--set", "isr.model=none")
    info = json.loads(beamgrid("info", grid, "--json").stdout)
    assert info["energy"] == pytest.approx({"plus": 45 * k, "minus": 46.2 * k}, rel=1e-15)

    def spread(u, y):
        return k / y * stats.norm.pdf(k * u / y, 1, sigma)

    def tail(u):
        # With 1-y = t^3, the power of 1-y is gone.
        def integrand(t):
            return 3 * math.exp(-20 * t**3) * spread(u, 1 - t**3)

        ends = (np.cbrt(max(0, 1 - k * u / (1 + n * sigma))) for n in (-12, 12))
        return integrate.quad(integrand, *ends, epsabs=0, epsrel=1e-11)[0]

    norm = integrate.quad(lambda t: 3 * math.exp(-20 * t**3), 0, 1)[0]
    for u in (0.6, 0.95, 0.98, 1 / k, 0.99):
        rows = rows_of(beamgrid("eval", grid, "--x", u, "--mu", 90).stdout)
        phi = [float(row["phi"]) for row in rows if (row["beam"], row["parton"]) == ("+", "-11")]
        assert phi[0] == pytest.approx(math.sqrt(0.6) * spread(u, 1), rel=1e-7, abs=1e-11)
        assert phi[1] == pytest.approx(math.sqrt(0.4 * norm) * tail(u) / norm, rel=1e-7)


@pytest.mark.parametrize(
    "kappa, f",
    [
        (-0.99, "0.01"),
        (50, "51"),
        (0, "y > 0.5 ? 2 : 0"),
        (0, "0.2*y^-0.8"),
        (0, "1 + tanh((y - 0.5)/0.01)"),
    ],
)
def test_a_hard_profile_keeps_its_unit_integral(beamgrid, tmp_path, kappa, f):
    card = card_with(f'{{ kappa = {kappa}, f = "{f}" }}')
    grid = build(beamgrid, tmp_path / "g.h5", card, "--set", "beams.spread=1e-3", "--fold-spread")
    info = json.loads(beamgrid("info", grid, "--json").stdout)
    assert info["components"][0]["weight"] == pytest.approx(1, abs=1e-11)


def test_without_a_spread_nothing_changes(beamgrid, tmp_path):
    result = beamgrid("build", "isronlyll", "-o", tmp_path / "a.h5", "--fold-spread")
    beamgrid("build", "isronlyll", "-o", tmp_path / "b.h5")
    assert "no spread" in result.stderr
    assert (tmp_path / "a.h5").read_bytes() == (tmp_path / "b.h5").read_bytes()


def test_a_correlated_spread_is_refused_by_name(beamgrid, tmp_path):
    options = "--fold-spread", "--set", "beams.spread_correlation=-0.5", "-o", tmp_path / "g.h5"
    result = beamgrid("build", "-", *options, input=CARD.format(spread=0.001), status=2)
    assert "spread_correlation can't be folded" in result.stderr
    assert not (tmp_path / "g.h5").exists()
