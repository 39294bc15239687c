"""No narrow peak of a luminosity, a spread or a cross section falls between the nodes."""

import csv
import json

import numpy as np
import pytest
import xsec_oracle as oracle

SQRT_S = 240


def column(done, name):
    return np.array([float(row[name]) for row in csv.DictReader(done.stdout.split())])


def peaked_profile(random, particle):
    """A sum of narrow Gaussians, and its mean of y^2."""
    count = random.integers(1, 4)
    centres = random.uniform(0.2, 0.98, count).round(4)
    widths = (10 ** random.uniform(-4, -2.7, count)).round(6)
    f = "+".join(f"exp(-((y-{c})/{w:f})^2/2)/{w:f}" for c, w in zip(centres, widths, strict=True))
    return f'{{ particle = "{particle}", kappa = 0, f = "{f}" }}', np.mean(centres**2 + widths**2)


def spiked_spread(random):
    """Two or three narrow triangles, and the mean of f^2."""
    centres = 1 + np.sort(random.choice(np.arange(-6, 7), random.integers(2, 4), False)) * 1e-3
    half = random.uniform(5e-5, 4e-4)
    factor = np.add.outer(centres, [-half, 0, half]).ravel().tolist()
    density = [0, 1, 0] * len(centres)
    return f"{{ factor = {factor}, density = {density} }}", np.mean(centres**2) + half**2 / 6


def random_card(seed):
    """The card, the partons, and the mean of tau^2."""
    random = np.random.default_rng(seed)
    kind, with_isr = ("leptons", "photons", "spread", "folded")[seed % 4], seed // 4 % 2 == 1
    lines = ['name = "peaks"', f"beams.energy = {SQRT_S / 2}", "nodes.mu = [200, 300]"]
    lines.append(f'isr.model = "{"ll" if with_isr else "none"}"')
    moment = 1
    if with_isr and kind != "photons":
        moment = oracle.isr_moment(oracle.beta_of(SQRT_S, 0.511e-3), 2) ** 2
        lines.append("isr.mass = 0.511e-3")
    if kind in ("spread", "folded"):
        spread, mean = spiked_spread(random)
        lines += [
            f"beams.spread = {spread}",
            f"beams.fold_spread = {str(kind == 'folded').lower()}",
        ]
        return "\n".join(lines), "lepton,lepton", moment * mean**2
    particle = kind[:-1]
    (plus, mean_plus), (minus, mean_minus) = (peaked_profile(random, particle) for _ in range(2))
    lines += ["[[component]]", f"plus = {plus}", f"minus = {minus}"]
    return "\n".join(lines), f"{particle},{particle}", moment * mean_plus * mean_minus


@pytest.mark.parametrize(
    "seed", [*range(4), *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(4, 16))]
)
def test_the_moments_of_random_cards(beamgrid, tmp_path, seed):
    card, partons, moment = random_card(seed)
    grid = tmp_path / "peaks.h5"
    beamgrid("build", "-", "-o", grid, input=card)
    moment *= json.loads(beamgrid("info", grid, "--json").stdout)["components"][0]["weight"]
    asked = grid, "--partons", partons
    done = beamgrid("xsec", *asked, "--sigma", f"(s/{SQRT_S}^2)^2", "--min-mass", 1, "--json")
    assert json.loads(done.stdout)["full"] == pytest.approx(moment, rel=1e-7)
    nodes = np.linspace(1, 1.01 * SQRT_S, 12)
    text = "\n".join(map(str, nodes))
    weights = column(
        beamgrid("spectrum", *asked, "--nodes", "-", "--degree", 4, input=text), "weight"
    )
    assert weights @ (nodes / SQRT_S) ** 4 == pytest.approx(moment, rel=1e-7)


@pytest.mark.parametrize("fold", ["true", "false"])
def test_the_middle_of_three_peaks(beamgrid, tmp_path, fold):
    """Two lines in each beam give three in the mass, with the shares 1/4, 1/2 and 1/4."""
    card = f"""name = "lines"
        isr.model = "none"
        [beams]
        energy = 120
        fold_spread = {fold}
        spread.factor = [0.9969, 0.997, 0.9971, 1.0029, 1.003, 1.0031]
        spread.density = [0, 1, 0, 0, 1, 0]"""
    grid = tmp_path / "lines.h5"
    beamgrid("build", "-", "-o", grid, input=card)
    shares = column(beamgrid("spectrum", grid, "--bins", "238.8:241.2:3"), "luminosity")
    assert shares == pytest.approx([0.25, 0.5, 0.25], rel=1e-7)
    done = beamgrid("xsec", grid, "--sigma", 1, "--min-mass", 100, "--json")
    assert json.loads(done.stdout)["full"] == pytest.approx(1, rel=1e-7)


def test_the_response_to_a_very_narrow_resonance(beamgrid):
    mass, width = 100, 1e-6
    side = width * np.sinh(np.linspace(0, 14, 700))
    nodes = np.concatenate([mass - side[:0:-1], mass + side[:100]])
    asked = "isronlyll", "--sqrt-s", mass, "--min-mass", nodes[0]
    done = beamgrid("spectrum", *asked, "--nodes", "-", input="\n".join(map(repr, nodes.tolist())))
    folded = column(done, "weight") @ (1 / (1 + (2 * (nodes - mass) / width) ** 2))
    done = beamgrid("xsec", *asked, "--sigma", f"1/(1+(2*(sqrt(s)-{mass})/{width})^2)", "--json")
    assert folded == pytest.approx(json.loads(done.stdout)["full"], rel=1e-6)


def test_a_spread_below_rounding_is_none(beamgrid):
    asked = "spectrum", "isronlyll", "--sqrt-s", 100, "--bins", "99:101:2"
    assert beamgrid(*asked, "--spread", 1e-300).stdout == beamgrid(*asked).stdout


def test_the_scale_follows_the_mass_above_sqrt_s(beamgrid):
    asked = "ilc-250-2017", "--mu", "shat"
    done = beamgrid("xsec", *asked, "--sigma", 1, "--min-mass", 250, "--json")
    bins = column(beamgrid("spectrum", *asked, "--bins", "250:253:3"), "luminosity")
    assert bins.sum() == pytest.approx(json.loads(done.stdout)["full"], rel=1e-8)
    assert bins[0] == pytest.approx(0.1049561, abs=1e-7)


def test_a_step_at_one_energy_of_a_scan(beamgrid):
    asked = "xsec", "bepc2-jpsi-2008", "--sigma", "1+(s>=3.5537^2)", "--min-mass", 3, "--json"
    scan = json.loads(beamgrid(*asked, "--sqrt-s", "3.55,3.5537,3.56").stdout)["scan"]
    alone = json.loads(beamgrid(*asked, "--sqrt-s", 3.5537, "--spread", 0).stdout)
    assert scan[1]["isr"] == pytest.approx(alone["isr"], rel=1e-8)
