"""The jobs from Python, and `response` from C++."""

import csv
import json
import re
import signal
import sys
import time
import warnings

import numpy as np
import pytest
from scipy.integrate import quad
from scipy.optimize import fsolve

pytestmark = pytest.mark.filterwarnings("error")

Z_SHAPE = "s/((s-91.1876^2)^2+(91.1876*2.4952)^2)"


def z_shape(mass):
    return mass**2 / ((mass**2 - 91.1876**2) ** 2 + (91.1876 * 2.4952) ** 2)


@pytest.fixture
def quiet():
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        yield


def test_the_reader_does_not_load_the_jobs(run, python_package):
    code = "import sys, beamgrid; assert 'beamgrid._tools' not in sys.modules; beamgrid.xsec"
    run(sys.executable, "-c", code, env={"PYTHONPATH": python_package})


def test_xsec_is_the_commands(bg, beamgrid):
    options = "--sqrt-s", "91,92", "--min-mass", 60, "--spread", "0.2%,0.1%", "--json"
    scan = json.loads(beamgrid("xsec", "fccee-z-2025", "--sigma", Z_SHAPE, *options).stdout)["scan"]
    given = {"sqrt_s": [91, 92], "min_mass": 60, "spread": (0.002, 0.001)}
    assert bg.xsec("fccee-z-2025", Z_SHAPE, **given).scan == scan
    assert bg.xsec("fccee-z-2025", z_shape, **given).full == pytest.approx(
        [r["full"] for r in scan], rel=1e-10
    )


def test_functions_for_each_helicity(bg):
    given = {"min_mass": 60, "pol_minus": -0.8, "pol_plus": 0.3}
    both = bg.xsec("fccee-z-2025", sigma_lr=z_shape, sigma_rl=f"2*{Z_SHAPE}", **given)
    plain = bg.xsec("fccee-z-2025", z_shape, min_mass=60)
    assert both.full / plain.full == pytest.approx(0.9 * 0.65 + 2 * 0.1 * 0.35, rel=1e-9)


def test_the_reference(bg, shared, quiet):
    worst = 0
    for row in csv.DictReader((shared / "reference/xsec.csv").read_text().split()):
        sqrt_s, cut = float(row["sqrt_s"]), float(row["min_mass"])

        def sigma(mass, formula=row["sigma"]):
            return eval(formula.replace("^", "**"), vars(np) | {"s": mass**2}) + 0 * mass

        # Dense at the cut, which may be a threshold, and at both ends for narrow peaks.
        steps = np.geomspace(1e-9, 1, 4000) * (sqrt_s - cut)
        nodes = np.concatenate([cut + steps, sqrt_s - steps, np.geomspace(cut, sqrt_s, 20000)])
        nodes = np.unique(np.clip(nodes.round(9), cut, sqrt_s))
        folded = bg.response(row["grid"], sqrt_s, nodes) @ sigma(nodes)
        direct = bg.xsec(row["grid"], sigma, sqrt_s=sqrt_s, min_mass=cut).full
        worst = max(worst, *np.abs(np.array([*folded, direct]) / float(row["full"]) - 1))
    print(f"largest error {worst:.1e}")
    assert worst < 1e-6


@pytest.mark.parametrize(
    ("name", "energies", "options"),
    [
        ("fccee-z-2025", np.linspace(88, 94, 7), {}),
        ("fccee-z-2025", [91, 92], {"spread": "50 MeV", "mu": 30}),
        ("fccee-z-2025", [91], {"spread_correlation": -0.7}),
        ("ilc-250-2017", [230, 250], {"mu": "shat"}),
        ("ilc250nll", np.linspace(226, 274, 9), {"mu": "shat", "partons": (22, "lepton")}),
        ("clic-380-2018", [380], {"partons": "photon,photon"}),
    ],
)
def test_response_gives_xsec(bg, quiet, name, energies, options):
    nodes = np.linspace(50, 1.05 * max(energies), 6000)
    exact = bg.xsec(name, z_shape, sqrt_s=energies, min_mass=50, **options).full
    assert bg.response(name, energies, nodes, **options) @ z_shape(nodes) == pytest.approx(
        exact, rel=2e-7
    )


@pytest.mark.parametrize("degree", [1, 2, 3, 5])
def test_a_polynomial_of_the_degree_is_exact(bg, quiet, degree):
    nodes = np.array([100, 130, 171, 200, 230, 244, 251, 260.0])
    exact = bg.xsec("ilc-250-2017", lambda m: (m - 90) ** degree, min_mass=100).full
    weights = bg.response("ilc-250-2017", 250, nodes, degree=degree)
    assert weights @ (nodes - 90) ** degree == pytest.approx([exact], rel=1e-7)


def test_the_weights_are_smooth(bg):
    """Differences over a step that a minimiser may take agree with those over a wide one."""
    nodes = np.linspace(60, 100, 800)

    def slope(step, of):
        values = [
            bg.response("fccee-z-2025", nodes=nodes, **of(h)) @ z_shape(nodes)
            for h in (step, -step)
        ]
        return (values[0] - values[1]) / step

    for of in (lambda h: {"sqrt_s": 90 + h}, lambda h: {"sqrt_s": 91.2, "spread": 1e-3 * (1 + h)}):
        assert slope(1e-5, of) == pytest.approx(slope(1e-2, of), rel=1e-3)


def test_it_warns_of_luminosity_above_the_nodes(bg):
    with pytest.warns(UserWarning, match="above them"):
        bg.response("fccee-z-2025", 91.2, np.linspace(60, 91.3, 100))


def test_the_spectrum_of_a_gaussian(bg):
    """Two equal spreads, and no other loss."""
    grid = bg.build("isronlyll", {"beams.energy": 50, "beams.spread": 1e-4})
    width = 100 * 1e-4 / np.sqrt(2)
    found = bg.spectrum(grid, 100 + width * np.array([-8, -1, 1, 8]), no_isr=True)
    assert found == pytest.approx([0.158655, 0.682689, 0.158655], abs=2e-5)


def test_the_scale_that_follows_the_mass(bg, quiet):
    """Against an integral over the mass of the luminosity, each at its own fixed scale."""
    options = {"partons": (22, 22), "sqrt_s": 240}

    def integrand(log):
        mass = np.exp(log)
        return (
            bg.spectrum("isronlynll", mass * np.exp([-1e-5, 1e-5]), mu=mass, **options)[0]
            / 2e-5
            / mass
        )

    exact = quad(integrand, np.log(2), np.log(240), points=np.log([4.18, 80.4]), epsrel=1e-5)[0]
    found = bg.xsec("isronlynll", lambda m: 1 / m, min_mass=2, mu="shat", **options)
    assert found.full == pytest.approx(exact, rel=1e-5)
    with pytest.raises(bg.RangeError, match="Give a min_mass of 1 or more"):
        bg.xsec("isronlynll", lambda m: 1 / m, min_mass=0.3, mu="shat", **options)


@pytest.mark.slow
def test_build_save_validate_and_vary(bg, beamgrid, tmp_path):
    grid = bg.build("fcce240ll", set={"beams.spread": [0.001, 0.002], "isr.order": 3})
    grid.save(tmp_path / "a.h5")
    beamgrid(
        "build",
        "fcce240ll",
        "--set",
        "beams.spread=[0.001, 0.002]",
        "--set",
        "isr.order=3",
        "-o",
        tmp_path / "b.h5",
    )
    assert (tmp_path / "a.h5").read_bytes() == (tmp_path / "b.h5").read_bytes()
    assert bg.validate(grid, points=10).passed
    shifts = bg.xsec(grid, "zh", vary=True).variations
    grids = bg.variations(grid)
    assert set(shifts) - set(grids) == {"scale_up", "scale_down"} and len(grids) == 9
    # The job builds the radiator for its own range alone, and so with other nodes.
    radiator = bg.xsec(bg.build(grids.pop("isr_model")), "zh").full
    assert radiator == pytest.approx(shifts["isr_model"]["full"], rel=1e-8)
    for name, other in grids.items():
        assert bg.xsec(bg.build(other), "zh").full == pytest.approx(shifts[name]["full"], rel=1e-12)


def test_a_fit_of_arrays_builds(bg):
    random = np.random.default_rng(1)
    minus, plus = (
        e * (1 - 0.2 * random.beta(1 / 3, 4, 30_000) * (random.random(30_000) < 0.5))
        for e in (100, 50)
    )
    report = bg.fit(minus=minus, plus=plus, energy=(100, 50))
    grid = bg.build(report)
    assert report.verdict == "good" and grid.metadata.energy == {1: 50, -1: 100}
    above = np.mean(4 * minus * plus > 140**2)
    assert bg.spectrum(grid, [140, 150], no_isr=True) == pytest.approx([above], abs=0.01)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (
            lambda bg: bg.xsec("fcce240ll", lambda m: np.where(m < 99, np.nan, m)),
            "not a number.*min_mass",
        ),
        (lambda bg: bg.xsec("fcce240ll", np.sum), "shape"),
        (lambda bg: bg.xsec("fcce240ll", lambda m: m[1:]), "shape"),
        (lambda bg: bg.xsec("fcce240ll", lambda m: m.mass), "AttributeError"),
        (lambda bg: bg.xsec("fcce240ll", z_shape, pol_minus=2), "pol_minus"),
        (lambda bg: bg.xsec("fcce240ll", z_shape, pol_minus=1), "pol_minus=0, pol_plus=0"),
        (lambda bg: bg.xsec("fcce240ll", z_shape, mu=1e6), r'give set=."nodes.mu"'),
        (lambda bg: bg.xsec("fcce240ll"), "give either sigma"),
        (lambda bg: bg.response("fcce240ll", 240, [100, 100, 250]), "rise"),
        (lambda bg: bg.response("fcce240ll", 240, [100, np.nan]), "finite"),
        (lambda bg: bg.response("fcce240ll", np.nan, [100, 250]), "sqrt_s"),
        (lambda bg: bg.response("fcce240ll", 240, [[100, 250]]), "one row"),
        (lambda bg: bg.build("fcce240ll", {"beams.loss": 2}), "loss_scale"),
        (lambda bg: bg.fit(minus=[1, 2], plus=[1], energy=2), "2"),
    ],
)
def test_bad_input(bg, call, cause):
    with pytest.raises(bg.Error, match=cause) as raised:
        call(bg)
    assert not re.search("--[a-z]", str(raised.value))


def test_ctrl_c_ends_a_long_job(bg):
    """The job alone would take minutes."""
    old = signal.signal(signal.SIGALRM, signal.default_int_handler)
    signal.setitimer(signal.ITIMER_REAL, 0.3)
    start = time.monotonic()
    with pytest.raises(KeyboardInterrupt):
        bg.validate("ilc250nll", points=200_000)
    signal.signal(signal.SIGALRM, old)
    assert time.monotonic() - start < 60


@pytest.mark.slow
def test_the_threshold_fit(example):
    printed = example("threshold_fit.py")
    pulls = np.array(re.findall(r"mean (\S+), width (\S+)", printed), dtype=float)
    assert pulls.shape == (2, 2) and (np.abs(pulls - [0, 1]) < [0.2, 0.15]).all(), printed


@pytest.fixture
def example(run, python_package, root, tmp_path):
    """What an example prints. It must draw its picture, and no warning."""

    def example(name):
        script = root / "examples/python" / name
        result = run(
            sys.executable, script, "f.svg", cwd=tmp_path, env={"PYTHONPATH": python_package}
        )
        assert (tmp_path / "f.svg").exists() and "beamgrid:" not in result.stderr
        return result.stdout

    return example


@pytest.mark.slow
def test_the_z_line_shape(example):
    fits = np.array(re.findall(r"(\S+) \+- (\S+) MeV", example("z_line_shape.py")), dtype=float)
    (shifts, ll, sharp), errors = fits[:, 0].reshape(3, 2), fits[:2, 1]
    assert (np.abs(shifts) < 3 * errors).all() and (np.abs(ll) > 1).all()
    # The spread adds to the width roughly in quadrature.
    assert 4 < sharp[1] < 10


@pytest.mark.slow
def test_born_from_visible(example):
    printed = example("born_from_visible.py")
    assert 20 < float(re.search(r"(\S+) for 41 energies", printed)[1]) < 70
    assert float(re.search(r"(\S+) of the peak", printed)[1]) < 5e-3


@pytest.mark.slow
def test_the_guide_runs_without_a_warning(bg, root):
    page = (root / "docs/guides/python.md").read_text()
    names = {}
    exec("".join(re.findall(r"^```python\n(.*?)^```", page, re.M | re.S)), names)
    assert names["weights"].shape == (3, 2001)


def test_the_z_fitted_to_zfitter(bg, shared):
    rows = csv.DictReader((shared / "reference/radiator-peers.csv").read_text().splitlines())
    zfitter = {float(r["sqrt_s"]): float(r["zfitter_default"]) for r in rows if r["case"] == "z"}
    energies, true = [87.9, 91.1876, 94.3], np.array([41540, 91.1876, 2.4952])
    nodes = np.concatenate([np.linspace(10, 80, 350, endpoint=False), np.linspace(80, 95, 1501)])
    weights = bg.response("isronlyll", energies, nodes, isr="radiator")

    def residuals(factors):
        peak, mass, width = true * factors
        s = nodes**2
        born = peak * width**2 * s / ((s - mass**2) ** 2 + (s * width / mass) ** 2)
        return weights @ born / [zfitter[energy] for energy in energies] - 1

    shifts = 1e3 * (true * (fsolve(residuals, np.ones(3), xtol=1e-12) - 1))[1:]
    print(f"mass {shifts[0]:+.3f} MeV, width {shifts[1]:+.3f} MeV")
    assert np.abs(shifts).max() < 0.15


def test_response_from_cpp(run, compile_against, installed, root, beamgrid):
    program = compile_against(installed, root / "examples/cpp/response.cpp", "-lbeamgrid-response")
    sigma = "--sigma", "1/((sqrt(s)-91.1876)^2+1.5565)", "--sqrt-s", 91.2, "--min-mass", 60
    exact = json.loads(beamgrid("xsec", "fccee-z-2025", *sigma, "--json").stdout)["full"]
    assert float(run(program).stdout) == pytest.approx(exact, rel=1e-7)
