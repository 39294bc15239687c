"""The plug-in in conda-forge's Pythia, driven by a card alone, against `xsec` and `spectrum`."""

import io
import json
import os
import re
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest
from scipy.stats import chi2, kstest

pytestmark = pytest.mark.slow

# Fixed couplings and sharp masses, so that Pythia's Born cross sections have the forms below.
HARD_PROCESS = """
PartonLevel:all = off
SigmaProcess:alphaEMorder = 0
SigmaProcess:alphaSorder = 0
SigmaProcess:factorScale2 = 4
PhaseSpace:useBreitWigners = off
23:m0 = 91.1876
23:doForceWidth = on
23:mWidth = 2.4952
25:m0 = 125
6:m0 = 173
ProcessLevel:resonanceDecays = off
"""
ZH = "HiggsSM:ffbar2HZ = on"
TOP = "Top:ffbar2ttbar(s:gmZ) = on"
MUONS = "WeakSingleBoson:ffbar2gmZ = on\n23:onMode = off\n23:onIfAny = 13\nPhaseSpace:mHatMin = {}"
MZ2, GAMMA_Z2 = 91.1876**2, 2.4952**2


def born_zh():
    kallen = f"((1 - {(125 + 91.1876) ** 2}/s)*(1 - {(125 - 91.1876) ** 2}/s))"
    return f"1e4*s*sqrt({kallen})*({kallen} + 12*{MZ2}/s)/((s - {MZ2})^2 + {MZ2 * GAMMA_Z2})"


def born_pair(charge, axial, mass):
    """e+e- -> f fbar through a photon and a Z of running width, up to a constant factor."""
    electron, vector = -1 + 4 * 0.2315, axial - 4 * 0.2315 * charge
    coupling = 1 / (16 * 0.2312 * (1 - 0.2312))
    pole = f"((s - {MZ2})^2 + s^2*{GAMMA_Z2 / MZ2})"
    mixed = f"({-2 * coupling * electron * charge * vector})*s*(s - {MZ2})/{pole}"
    z = f"{coupling**2 * (electron**2 + 1)}*s^2/{pole}"
    beta2 = f"(1 - {4 * mass**2}/s)"
    vectors = f"({charge**2} + {mixed} + {vector**2}*{z})*(1 + {2 * mass**2}/s)"
    return f"1e4*sqrt({beta2})*({vectors} + {z}*{beta2})/s"


# The design, its √s or that of a scan, the process, its Born, and its lowest mass.
RUNS = {
    "fccee-zh-2025": (240, ZH, born_zh(), 216.2),
    "ilc-250-2017": (250, ZH, born_zh(), 216.2),
    "clic-3000-2010": (3000, MUONS.format(100), born_pair(-1, -1, 0), 100),
    "ilc-350-2013": (350, TOP, born_pair(2 / 3, 1, 173), 346.1),
    "fccee-z-2025": (87.9, MUONS.format(50), born_pair(-1, -1, 0), 50),
}


@pytest.fixture(scope="module")
def plugin(beamgrid, call, pythia_prefix, tmp_path_factory):
    """An export for fccee-zh-2025, built as the manual says, with a host program beside it."""
    folder = tmp_path_factory.mktemp("pythia")
    beamgrid("export", "fccee-zh-2025", "--format", "pythia", "-o", folder)
    path = f"{os.environ['PATH']}{os.pathsep}{pythia_prefix / 'bin'}"
    call("make", "-C", folder, env=os.environ | {"PATH": path})
    libraries = call(pythia_prefix / "bin/pythia8-config", "--libs").split()
    source = Path(__file__).with_name("pythia_host.cpp")
    call("c++", f"-I{pythia_prefix}/include", source, "-o", folder / "host", *libraries)
    return folder


@pytest.fixture(scope="module")
def pythia(call, plugin, pythia_prefix, root):
    """Runs a card, after the exported lines unless `beams` gives others."""

    def run(*lines, events=0, beams=None, status=0):
        beams = (plugin / "beams.cmd").read_text() if beams is None else beams
        general = f"Main:numberOfEvents = {events or 20}", "Print:quiet = on"
        (plugin / "card").write_text("\n".join([beams, *general, *lines, ""]))
        env = os.environ | {"BEAMGRID_PATH": str(root / "grids")}
        env["PYTHIA8DATA"] = str(pythia_prefix / "share/Pythia8/xmldoc")
        printed = call(plugin / "host", "card", "rows", status=status, cwd=plugin, env=env)
        if status != 0:
            return printed
        sigma, error = map(float, re.search(r"^sigma (\S+) (\S+)", printed, re.M).groups())
        weight, a, b, mass, vertex, missing = np.fromfile(plugin / "rows").reshape(-1, 6).T
        columns = {"weight": weight, "a": a, "b": b, "mass": mass, "vertex": vertex}
        return SimpleNamespace(sigma=sigma, error=error, missing=missing, **columns)

    return run


def plain_beams(sqrt_s):
    return f"Beams:idA = 11\nBeams:idB = -11\nBeams:eCM = {sqrt_s}"


def read_csv(result):
    return np.genfromtxt(io.StringIO(result.stdout), delimiter=",", names=True)


def check_ratio(run, without, expected):
    ratio = run.sigma / without.sigma
    error = ratio * np.hypot(run.error / run.sigma, without.error / without.sigma)
    print(f"ratio {ratio:.5f} +- {error:.5f}, expected {expected:.5f}")
    assert error < 0.003 * ratio
    assert abs(ratio - expected) < 3 * error


def check_shape(values, weights, fine, content):
    """Compares in 20 bins of about equal content. 0.0027 is the chance of three standard errors."""
    shares = np.cumsum(content) / content.sum()
    last = np.unique(np.searchsorted(shares, np.arange(1, 20) / 20))
    expected = np.diff([0, *shares[last], 1]) * weights.sum()
    edges = [0, *fine["high"][last], np.inf]
    found = np.histogram(values, edges, weights=weights)[0]
    value = ((found - expected) ** 2 / np.histogram(values, edges, weights=weights**2)[0]).sum()
    print(f"chi2 {value:.1f} for {len(last)}")
    assert len(last) > 15
    assert chi2.sf(value, len(last)) > 0.0027


@pytest.mark.parametrize("design", RUNS)
def test_a_run_follows_the_grid(beamgrid, pythia, design):
    sqrt_s, process, born, lowest = RUNS[design]
    scan = f"Beamgrid:sqrtS = {sqrt_s}"
    run = pythia(HARD_PROCESS, process, f"Beamgrid:grid = {design}", scan, events=80_000)
    without = pythia(HARD_PROCESS, process, beams=plain_beams(sqrt_s), events=80_000)
    print(f"{design}: {np.mean(run.weight != 1):.1e} of the weights are not 1")
    assert np.mean(run.weight != 1) < 1e-3

    beams = design, "--sqrt-s", sqrt_s, "--mu", "shat"
    sigma = "--sigma", born, "--min-mass", lowest
    exact = json.loads(beamgrid("xsec", *beams, *sigma, "--json").stdout)
    check_ratio(run, without, exact["full"] / exact["isr"])

    bins = "--bins", f"{lowest}:{1.02 * sqrt_s}:6000"
    fine = read_csv(beamgrid("spectrum", *beams, *bins))
    centres = (fine["low"] + fine["high"]) / 2
    at_centres = eval(born.replace("^", "**"), {"s": centres**2, "sqrt": np.sqrt})
    check_shape(run.mass, run.weight, fine, fine["luminosity"] * at_centres)

    # The beams follow their spectrum times the cross section with ISR at their √s.
    fine = read_csv(beamgrid("spectrum", *beams[:3], *bins, "--no-isr"))
    steps = np.geomspace(centres[0] - lowest, centres[-1] - lowest, 40)
    energies = np.unique([*(lowest + steps), *np.linspace(0.95 * sqrt_s, centres[-1], 15)])
    energies = energies[energies > lowest]
    isr = "isronlyll", "--set", "isr.alpha=1/137.036", "--mu", "shat"
    line = read_csv(beamgrid("xsec", *isr, *sigma, "--sqrt-s", ",".join(map(str, energies))))
    logs = np.interp(np.log(centres - lowest), np.log(energies - lowest), np.log(line["isr"]))
    check_shape(2 * np.sqrt(run.a * run.b), run.weight, fine, fine["luminosity"] * np.exp(logs))


CARD = """
name = "lopsided"
[beams]
energy = { plus = 62, minus = 250 }
crossing_angle = 0.2
"""
SHAPE = "{ factor = [0.96, 0.99, 1.04], density = [0, 1, 0.5] }"
BEAMS = {
    "correlated": "spread = [0.02, 0.01]\nspread_correlation = -0.8",
    "tabulated": f"spread = [{SHAPE}, 0.01]",
    "folded": "spread = [0.02, 0.01]\nfold_spread = true",
}


@pytest.mark.parametrize("kind", BEAMS)
def test_unequal_beams_with_any_spread(beamgrid, pythia, tmp_path, kind):
    """Without ISR, near the threshold, and with the positron along +z for the tabulated spread."""
    (tmp_path / "card.toml").write_text(f'{CARD}{BEAMS[kind]}\n[isr]\nmodel = "none"\n')
    grid = tmp_path / "grid.h5"
    beamgrid("build", tmp_path / "card.toml", "--tolerance", 1e-6, "-o", grid)
    lines = [HARD_PROCESS, ZH, "PDF:lepton = off"]
    without = pythia(*lines, beams=plain_beams(219), events=100_000)
    if kind == "tabulated":
        lines += ["Beams:idA = -11", "Beams:idB = 11"]
    far_from_design = "Beamgrid:sqrtS = 219", "Beamgrid:anyEnergy = on"
    run = pythia(*lines, f"Beamgrid:grid = {grid}", *far_from_design, events=100_000)
    options = "--sqrt-s", 219, "--sigma", born_zh(), "--min-mass", 216.2, "--json"
    exact = json.loads(beamgrid("xsec", grid, *options).stdout)
    check_ratio(run, without, exact["full"] / exact["born"])
    minus, plus = (run.b, run.a) if kind == "tabulated" else (run.a, run.b)
    assert np.mean(minus / plus) == pytest.approx(250 / 62, rel=0.02)
    assert run.missing.max() < 1e-5
    if kind == "correlated":
        assert np.corrcoef(minus, plus)[0, 1] == pytest.approx(-0.8, abs=0.1)


def test_muon_beams(beamgrid, pythia):
    """With Pythia's own ISR of a muon."""
    design, muons = "muon-3000-2023", ("Beams:idA = 13", "Beams:idB = -13")
    lines = HARD_PROCESS, TOP, *muons
    run = pythia(*lines, f"Beamgrid:grid = {design}", events=80_000)
    without = pythia(*lines, beams=plain_beams(3000), events=80_000)
    options = "--mu", "shat", "--sigma", born_pair(2 / 3, 1, 173), "--min-mass", 346.1, "--json"
    exact = json.loads(beamgrid("xsec", design, *options).stdout)
    check_ratio(run, without, exact["full"] / exact["isr"])
    assert kstest((run.a / 1500 - 1) / 1e-3, "norm").pvalue > 0.0027


def test_cuts_hold_without_isr(pythia):
    lines = "Beamgrid:grid = clic-3000-2010", "PDF:lepton = off", "PhaseSpace:mHatMax = 2000"
    run = pythia(HARD_PROCESS, MUONS.format(500), *lines, events=2000)
    assert 500 <= run.mass.min() < 520
    assert 1980 < run.mass.max() <= 2000


def test_several_processes_add_up(pythia):
    """Fusion has three outgoing particles, and other maxima than ZH."""
    fusion, grid = "HiggsSM:ff2Hff(t:WW) = on", "Beamgrid:grid = clic-380-2018"
    parts = [pythia(HARD_PROCESS, process, grid, events=5000) for process in (ZH, fusion)]
    both = pythia(HARD_PROCESS, ZH, fusion, grid, events=5000)
    error = np.linalg.norm([run.error for run in (*parts, both)])
    assert abs(both.sigma - parts[0].sigma - parts[1].sigma) < 3 * error
    # Fusion rises with the energy, so beamstrahlung lowers it.
    without = pythia(HARD_PROCESS, fusion, beams=plain_beams(380), events=5000)
    assert 0.85 < parts[1].sigma / without.sigma < 0.97


def test_showered_events_add_up_to_their_beams_and_keep_the_vertex(pythia):
    vertex = "Beams:allowVertexSpread = on", "Beams:sigmaVertexZ = 0.6"
    run = pythia(ZH, *vertex, events=500)
    assert len(run.mass) == 500
    assert run.missing.max() < 1e-3
    assert np.mean(run.a + run.b > 240) > 0.2
    assert kstest(run.vertex / 0.6, "norm").pvalue > 0.0027


@pytest.mark.parametrize(
    ("lines", "cause"),
    [
        ("Beams:eCM = 240", "set Beamgrid:sqrtS"),
        ("Beams:frameType = 2\nBeams:eA = 120", "Beams:eA"),
        ("Beams:allowMomentumSpread = on\nBeams:sigmaPzA = 0.2", "the energy spread"),
        ("Beamgrid:grid = fccee-zh-2205", "fccee-zh-2205"),
        ("Beamgrid:grid = muon-3000-2023", "Beams:idA = 13"),
        ("Beamgrid:grid = isronlyll", "states no energy"),
        ("Beamgrid:sqrtS = 365", "over 10%"),
        ("Beams:idA = 2212\nBeams:idB = 2212", "Beams:idA = 11"),
        ("SecondHard:generate = on", "SecondHard:generate"),
        ("SoftQCD:all = on", "SoftQCD:all"),
        ("PDF:lepton2gamma = on", "PDF:lepton2gamma"),
        ("PhaseSpace:mHatMin = 243", "below the threshold or the cuts"),
    ],
)
def test_what_it_cannot_serve_stops_the_run(pythia, lines, cause):
    printed = pythia(HARD_PROCESS, ZH, lines, status=1)
    assert cause in re.search("PYTHIA Abort from BeamgridBeams: .*", printed)[0]
