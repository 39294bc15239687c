"""beamgrid simulate with the built-in engine: against theory, and against GuineaPig's cards."""

import json
import math
import os

import numpy as np
import pytest
import tomllib
from scipy.integrate import quad
from scipy.special import dawsn, kv, ndtr

ALPHA = 1 / 137.035999
MASS = 0.51099895e-3
RADIUS = 2.8179403262e-15
# Its bunches are so stiff that they pass through each other unchanged.
RIGID = """name = "rigid"
[machine]
energy = 250
particles = 2e9
beta_x = 1
beta_y = 0.1
sigma_x = "400 nm"
sigma_y = "20 nm"
sigma_z = "10 um"
"""


@pytest.fixture
def simulate(beamgrid, tmp_path):
    """Runs with an empty PATH, and gives the report and the card. `changes` are KEY=VALUE."""

    def run(machine, *changes, options=(), status=0):
        if "\n" in machine:
            (tmp_path / "m.toml").write_text(machine)
            machine = "m.toml"
        sets = [word for change in changes for word in ("--set", change)]
        arguments = "simulate", machine, "-o", "card.toml", "--json", *sets, *options
        done = beamgrid(*arguments, cwd=tmp_path, env={**os.environ, "PATH": ""}, status=status)
        if status == 2:
            return done.stderr
        return json.loads(done.stdout), (tmp_path / "card.toml").read_text()

    return run


def small(runs=1, macroparticles=10_000):
    return f"simulation.runs={runs}", f"simulation.macroparticles={macroparticles}"


def mean_loss(report):
    return sum(report["mean_loss"].values()) / 2


def quantum_power(upsilon):
    """The radiated power over the classical one, by Sokolov and Ternov's integral."""

    def integrand(z):
        v = 1.5 * upsilon * z / (1 + 1.5 * upsilon * z)
        tail = quad(lambda t: kv(1 / 3, t), z, np.inf)[0]
        return z * (1 - v) ** 3 * ((1 - v + 1 / (1 - v)) * kv(2 / 3, z) - tail)

    return 9 * math.sqrt(3) / (8 * math.pi) * quad(integrand, 0, 30, points=[0.1, 1])[0]


@pytest.mark.slow
def test_rigid_bunches_have_the_luminosity_and_the_loss_of_theory(simulate):
    """A colliding lepton has crossed half of the other bunch. The field is that of a thin sheet."""
    particles, sigma_x, sigma_y, sigma_z = 2e9, 400e-9, 2e-9, 3e-6
    report, _ = simulate(RIGID, "sigma_y=2 nm", "sigma_z=3 um", *small(2, 100_000))
    gamma = 250 / MASS
    u = np.linspace(-4, 4, 41)
    x, y, z = np.meshgrid(u / math.sqrt(2), u / math.sqrt(2), u, indexing="ij")
    f_x = math.sqrt(2) * dawsn(x / math.sqrt(2))
    f_y = math.sqrt(math.pi / 2) * np.exp(-(x**2) / 2) * (2 * ndtr(y) - 1)
    kick = 2 * RADIUS * particles * np.hypot(f_x, f_y) / (sigma_x + sigma_y)
    # The kick for each metre of the lepton's path, which is half of the other bunch's length.
    force = kick * 2 * np.exp(-(z**2) / 2) / (math.sqrt(2 * math.pi) * sigma_z)
    upsilon = gamma * RADIUS / ALPHA * force
    nodes = np.linspace(1e-4, upsilon.max() ** 0.5, 12) ** 2
    power = np.interp(upsilon**0.5, nodes**0.5, [quantum_power(node) for node in nodes])
    spent = (2 / 3 * RADIUS * gamma * force**2 * power).sum(axis=2) * 0.2 * sigma_z / 2
    weight = np.exp(-(x**2) - y**2)[:, :, 0]
    assert upsilon.max() > 0.5 and report["disruption"]["y"] < 0.3
    assert mean_loss(report) == pytest.approx(np.average(spent, weights=weight) / 2, rel=0.04)
    rigid = particles**2 / (4 * math.pi * sigma_x * sigma_y) * 1e-4
    pinch = 1 + 2 / (3 * math.sqrt(math.pi)) * report["disruption"]["y"] / 2
    assert report["luminosity_per_crossing"] == pytest.approx(rigid * pinch, rel=0.015)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "runs", "tolerance"), [("clic-3000-2010", 2, 0.03), ("fccee-zh-2025", 4, 0.08)]
)
def test_a_design_has_guineapigs_figures(simulate, root, name, runs, tolerance):
    """CLIC has coherent pairs, and the ring a large crossing angle."""
    report, _ = simulate(name, f"simulation.runs={runs}")
    shipped = tomllib.loads((root / f"grids/{name}.toml").read_text())["provenance"]["result"]
    assert report["luminosity"] == pytest.approx(shipped["luminosity"], rel=0.04)
    assert report["top_1_percent"] == pytest.approx(shipped["top_1_percent"], abs=0.01)
    assert mean_loss(report) == pytest.approx(shipped["mean_loss"], rel=tolerance)
    assert 0 < report["noise"]["mean_loss"] < tolerance * mean_loss(report)


@pytest.mark.slow
def test_from_a_name_to_a_validated_grid_with_guineapigs_spectrum(beamgrid, simulate, tmp_path):
    report, text = simulate("clic-380-2018", "simulation.runs=2")
    card = tomllib.loads(text)
    assert (report["engine"], report["guineapig"], report["warnings"]) == ("builtin", None, [])
    assert card["provenance"]["simulation"]["engine"] == "builtin" and "GuineaPig" not in text
    grid = tmp_path / "grid.h5"
    beamgrid("build", tmp_path / "card.toml", "-o", grid, "--tolerance", 1e-5)
    beamgrid("validate", grid, "--points", 20)

    def spectrum(name, partons):
        options = "--no-isr", "--bins", "5:395:39", "--partons", partons
        rows = beamgrid("spectrum", name, *options).stdout.split()
        table = np.genfromtxt(rows, delimiter=",", names=True)
        return np.cumsum(table["luminosity"])

    for partons, tolerance in [
        ("lepton,lepton", 0.01),
        ("photon,lepton", 0.02),
        ("photon,photon", 0.04),
    ]:
        ours, guineapig = (spectrum(name, partons) for name in (grid, "clic-380-2018"))
        assert np.abs(ours - guineapig).max() < tolerance * guineapig[-1]


def test_a_seed_gives_one_card_on_any_number_of_threads(simulate):
    def card(*options):
        return simulate("fccee-top-2025", *small(2), options=options)[1]

    assert card("--threads", 1) == card("--threads", 5) != card("--seed", 2)


def test_changes_reach_each_beam_and_the_card(simulate):
    changes = "machine.particles.minus=4e9", "sigma_z=50 um", "energy=[100, 400]"
    report, text = simulate(RIGID, *changes, *small())
    card = tomllib.loads(text)
    assert card["provenance"]["machine"]["particles"] == {"plus": 2e9, "minus": 4e9}
    assert "machine.sigma_z=50 um" in card["description"] and report["noise"] is None
    assert card["isr"] == {"model": "ll", "alpha": "1/137.035999"}
    # The classical loss goes as a beam's own energy, and as the square of the other's charge.
    assert report["mean_loss"]["plus"] / report["mean_loss"]["minus"] == pytest.approx(
        1.05, abs=0.3
    )


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ("simulation.half_width_x=2", "left the mesh"),
        ("simulation.half_width_y=2", "left the mesh"),
        ("beta_y=0.6 um", "not flat there"),
        ("sigma_z=20 mm", "the vertical disruption is"),
    ],
)
def test_the_end_of_its_range_draws_a_warning(simulate, change, cause):
    report, card = simulate(
        RIGID, "sigma_y=5 nm", change, *small(1, 4000), "simulation.steps=1", status=None
    )
    assert cause in str(report["warnings"]) and cause in tomllib.loads(card)["note"]


@pytest.mark.parametrize(
    ("changes", "options", "cause"),
    [
        (["sigma_y=400 nm"], [], "--engine guineapig"),
        (["sigma_y=400 nm", "sigma_x=20 nm"], [], "needs flat bunches"),
        (["particles=1e14", "sigma_z=1 nm", "sigma_x=4 um"], [], "would radiate up to"),
        (["partciles=1e9"], [], 'Did you mean "particles"'),
        (["particles"], [], "KEY=VALUE"),
        ([], ["--engine", "builtin", "--keep", "runs"], "--keep is for GuineaPig"),
        ([], ["--engine", "builtin", "--deck-only"], "leave out --deck-only"),
        ([], ["--engine", "guineapig"], "can't find GuineaPig"),
    ],
)
def test_refusals(simulate, tmp_path, changes, options, cause):
    assert cause in simulate(RIGID, *changes, options=options, status=2)
    assert not (tmp_path / "card.toml").exists()
