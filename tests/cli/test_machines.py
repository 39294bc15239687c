"""GuineaPig's decks, the crossing angle, and photon colliders."""

import csv
import json
import math
import re

import numpy as np
import pytest
import tomllib
from scipy.integrate import quad

DECK = """# Two of them.
$ACCELERATOR:: other { energy=1; }
$ACCELERATOR:: mine
{energy=150; energy.2=100; particles=1.0; beta_x=14; emitt_x=8;
 sigma_y=6.5; emitt_y=0.04; sigma_z=2*100; waist_y=0.5*sigma_z.1; offset_x=0; offset_y.1=3;
 espread=2e-3; which_espread=3; angle_x=0.005; f_rep=10; n_b=500; charge_sign=-1;}
$PARAMETERS:: run {n_x=32; cut_x=3*sigma_x.1;}
"""
UPSILON = "389379*12*pi*2.72e-07*0.0205/((s-10.5794^2)^2+(10.5794*0.0205)^2)"
RING = """name = "ring"
beams = { energy = [3.8, 7.375], spread = 0.0007, crossing_angle = "75 mrad" }
isr.alpha = "1/137.036"
"""
SQRT_S = 2 * math.sqrt(3.8 * 7.375) * math.cos(0.0375)


@pytest.fixture
def simulate(beamgrid, tmp_path):
    def run(text, *options, status=0):
        (tmp_path / "acc.dat").write_text(text)
        return beamgrid("simulate", tmp_path / "acc.dat", *options, status=status, cwd=tmp_path)

    return run


@pytest.mark.parametrize("text", [DECK, "\ufeff" + DECK.replace("\n", "\r\n")])
def test_a_deck_is_the_machine_that_it_prints(simulate, text):
    chosen = "--accelerator", "mine"
    printed = simulate(text, *chosen, "--print-machine")
    machine = tomllib.loads(printed.stdout)["machine"]
    assert [machine[key] for key in ("energy", "rate", "crossing_angle", "waist_shift")] == [
        [100, 150],
        5000,
        0.01,
        "100 um",
    ]
    assert "offset_y" in printed.stderr and "offset_x" not in printed.stderr
    deck = simulate(text, *chosen, "--deck-only").stdout
    assert deck == simulate(printed.stdout, "--deck-only").stdout
    values = {key: float(value) for key, value in re.findall(r"(\S+)=(\S+);", deck)}
    gamma = 150 / 0.51099895e-3
    assert values["sigma_x.1"] == pytest.approx(1e9 * math.sqrt(8e-6 / gamma * 14e-3), rel=1e-6)
    assert values["beta_y.1"] == pytest.approx(1e3 * 6.5e-9**2 * gamma / 4e-8, rel=1e-6)
    assert values["angle_x"] == 0.005


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        (":: mine", ":: his", "other, his: choose one with --accelerator"),
        ("beta_x=14;", "", "give two of"),
        ("beta_x=14;", "beta_x=14", "acc.dat:4: 'beta_x=14 emitt_x=8'"),
        ("2*100", "2*length", "acc.dat:5: '2*length' is no number"),
        ("charge_sign=-1;}", "charge_sign=1;}", "same charge"),
        ("n_x=32;", "n_x=32; charge_sign=1;", "same charge"),
        ("charge_sign=-1;}", "", "acc.dat:3: a block"),
    ],
)
def test_a_bad_deck(simulate, old, new, cause):
    assert (
        cause
        in simulate(
            DECK.replace(old, new), "--accelerator", "mine", "--print-machine", status=2
        ).stderr
    )


def translated(simulate, *pairs, options=()):
    """The table [machine] and the warnings, after each old text in the deck becomes the new one."""
    text = DECK
    for old, new in pairs:
        text = text.replace(old, new)
    done = simulate(text, "--accelerator", "mine", "--print-machine", *options)
    return tomllib.loads(done.stdout)["machine"], done.stderr


def test_parameters_give_what_guineapig_reads_from_them(simulate):
    machine, warnings = translated(simulate, ("n_x=32;", "espread.2=0.004; f_rep=20; energy=7;"))
    assert (machine["spread"], machine["rate"]) == ([0.004, 0.002], 10_000)
    assert machine["energy"] == [100, 150] and "no place for energy, offset_y" in warnings


def test_parameters_that_differ_are_chosen_by_name(simulate):
    two = "$PARAMETERS::", "$PARAMETERS:: wide {espread=0.01;}\n$PARAMETERS::"
    machine, warnings = translated(simulate, two)
    assert machine["spread"] == 0.002 and "differ in espread" in warnings
    machine, warnings = translated(simulate, two, options=("--parameters", "wide"))
    assert machine["spread"] == 0.01 and "differ in" not in warnings and "n_x" not in warnings


def test_every_key_that_is_not_carried_over_is_named(simulate):
    more = "n_x=32; ip_dispersion.1=0.1; do_eloss=0; do_isr=1; grids=0;"
    _, warnings = translated(simulate, ("n_x=32;", more))
    assert "no place for do_eloss, do_isr, ip_dispersion, offset_y, so" in warnings
    assert "in place of cut_x, grids, n_x" in warnings


@pytest.mark.parametrize(
    ("stated", "switch", "spread"),
    [("", "do_espread=1;", 0.001), ("espread.1=2e-3;", "", [0.001, 0.002]), ("", "", None)],
)
def test_a_spread_that_is_not_stated_is_guineapigs_default(simulate, stated, switch, spread):
    machine, _ = translated(simulate, ("espread=2e-3;", stated), ("n_x=32;", switch))
    assert machine.get("spread") == spread


def test_a_size_gives_way_to_the_emittance_and_beta(simulate):
    machine, warnings = translated(simulate, ("beta_x=14;", "beta_x=14; sigma_x=900;"))
    assert machine == translated(simulate)[0] and "sigma_x is 900 nm" in warnings


@pytest.fixture(scope="module", params=[[], ["--fold-spread"]], ids=["plain", "folded"])
def ring(beamgrid, tmp_path_factory, request):
    path = tmp_path_factory.mktemp("ring") / "ring.h5"
    beamgrid("build", "-", "-o", path, *request.param, input=RING)
    return path


def test_the_crossing_angle_reaches_the_cross_section(beamgrid, ring):
    result = json.loads(
        beamgrid("xsec", ring, "--sigma", UPSILON, "--min-mass", 10.558, "--json").stdout
    )
    assert result["sqrt_s"] == pytest.approx(SQRT_S, rel=1e-14)
    assert result["full"] == pytest.approx(0.9106, rel=0.002)
    assert "format 3.0" in beamgrid("info", ring).stdout
    beamgrid("validate", ring, "--points", 10)


def test_events_have_the_angles_sqrt_s(beamgrid, ring):
    """Partons are those of a head-on collision, and beams have their energy in the laboratory."""
    info = json.loads(beamgrid("info", ring, "--json").stdout)
    assert info["nominal_energy"] == {"plus": 3.8, "minus": 7.375}
    rows = csv.DictReader(beamgrid("sample", ring, "-n", 20_000).stdout.split())
    tau = np.array([float(row["x_plus"]) * float(row["x_minus"]) for row in rows])
    masses = 2 * np.sqrt(tau * info["energy"]["plus"] * info["energy"]["minus"])
    above = json.loads(beamgrid("xsec", ring, "--sigma", 1, "--min-mass", SQRT_S, "--json").stdout)
    assert np.mean(masses > SQRT_S) == pytest.approx(above["full"], abs=0.01)
    beams = np.loadtxt(beamgrid("sample", ring, "-n", 5000, "--beams-only").stdout.splitlines())
    assert beams.mean(axis=0) == pytest.approx([7.375, 3.8], rel=5e-5)


@pytest.mark.parametrize("kind", ["madgraph", "madgraph-beams", "emela", "c", "lhapdf", "circe2"])
def test_each_export_names_the_head_on_energies(beamgrid, tmp_path, kind):
    beamgrid("build", "-", "--set", "beams.spread=0", "-o", tmp_path / "g.h5", input=RING)
    done = beamgrid("export", tmp_path / "g.h5", "--format", kind, "-o", tmp_path / "out")
    plus, minus = map(
        float, re.search(r"Beam energies: (\S+) GeV.*?, (\S+) GeV", done.stdout).groups()
    )
    assert 2 * math.sqrt(plus * minus) == pytest.approx(SQRT_S, rel=1e-10)
    assert "75 mrad" in done.stdout


def test_compton_beams_are_an_ordinary_card(beamgrid, root, tmp_path):
    grid = tmp_path / "g.h5"
    assert (
        "warning"
        not in beamgrid("build", root / "examples/cards/compton-500.toml", "-o", grid).stderr
    )

    def f(y):
        r = y / (4.8 * (1 - y))
        return (1 / (1 - y) + 1 - y - 4 * r * (1 - r)) / (1 + math.exp((y - 4.8 / 5.8) / 0.002))

    mean = quad(lambda y: y * f(y), 0, 0.95, points=[0.82])[0] / 1.83481
    done = beamgrid(
        "xsec", grid, "--partons", "photon,photon", "--sigma", "s/500^2", "--min-mass", 1, "--json"
    )
    assert json.loads(done.stdout)["full"] == pytest.approx(mean**2, rel=1e-6) and not done.stderr
    beamgrid("plot", grid, "-o", tmp_path / "g.svg")
    assert "γγ" in (tmp_path / "g.svg").read_text()


def test_a_run_of_photons_alone_is_fitted(beamgrid, tmp_path):
    y = np.random.default_rng(1).beta(3, 4, (50_000, 2))
    np.savetxt(tmp_path / "lumi.gg.out", 250 * y)
    beamgrid(
        "fit",
        tmp_path / "lumi.gg.out",
        "--energy",
        250,
        "-o",
        tmp_path / "c.toml",
        "--plot",
        tmp_path / "f.svg",
    )
    beamgrid("build", tmp_path / "c.toml", "-o", tmp_path / "g.h5")
    bins = beamgrid(
        "spectrum", tmp_path / "g.h5", "--partons", "photon,photon", "--bins", "1:501:50"
    ).stdout
    fitted = np.cumsum([float(row["luminosity"]) for row in csv.DictReader(bins.split())])
    counted = np.cumsum(
        np.histogram(500 * np.sqrt(y.prod(axis=1)), np.linspace(1, 501, 51))[0]
    ) / len(y)
    assert np.abs(fitted - counted).max() < 0.01


@pytest.mark.parametrize("name", ["teslagg_500_polavg", "teslage_500"])
@pytest.mark.slow
def test_real_photon_colliders(beamgrid, shared, tmp_path, name):
    done = beamgrid("fit", shared / f"beams/circe2/{name}.20bins.circe", "-o", tmp_path / "c.toml")
    distances = re.findall(r"^  all +\d+ +(\S+) +(\S+) +(\S+)", done.stdout, re.M)
    assert len(distances) == 3 and np.array(distances, dtype=float).max() < 0.01
