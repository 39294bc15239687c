"""The helicity densities Δf: against a second solution, through validate, and in events."""

import io
import json
import shutil

import h5py
import numpy as np
import pytest
from evaluate_with_h5py import checksum
from scipy import stats
from scipy.integrate import solve_ivp
from scipy.linalg import expm
from test_nll import COLOURS, E2, MASS, PDG, W_MASS, Z_MASS, p_ff, read_columns

from grids import card_with, rows_of

ISR = '[isr]\nmodel = "dglap"\norder = "ll"\nhelicity = true\n'
RARE = 1e-3


@pytest.fixture(scope="module")
def build(beamgrid, tmp_path_factory):
    def run(card):
        path = tmp_path_factory.mktemp("helicity") / "g.h5"
        beamgrid("build", "-", "-o", path, input=card)
        return path

    return run


@pytest.fixture(scope="module")
def bare(build):
    return build('name = "bare"\n' + ISR)


@pytest.fixture(scope="module")
def radiated(build):
    """Beam + has b(y) = 3y², and beam - is whole."""
    return build(card_with('{ kappa = 0, f = "3*y^2" }', ISR + "[nodes]\nmu = [150, 250]"))


@pytest.fixture(scope="module")
def phi(beamgrid):
    """Gives φ as [electron, positron, photon][point]."""

    def run(grid, x, omx, mu, *options, beam="-"):
        points = np.column_stack(np.broadcast_arrays(x, omx, mu)).astype(float).tolist()
        text = "x,omx,mu\n" + "".join(",".join(map(repr, point)) + "\n" for point in points)
        rows = rows_of(beamgrid("eval", grid, "--points", "-", *options, input=text).stdout)
        values = [float(row["phi"]) for row in rows if row["beam"] == beam]
        return np.reshape(values, (-1, 3)).T

    return run


def spans(mu):
    """The active fermions, and ∫ a dlnμ² of the LL evolution, between thresholds up to μ."""
    masses = np.array(sorted([*MASS, W_MASS, Z_MASS, mu]))

    def active(k):
        return masses[k] >= MASS

    def beta0(k):
        return -4 / 3 * COLOURS @ (E2 * active(k)) + 7 * (masses[k] >= W_MASS)

    def across(k, a, direction):
        beta1 = -4 * COLOURS @ (E2**2 * active(k))
        ends = 2 * np.log(masses[k : k + 2])[::direction]
        slope = lambda _, a: -(a**2) * (beta0(k) + a * beta1)  # noqa: E731
        return solve_ivp(slope, ends, [a], "DOP853", rtol=1e-13, atol=1e-18).y[0, -1]

    z = masses.searchsorted(Z_MASS)
    a = {z: 1 / (4 * np.pi * 127.95471413988483)}
    for k in range(z, len(masses) - 1):
        a[k + 1] = across(k, a[k], 1)
    for k in reversed(range(z)):
        a[k] = across(k, a[k + 1], -1)
    return [(active(k), np.log(a[k] / a[k + 1]) / beta0(k)) for k in range(masses.searchsorted(mu))]


def moments(n, steps):
    """Δf+ of each fermion, Δγ, and the electron's Δf+ - Δf-, by matrix exponentials."""
    f = np.eye(10)[0]
    for active, width in steps:
        e2 = E2 * active
        kernel = np.diag([*(e2 * p_ff(n)), -4 / 3 * e2 @ COLOURS, p_ff(n)])
        kernel[:8, 8] = 2 * COLOURS * e2 * 2 * (n - 1) / (n * (n + 1))
        kernel[8, :8] = e2 * 2 * (n + 2) / (n * (n + 1))
        kernel[9, 8] = kernel[0, 8]
        f = expm(width * kernel) @ f
    return f


def exact(x, steps):
    """Inverted along a parabola: electron, positron and photon."""
    tau, step, total = -np.log(x), 3 / 18, 0
    for s in (np.arange(18) + 0.5) * step:
        w = 1.5 * np.pi * (1 + 1j * s) ** 2
        f = moments(w / tau, steps)
        partons = np.array([f[0] - f[9] / 2 - 1, f[9] / 2, f[8]])
        total += (3 * step * (1 + 1j * s) * np.exp(w) * partons).real
    return total / tau


@pytest.mark.parametrize("options", [[], ["--direct"]])
def test_against_the_reference_values(phi, bare, shared, options):
    table = read_columns(shared / "reference/helicity-ll.csv")
    point = table["x"], table["omx"], table["mu"]
    expected = np.array([table[name] for name in PDG])
    error = np.abs(phi(bare, *point, "--helicity", *options) - expected) / phi(bare, *point)
    print(error.max(axis=1))
    assert error.max() < 1e-7


@pytest.mark.parametrize("mu", [1.5, 85, 7000])
@pytest.mark.slow
def test_against_matrix_exponentials(phi, bare, mu):
    x = np.array([1e-6, 3e-4, 0.03, 0.17, 0.4, 0.8, 0.97, 0.999])
    steps = spans(mu)
    expected = np.array([exact(value, steps) for value in x]).T
    found = phi(bare, x, 1 - x, mu, "--helicity")
    error = np.abs(found - expected) / phi(bare, x, 1 - x, mu)
    print(error.max(axis=1))
    assert error.max() < 1e-7
    # At small x, Δf is a millionth of f, and must hold on its own.
    assert found[:, :2] == pytest.approx(expected[:, :2], rel=1e-7)


def test_the_fermions_keep_their_helicity(beamgrid, build):
    grid = build('name = "deep"\n' + ISR + "[nodes]\nx_min = 1e-12\nmu = [200, 300]")
    # Gauss panels in u = ln ln(1/x).
    edges = np.array([*-np.geomspace(690, 1, 20), *np.linspace(-0.5, np.log(-np.log(1e-12)), 10)])
    nodes, weights = np.polynomial.legendre.leggauss(14)
    half = np.diff(edges)[:, None] / 2
    tau = np.exp(edges[:-1, None] + half * (1 + nodes)).ravel()
    text = "x,omx,mu\n" + "".join(f"{np.exp(-t):.17g},{-np.expm1(-t):.17g},240\n" for t in tau)
    rows = rows_of(beamgrid("eval", grid, "--helicity", "--points", "-", input=text).stdout)
    both = np.reshape([float(row["phi"]) for row in rows], (-1, 6))[:, 3:5].sum(axis=1)
    # The photon feeds no first moment into any fermion, so the electron's own stays 1.
    assert (half * weights).ravel() * tau * np.exp(-tau) @ both == pytest.approx(1, abs=1e-7)


def test_no_helicity_has_a_negative_density(phi, bare):
    x = np.geomspace(1e-6, 0.5, 40)
    point = np.append(x, 1 - x[8:]), np.append(1 - x, x[8:]), 240
    ratio = np.abs(phi(bare, *point, "--helicity", "--direct") / phi(bare, *point, "--direct"))
    assert 0.999 < ratio.max() < 1 + 1e-9


def test_the_photon_at_first_order(phi, build):
    alpha, x = 1e-7, np.array([1e-4, 0.1, 0.5, 0.9])
    grid = build(f'name = "weak"\n{ISR}renormalisation = "gmu"\nalpha = {alpha}\n')
    expected = alpha / (2 * np.pi) * 2 * np.log(100 / MASS[0]) * (2 - x)
    assert phi(grid, x, 1 - x, 100, "--helicity")[2] == pytest.approx(expected, rel=1e-5)


@pytest.mark.slow
def test_beamstrahlung_is_convolved(phi, radiated):
    steps, x = spans(200), 0.3

    # With b = 3y², φ = 3x² ∫ dz Γ(z)/z³ from x to 1.
    nodes, weights = np.polynomial.legendre.leggauss(20)
    r = (nodes + 1) / 2
    z = 1 - (1 - x) * r**4
    gamma = np.array([exact(value, steps) for value in z]).T
    expected = 3 * x**2 * (gamma / z**3) @ (weights / 2 * 4 * (1 - x) * r**3)
    for options in ([], ["--direct"]):
        found = phi(radiated, x, 1 - x, 200, "--helicity", *options, beam="+")[:, 0]
        assert found[1:] == pytest.approx(expected[1:], rel=2e-7)


def test_validate_proves_the_tables(beamgrid, radiated, tmp_path):
    report = json.loads(beamgrid("validate", radiated, "--points", 30, "--json").stdout)
    tables = [table for table in report["tables"] if table["helicity"]]
    assert len(tables) >= 6 and all(table["tolerance"] == 1e-7 for table in tables)

    with h5py.File(shutil.copy(radiated, tmp_path / "g.h5"), "r+") as file:
        # The profiles' set is the last, and the one before it holds Δφ of the photon.
        sets = len(file["sets/logarithmic"])
        file[f"sets/{sets - 2}/coefficients"][0, 3, 0, 0] *= 1 + 1e-5
        file.attrs["checksum"] = checksum(file)
    result = beamgrid("validate", tmp_path / "g.h5", "--points", 1, "--json", status=1)
    worst = json.loads(result.stdout)["worst"]
    assert worst["helicity"] and worst["parton"] == 22


def test_eval_refuses_a_grid_without_them(beamgrid):
    result = beamgrid("eval", "isronlynll", "--helicity", "--x", 0.5, "--mu", 10, status=2)
    assert "helicity = true" in result.stderr and result.stdout == ""


def events(beamgrid, *arguments):
    result = beamgrid("sample", *arguments)
    return np.genfromtxt(io.StringIO(result.stdout), delimiter=",", names=True), result.stderr


def test_a_lepton_keeps_its_helicity_in_the_closed_forms(beamgrid, build):
    beams = "[beams]\nenergy = 125\npolarisation = { minus = -0.8, plus = 0.3 }\n"
    grid = build('name = "polarised"\n' + beams)
    drawn, said = events(beamgrid, grid, "-n", 10_000)
    assert "P- = -0.8, P+ = 0.3" in said
    assert (drawn["pol_minus"] == -0.8).all() and (drawn["pol_plus"] == 0.3).all()
    counts = np.histogram2d(drawn["helicity_minus"], drawn["helicity_plus"], 2)[0].ravel()
    assert stats.chisquare(counts, 10_000 * np.outer([0.9, 0.1], [0.35, 0.65]).ravel())[1] > RARE

    # An option replaces one beam's default, and the energies stay those of the seed.
    other, said = events(beamgrid, grid, "-n", 100, "--pol-minus", 1)
    assert "P- = 1, P+ = 0.3" in said and (other["helicity_minus"] == 1).all()
    plain, _ = events(beamgrid, grid, "-n", 100, "--pol-minus", 0, "--pol-plus", 0)
    assert plain.dtype.names[-1] == "weight"
    assert (plain["omx_plus"] == other["omx_plus"]).all()


def test_a_photon_takes_its_share_of_the_polarisation(beamgrid, bare):
    options = ["--partons", "photon,photon", "--mu", 240, "--pol-minus", -0.8, "--pol-plus", 0.5]
    drawn, _ = events(beamgrid, bare, "-n", 30_000, *options)
    for side, polarisation in (("minus", -0.8), ("plus", 0.5)):
        z, helicity = drawn[f"z_{side}"], drawn[f"helicity_{side}"]
        # To first order, Δγ/γ = z(2-z)/(1+(1-z)²).
        for inside in (z < 0.01, (z > 0.1) & (z < 0.4), z > 0.6):
            expected = polarisation * (z * (2 - z) / (1 + (1 - z) ** 2))[inside].mean()
            assert abs(helicity[inside].mean() - expected) < 4 * stats.sem(helicity[inside])


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("fcce240nll --pol-minus -0.8", "NLL"),
        ("tests/frozen/v1/grid.h5 --partons photon,lepton --pol-plus 1", "beamstrahlung photon"),
        ("ilc250ll --pol-minus -80", "--pol-minus"),
        ("ilc250ll --pol-plus 0.3 --beams-only", "excludes"),
    ],
)
def test_helicities_that_are_not_known_are_refused(beamgrid, root, arguments, cause):
    result = beamgrid("sample", "-n", 1, *arguments.split(), status=2, cwd=root)
    assert cause in result.stderr and result.stdout == ""
