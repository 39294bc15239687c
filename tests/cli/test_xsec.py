"""`beamgrid xsec`, against reference values, products of moments and direct integration."""

import csv
import gzip
import io
import json
from xml.etree import ElementTree

import numpy as np
import pytest
import tomllib
import xsec_oracle as oracle

ELECTRON_MASS, MUON_MASS = 0.511e-3, 0.1056583755
HIGGS, WIDTH = 125.0, 125.0 * 3e-5
BREIT_WIGNER = f"({HIGGS}*{WIDTH})^2/((s-{HIGGS}^2)^2+({HIGGS}*{WIDTH})^2)"
SKEWED = {"factor": [0.9999, 0.99998, 1.00001, 1.00005], "density": [0, 3, 4, 1]}
MUONS = """
name = "muons"
[beams]
lepton = "muon"
energy = 62.5
spread = {}
[nodes]
mu = [100, 150]
"""
# Unequal beams, both kinds of spread, and every channel of leptons and photons.
MIXED = """
name = "mixed"
[beams]
energy = [31.25, 500]
spread = [0.004, { factor = [0.98, 1.0, 1.005], density = [0.5, 2, 0] }]
[isr]
model = "ll"
mass = 0.511e-3
[nodes]
mu = [200, 300]
[[component]]
weight = 0.6
plus = "delta"
minus = "delta"
[[component]]
plus = "delta"
minus = { kappa = "-2/3", f = "0.4*exp(-20*omy)" }
[[component]]
plus = { kappa = 2, f = "y^(-2/3)", particle = "photon" }
minus = { kappa = -0.5, f = "0.3*exp(-9*omy)" }
[[component]]
plus = { kappa = 2, f = "y^(-2/3)", particle = "photon" }
minus = { kappa = 4, f = "0.2*y^(-1/2)", particle = "photon" }
"""


def breit_wigner(s):
    return (HIGGS * WIDTH) ** 2 / ((s - HIGGS**2) ** 2 + (HIGGS * WIDTH) ** 2)


def toml(value):
    if isinstance(value, dict):
        return "{ " + ", ".join(f"{key} = {item}" for key, item in value.items()) + " }"
    return repr(value)


@pytest.fixture(scope="module")
def build(beamgrid, tmp_path_factory):
    built = {}

    def run(card):
        if card not in built:
            folder = tmp_path_factory.mktemp("xsec")
            (folder / "card.toml").write_text(card)
            beamgrid("build", folder / "card.toml", "-o", folder / "grid.h5")
            built[card] = folder / "grid.h5"
        return built[card]

    return run


@pytest.fixture
def muons(build):
    return lambda plus=0, minus=0: build(MUONS.format(f"[{toml(plus)}, {toml(minus)}]"))


@pytest.fixture
def command(beamgrid, root):
    """Runs xsec on a built grid, or on a shipped one by its name."""

    def run(grid, *options, **more):
        path = root / "grids" / f"{grid}.h5" if isinstance(grid, str) else grid
        return beamgrid("xsec", path, *options, **more)

    return run


@pytest.fixture
def xsec(command):
    return lambda *arguments, **more: json.loads(command(*arguments, "--json", **more).stdout)


def check(result, key, exact, tolerance):
    """The value is within the tolerance, and its stated error is small and covers the truth."""
    miss = abs(result[key] - exact)
    print(f"{key}: {miss / (abs(exact) or 1):.1e}")
    assert miss <= tolerance * abs(exact)
    assert miss <= result[f"{key}_error"] <= 1e-6 * abs(exact)


def test_reference_values(xsec, shared):
    with (shared / "reference" / "xsec.csv").open() as file:
        rows = list(csv.DictReader(file))
    assert rows
    for row in rows:
        options = "--sigma", row["sigma"], "--sqrt-s", row["sqrt_s"], "--min-mass", row["min_mass"]
        result = xsec(row["grid"], *options)
        assert result["born"] == pytest.approx(float(row["born"]), rel=1e-9, abs=0)
        check(result, "isr", float(row["isr"]), 1e-6)
        check(result, "full", float(row["full"]), 1e-6)


def moments_of(card, k, mu, photons=(False, False)):
    """The integral of τ^k for each component of an LL card."""
    isr = oracle.isr_moment(oracle.beta_of(mu, ELECTRON_MASS), k)
    terms = []
    for component in card["component"]:
        term = component.get("weight", 1)
        for beam, photon in zip(("plus", "minus"), photons, strict=True):
            profile = component[beam]
            term *= photon == (profile != "delta" and profile.get("particle") == "photon")
            term *= oracle.profile_moment(profile, k) * (1 if photon else isr)
        terms.append(term)
    for spread in card["beams"].get("spread", []):
        factor, probability = oracle.spread_nodes(spread, 1.0)
        terms = [term * (factor**k @ probability) for term in terms]
    return terms


@pytest.mark.parametrize("k", [0, 1, 2, 7])
@pytest.mark.parametrize(
    "grid", ["cepc240ll", "clic3000ll", "fcce240ll", "fcce365ll", "ilc250ll", "ilc500ll"]
)
def test_powers_give_products_of_moments(xsec, root, grid, k):
    card = tomllib.loads((root / "grids" / f"{grid}.toml").read_text())
    sqrt_s = 2 * card["beams"]["energy"]
    result = xsec(grid, "--sigma", f"(s/{sqrt_s}^2)^{k}" if k else "1")
    assert (result["sqrt_s"], result["mu"]) == (sqrt_s, sqrt_s)
    terms = moments_of(card, k, sqrt_s)
    check(result, "full", sum(terms), 1e-7)
    check(result, "isr", oracle.isr_moment(oracle.beta_of(sqrt_s, ELECTRON_MASS), k) ** 2, 1e-7)
    for component, term in zip(result["components"], terms, strict=True):
        check(component, "full", term, 1e-7)


def test_mu_sets_the_scale_of_the_isr(xsec):
    result = xsec("isronlyll", "--sigma", "s", "--sqrt-s", 100, "--mu", 7)
    check(result, "full", 1e4 * oracle.isr_moment(oracle.beta_of(7, ELECTRON_MASS), 1) ** 2, 1e-7)


@pytest.mark.parametrize("partons", ["lepton,lepton", "photon,lepton", "22,22"])
def test_unequal_beams_with_spread_and_photons(xsec, build, partons):
    result = xsec(build(MIXED), "--sigma", "(s/250^2)^2", "--partons", partons)
    assert result["sqrt_s"] == 250
    photons = [parton != "lepton" for parton in partons.split(",")]
    terms = moments_of(tomllib.loads(MIXED), 2, 250, photons)
    check(result, "full", sum(terms), 1e-7)
    for component, term in zip(result["components"], terms, strict=True):
        check(component, "full", term, 1e-7)
    assert (result["isr"] == 0) == any(photons)


@pytest.mark.parametrize("grid", ["isronlynll", "fcce240nll", "ilc250nll"])
def test_nll_grids_give_products_of_moments(xsec, beamgrid, root, grid):
    moments = oracle.grid_moments(beamgrid, root / "grids" / f"{grid}.h5", 2, 240)
    bare = oracle.grid_moments(beamgrid, root / "grids" / "isronlynll.h5", 2, 240)
    for plus, minus in [(-11, 11), (22, 11), (22, 22), (11, -11)]:
        options = "--sigma", "(s/240^2)^2", "--sqrt-s", 240, f"--partons={plus},{minus}"
        result = xsec(grid, *options)
        check(result, "full", moments["+", plus] @ moments["-", minus], 1e-7)
        check(result, "isr", bare["+", plus] @ bare["-", minus], 1e-7)


@pytest.mark.parametrize("sqrt_s", [124.99, 125, 125.002, 126, 149])
@pytest.mark.parametrize("spreads", [(0, 0), (4e-5, 3e-5), (0, 1e-3), (SKEWED, SKEWED)], ids=str)
def test_higgs_at_a_muon_collider(xsec, muons, spreads, sqrt_s):
    result = xsec(muons(*spreads), "--sigma", BREIT_WIGNER, "--sqrt-s", sqrt_s, "--min-mass", 60)
    common = breit_wigner, sqrt_s, oracle.beta_of(sqrt_s, MUON_MASS), 60, HIGGS
    check(result, "isr", oracle.fold_isr(*common), 1e-7)
    check(result, "full", oracle.fold_isr(*common, spreads, step=3e-5), 1e-7)


def test_a_spread_of_many_rows(xsec, muons):
    factor = np.linspace(0.9998, 1.0002, 60)
    density = np.exp(-(((factor - 1) / 7e-5) ** 2)) * np.random.default_rng(5).uniform(1, 1.2, 60)
    spreads = [{"factor": factor.tolist(), "density": density.tolist()}, 4e-5]
    result = xsec(muons(*spreads), "--sigma", BREIT_WIGNER, "--min-mass", 60)
    beta = oracle.beta_of(125, MUON_MASS)
    check(result, "full", oracle.fold_isr(breit_wigner, 125, beta, 60, HIGGS, spreads, 3e-5), 1e-7)


def test_a_spike_in_the_spread_meets_a_narrow_peak(xsec, muons):
    """The result is linear in the spread, and each of its parts alone is easy."""

    def full(factor, density):
        grid = muons({"factor": factor, "density": density})
        return xsec(grid, "--sigma", "exp(-((sqrt(s)/124-1)/1e-6)^2)", "--min-mass", 60)["full"]

    spike, ends = [1.00370, 1.00371, 1.00372], [0.97, 1.03]
    both = full([ends[0], *spike, ends[1]], [1, 1, 6001, 1, 1])
    assert both == pytest.approx((full(spike, [0, 1, 0]) + full(ends, [1, 1])) / 2, rel=1e-7, abs=0)


@pytest.mark.parametrize("spread", [0.1, {"factor": [0.01, 2], "density": [1, 3]}], ids=str)
def test_the_widest_spreads(xsec, muons, spread):
    factor, probability = oracle.spread_nodes(spread, 1.0)
    isr = oracle.isr_moment(oracle.beta_of(125, MUON_MASS), 3)
    result = xsec(muons(spread, spread), "--sigma", "(s/125^2)^3")
    check(result, "full", (isr * factor**3 @ probability) ** 2, 1e-7)


# No number in these gives the mass away.
@pytest.mark.parametrize("width", [3e-5, 1e-6])
@pytest.mark.parametrize("background", [0, 1e-3, 10])
def test_a_peak_is_found_wherever_it_lies(xsec, muons, background, width):
    for log_mass in np.random.default_rng(5).uniform(4.3, 4.9, 3):
        mass = np.exp(log_mass)
        formula = f"{background} + 1/(1 + ((s/exp(2*{log_mass}) - 1)/{width})^2)"
        result = xsec(muons(), "--sigma", formula, "--sqrt-s", 140, "--min-mass", 60)

        def sigma(s, mass=mass):
            return background + 1 / (1 + ((s / mass**2 - 1) / width) ** 2)

        exact = oracle.fold_isr(sigma, 140, oracle.beta_of(140, MUON_MASS), 60, mass)
        check(result, "full", exact, 1e-7)


@pytest.mark.parametrize(
    ("mass", "value", "width"),
    [("exp(4.7)", np.exp(4.7), 1e-5), ("110.3", 110.3, 3e-7), ("exp(4.9)", np.exp(4.9), 3e-7)],
    ids=["anywhere", "at a number in the formula", "at sqrt(s)"],
)
def test_a_peak_without_tails_is_found(xsec, muons, mass, value, width):
    sqrt_s = np.exp(4.9)
    formula = f"exp(-((sqrt(s)/{mass} - 1)/{width})^2)"
    result = xsec(muons(), "--sigma", formula, "--sqrt-s", sqrt_s, "--min-mass", 60)

    def sigma(s):
        return np.exp(-(((np.sqrt(s) / value - 1) / width) ** 2))

    exact = oracle.fold_isr(sigma, sqrt_s, oracle.beta_of(sqrt_s, MUON_MASS), 60, value)
    check(result, "full", exact, 1e-7)


@pytest.mark.parametrize(
    "sigma",
    [
        "1/(s-exp(9.3))^2",
        "1/(s-exp(9.3))",
        "1 + sin(1e7*s)",
        "1/(1 + ((s/exp(9.3) - 1)/1e-14)^2)",
    ],
)
def test_what_does_not_converge_fails(command, sigma):
    result = command("fcce240ll", "--sigma", sigma, "--min-mass", 50, "--json", status=1)
    assert "did not converge" in result.stderr
    assert json.loads(result.stdout)["converged"] is False


def test_a_sigma_that_is_nowhere_seen_draws_a_warning(command):
    result = command("fcce240ll", "--sigma", "exp(-((s/exp(9.3) - 1)/1e-9)^2)")
    assert "sigma is 0 wherever" in result.stderr


def test_a_step_in_sigma_equals_a_cut(xsec, build):
    cut = xsec(build(MIXED), "--sigma", "1/s", "--min-mass", np.exp(5.52))
    step = xsec(build(MIXED), "--sigma", "s > exp(11.04) ? 1/s : 0")
    assert step["full"] == pytest.approx(cut["full"], rel=1e-8, abs=0)
    assert step["isr"] == pytest.approx(cut["isr"], rel=1e-8, abs=0)


def test_only_the_spread_reaches_a_cut_above_sqrt_s(xsec, muons):
    result = xsec(muons(0, 1e-3), "--sigma", 1, "--min-mass", 125.05)
    assert (result["born"], result["isr"]) == (0, 0)
    # So near τ = 1, the integral of the luminosity is a power, up to terms of the order of 1-τ.
    beta, least = oracle.beta_of(125, MUON_MASS), (125.05 / 125) ** 2
    factor, weight = oracle.gauss(least + np.geomspace(1e-14, 0.01, 40))
    gaussian = np.exp(-(((factor - 1) / 1e-3) ** 2) / 2) / (1e-3 * np.sqrt(2 * np.pi))
    soft = np.exp((1.5 - 2 * np.euler_gamma) * beta) / oracle.gamma(1 + 2 * beta)
    expected = weight @ (gaussian * soft * (1 - least / factor) ** (2 * beta))
    assert result["full"] == pytest.approx(expected, rel=1e-4)
    assert xsec(muons(), "--sigma", 1, "--min-mass", 125.05)["full"] == 0


def test_born_processes_have_their_known_sizes(xsec):
    def born(process, sqrt_s):
        result = xsec("isronlyll", "--process", process, "--sqrt-s", sqrt_s)
        assert result["unit"] == "pb"
        return result["born"]

    pb, g_fermi, z, z_width, sin2 = 3.893793721e8, 1.1663787e-5, 91.1876, 2.4952, 0.23153

    def photon(sqrt_s):
        return pb * 4 * np.pi / (3 * 127.95**2 * sqrt_s**2)

    assert born("mumu", 11) == pytest.approx(photon(11), rel=1e-4)
    # On the pole, the Z gives 12π Γ_ll²/(M²Γ²), and does not interfere.
    leptonic = g_fermi * z**3 / (24 * np.sqrt(2) * np.pi) * (1 + (1 - 4 * sin2) ** 2)
    peak = pb * 12 * np.pi * (leptonic / (z * z_width)) ** 2
    assert born("mumu", z) == pytest.approx(peak + photon(z), rel=1e-4)
    assert born("zh", 240) == pytest.approx(0.240, rel=0.01)
    # Far above the threshold, from the four helicity amplitudes.
    s = 9000.0**2
    chi = np.sqrt(2) * g_fermi * z**2 * 127.95 / np.pi * s / (s - z**2)
    amplitudes = -2 / 3 + chi * np.outer([sin2 - 0.5, sin2], [0.5 - 2 / 3 * sin2, -2 / 3 * sin2])
    assert born("ttbar", 9000) == pytest.approx(3 * photon(9000) * np.mean(amplitudes**2), rel=1e-3)
    assert (born("zh", 216), born("ttbar", 344)) == (0, 0)


@pytest.mark.parametrize(
    ("grid", "process", "causes"),
    [
        ("fccee-zh-2025", "zh", []),
        ("fcce365ll", "ttbar", []),
        ("fcce240ll", "mumu", ["no leptons from pairs"]),
        ("fcce240nll", "mumu", ["is at NLL"]),
        ("ilc250nll", "zh", ["is at NLL"]),
    ],
)
def test_text_gives_the_numbers_of_json(command, xsec, grid, process, causes):
    result = xsec(grid, "--process", process)
    assert result["converged"] is True
    assert sum(term["full"] for term in result["components"]) == pytest.approx(result["full"])
    text = command(grid, "--process", process, "--components")
    assert all(cause in line for cause, line in zip(causes, result["warnings"], strict=True))
    assert text.stderr == "".join(f"beamgrid: warning: {line}\n" for line in result["warnings"])
    for value in (result["born"], result["isr"], result["full"], result["components"][3]["full"]):
        assert f"{value:.9e}" in text.stdout


def test_a_scan_equals_its_points_and_is_plotted(command, xsec, muons, tmp_path):
    options = muons(4e-5, 3e-5), "--sigma", BREIT_WIGNER, "--min-mass", 60
    scan = "--scan", "124.99:125.02:4"
    text = command(*options, *scan, "--plot", tmp_path / "shape.svg", "--threads", 2).stdout
    assert text == command(*options, *scan, "--threads", 1).stdout
    rows = list(csv.DictReader(io.StringIO(text)))
    assert [float(row["sqrt_s"]) for row in rows] == pytest.approx([124.99, 125, 125.01, 125.02])
    for row, listed in zip(rows, xsec(*options, *scan)["scan"], strict=True):
        alone = xsec(*options, "--sqrt-s", row["sqrt_s"])
        for key in ("mu", "born", "isr", "full"):
            assert float(row[key]) == listed[key] == pytest.approx(alone[key], rel=1e-8)
    words = "".join(ElementTree.parse(tmp_path / "shape.svg").getroot().itertext())
    assert all(label in words for label in ("Born", "ISR only", "full"))


@pytest.mark.parametrize("scan", ["330:360:7", "300:320:3"])
def test_a_scan_may_lie_below_the_threshold(xsec, tmp_path, scan):
    plot = tmp_path / "shape.svg"
    for point in xsec("fcce365ll", "--process", "ttbar", "--scan", scan, "--plot", plot)["scan"]:
        assert (point["full"] > 0) == (point["sqrt_s"] > 345)
    assert "nan" not in plot.read_text()


TABLE = "sqrt_s,sigma\n200,0\n220.5,1.5\n250,0.32\n"
TABLE_AS_FORMULA = "sqrt(s) < 220.5 ? 1.5*(sqrt(s)-200)/20.5 : 1.5 - 0.04*(sqrt(s)-220.5)"
SAME_TABLES = {
    "plain": TABLE.encode(),
    "no header": b"200 0\n220.5 1.5\n250 0.32\n",
    "byte-order mark": TABLE.encode("utf-8-sig"),
    "UTF-16": TABLE.replace("\n", "\r\n").encode("utf-16"),
    "gzip": gzip.compress(TABLE.encode()),
    "decimal commas": TABLE.replace(",", ";").replace(".", ",").encode(),
    "title and empty rows": ("My process\n\n" + TABLE + ",\n\n").encode(),
    "other columns": b"run,Sigma,error,SQRT_S\na,0,1,200\nb,1.5,1,220.5\nc,0.32,1,250\n",
    "any order": b"sqrt_s,sigma\n250,0.32\n200,0\n220.5,1.5\n250,0.32\n",
}


@pytest.mark.parametrize("form", SAME_TABLES)
def test_a_table_equals_its_formula(xsec, tmp_path, form):
    (tmp_path / "sigma.csv").write_bytes(SAME_TABLES[form])
    table = xsec("fcce240ll", "--sigma", tmp_path / "sigma.csv")
    formula = xsec("fcce240ll", "--sigma", TABLE_AS_FORMULA, "--min-mass", 200)
    for key in ("min_mass", "born", "isr", "full"):
        assert table[key] == pytest.approx(formula[key], rel=1e-9)


def test_a_table_in_s_is_linear_in_s(xsec):
    result = xsec("isronlyll", "--sigma", "-", "--sqrt-s", 100, input="s,sigma\n0,0\n1e4,1\n")
    check(result, "full", oracle.isr_moment(oracle.beta_of(100, ELECTRON_MASS), 1) ** 2, 1e-7)


def test_a_table_resolves_the_higgs_under_a_spread(xsec, muons):
    masses = HIGGS + WIDTH * np.sinh(np.linspace(-10.5, 6, 3000))
    table = "".join(f"{mass} {breit_wigner(mass**2)}\n" for mass in masses)
    options = muons(4e-5, 3e-5), "--min-mass", 60, "--sigma"
    expected = xsec(*options, BREIT_WIGNER)["full"]
    assert xsec(*options, "-", input=table)["full"] == pytest.approx(expected, rel=1e-4)


def test_a_jagged_table_converges_under_a_narrow_spread(xsec, muons):
    masses = np.linspace(50, 140, 500)
    sigmas = np.random.default_rng(5).uniform(1, 1.1, 500)
    table = "".join(f"{mass} {sigma}\n" for mass, sigma in zip(masses, sigmas, strict=True))
    result = xsec(muons(4e-5, 3e-5), "--sigma", "-", input=table)
    assert result["quadrature_error"] < 1e-7
    assert result["full"] == pytest.approx(result["isr"], rel=1e-3)


@pytest.mark.parametrize(
    ("table", "options", "cause"),
    [
        ("", [], "has 0"),
        ("sqrt_s,sigma\n200,\n250,\n", [], "rows with an energy and a sigma"),
        ("sqrt_s\n200\n250\n", [], "this has one column"),
        (TABLE.replace("1.5", "n/a"), [], "sigma.csv:3: column 2"),
        (TABLE.replace("1.5", ""), [], "sigma.csv:3: column 2"),
        (TABLE.replace("200", "-200"), [], "sigma.csv:2: the energy is negative"),
        (TABLE.replace("sqrt_s", "E [TeV]"), ["--sqrt-s", 3e5, "--mu", 99], "to 250000 GeV"),
        (TABLE, ["--sqrt-s", 260], "covers masses from 0 to 250 GeV"),
        (TABLE.replace("200,0", "200,1"), ["--min-mass", 100], "covers masses from 200 to"),
    ],
)
def test_a_bad_table_is_refused(command, tmp_path, table, options, cause):
    (tmp_path / "sigma.csv").write_text(table)
    result = command("fcce240ll", "--sigma", tmp_path / "sigma.csv", *options, status=2)
    assert cause in result.stderr
    assert result.stdout == ""


def test_the_plot_does_not_replace_the_table(command, tmp_path):
    table = tmp_path / "sigma.svg"
    table.write_text(TABLE)
    command("fcce240ll", "--sigma", table, "--scan", "230:240:2", "--plot", table, status=2)
    assert table.read_text() == TABLE


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("fcce240ll", "--process or --sigma"),
        ("fcce240ll --process ww", "mumu"),
        ("fcce240ll --process zh --sigma 1", "excludes"),
        ("fcce240ll --sigma missing.csv", "neither a file nor an expression"),
        ("fcce240ll --sigma sqrt(s-1e4)", "not a number"),
        ("fcce240ll --sigma 1/s", "--min-mass"),
        ("fcce240nll --sigma 1", "--min-mass"),
        ("fcce240ll --sigma 1 --mu 1e5", "mu"),
        ("fcce240ll --sigma 1 --mu=-5", "mu"),
        ("fcce240ll --sigma 1 --sqrt-s nan", "--sqrt-s"),
        ("fcce240ll --sigma 1 --min-mass nan", "--min-mass"),
        ("fcce240ll --sigma 1 --partons photon,photon", "22"),
        ("fcce240ll --sigma 1 --partons photon,photon", 'model = "dglap"'),
        ("fcce240ll --sigma 1 --scan 250:240", "LOW:HIGH"),
        ("fcce240ll --sigma 1 --plot shape.svg", "--scan"),
        ("isronlyll --process zh", "--sqrt-s"),
    ],
)
def test_bad_input_is_refused(command, arguments, cause):
    result = command(*arguments.split(), status=2)
    assert cause in result.stderr
    assert result.stdout == ""


def test_another_energy_draws_a_warning(command):
    assert "used unchanged at 365" in command("fcce240ll", "--sigma", 1, "--sqrt-s", 365).stderr
