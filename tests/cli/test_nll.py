"""The model `dglap` through the command: its grids against other solutions, and sum rules."""

import csv
import io
import json

import numpy as np
import pytest
import tomllib
from scipy.integrate import solve_ivp
from scipy.linalg import expm
from scipy.special import digamma

COLLIDERS = ["isronly", "cepc240", "clic3000", "fcce240", "fcce365", "ilc250", "ilc500"]
BUILT = ["isronlynll", "fcce240nll", "ilc250nll"]
PDG = {"electron": 11, "positron": -11, "photon": 22}
EMELA_TOLERANCE = {"electron": 1e-7, "photon": 1e-7, "positron": 1e-4}
# mass, e², colours
FERMIONS = [
    (0.000510998928, 1, 1),
    (0.00216, 4 / 9, 3),
    (0.00467, 1 / 9, 3),
    (0.093, 1 / 9, 3),
    (0.10566, 1, 1),
    (1.27, 4 / 9, 3),
    (1.77686, 1, 1),
    (4.18, 1 / 9, 3),
]
MASS, E2, COLOURS = np.array(FERMIONS).T
W_MASS, Z_MASS = 80.379, 91.1876


@pytest.fixture
def build(beamgrid, tmp_path):
    def run(isr, rest=""):
        card = tmp_path / "card.toml"
        card.write_text(f'name = "test"\n[isr]\nmodel = "dglap"\n{isr}\n{rest}\n')
        beamgrid("build", card, "-o", tmp_path / "test.h5")
        return tmp_path / "test.h5"

    return run


@pytest.fixture
def evaluate(beamgrid):
    """Gives {parton: {column: array over points}} for component 0 of the negative beam."""

    def run(grid, x, omx, mu, *options):
        points = np.column_stack(np.broadcast_arrays(x, omx, mu)).astype(float).tolist()
        text = "x,omx,mu\n" + "".join(",".join(map(repr, point)) + "\n" for point in points)
        output = beamgrid("eval", grid, "--points", "-", *options, input=text).stdout
        rows = [row for row in csv.DictReader(io.StringIO(output)) if row["beam"] == "-"]
        return {
            int(parton): {
                column: np.array([float(row[column]) for row in rows if row["parton"] == parton])
                for column in ("phi", "phi_bar", "kappa_bar")
            }
            for parton in {row["parton"] for row in rows}
        }

    return run


def read_columns(path, **where):
    with path.open() as file:
        rows = [row for row in csv.DictReader(file) if where.items() <= row.items()]
    names = [name for name in ("x", "omx", "mu", *PDG) if rows and name in rows[0]]
    return {name: np.array([float(row[name] or "nan") for row in rows]) for name in names}


def check_against(evaluate, grid, table, *options):
    found = evaluate(grid, table.get("x", 1 - table["omx"]), table["omx"], table["mu"], *options)
    for name in sorted(table.keys() & PDG.keys()):
        worst = np.nanmax(np.abs(found[PDG[name]]["phi"] / table[name] - 1))
        print(f"{name}: {worst:.1e}")
        assert worst < EMELA_TOLERANCE[name], name


@pytest.mark.parametrize("options", [[], ["--direct"]])
def test_the_shipped_grid_agrees_with_emela(evaluate, shared, options):
    table = read_columns(shared / "reference/nll-delta-msbar.csv")
    check_against(evaluate, "isronlynll", table, *options)


@pytest.mark.parametrize("renormalisation", ["msbar", "alpha-mz", "gmu"])
@pytest.mark.parametrize("factorisation", ["msbar", "delta"])
def test_every_nll_scheme_agrees_with_emela(
    build, evaluate, shared, factorisation, renormalisation
):
    scheme = {"factorisation": factorisation, "renormalisation": renormalisation}
    grid = build("\n".join(f'{key} = "{value}"' for key, value in scheme.items()))
    reference = shared / "reference"
    check_against(
        evaluate, grid, read_columns(reference / f"nll-{factorisation}-{renormalisation}.csv")
    )
    if renormalisation != "alpha-mz":
        check_against(evaluate, grid, read_columns(reference / "endpoint-nll.csv", **scheme))


@pytest.mark.parametrize("renormalisation", ["msbar", "gmu"])
def test_ll_evolution_agrees_with_emela(build, evaluate, shared, renormalisation):
    grid = build(f'order = "ll"\nrenormalisation = "{renormalisation}"')
    check_against(
        evaluate, grid, read_columns(shared / f"reference/dglap-ll-{renormalisation}.csv")
    )


def one_loop_kernel(n, active):
    """For (f+ of each fermion, photon)."""
    q = n * n + n + 2
    e2 = E2 * active
    kernel = np.diag([*(e2 * p_ff(n)), -4 / 3 * e2 @ COLOURS])
    kernel[:-1, -1] = 2 * COLOURS * e2 * 2 * q / (n * (n + 1) * (n + 2))
    kernel[-1, :-1] = e2 * 2 * q / ((n - 1) * n * (n + 1))
    return kernel


def p_ff(n):
    return 3 - 4 * (np.euler_gamma + digamma(n + 1)) + 2 / (n * (n + 1))


def exact_ll_densities(x, mu, a):
    """Matrix exponentials, inverted along a parabola: electron, positron and photon."""
    edges = 2 * np.log([*MASS[mu > MASS], mu])
    tau, step, total = -np.log(x), 3 / 18, 0
    for s in (np.arange(18) + 0.5) * step:
        w = 1.5 * np.pi * (1 + 1j * s) ** 2
        n = 1 + w / tau
        f = np.eye(10)[0]  # The last entry is the electron's f+ - f-.
        for last, width in enumerate(np.diff(edges)):
            kernel = np.pad(one_loop_kernel(n, np.arange(8) <= last), (0, 1))
            kernel[9, 8:] = kernel[0, 8], kernel[0, 0]
            f = expm(a * width * kernel) @ f
        moments = np.array([f[0] - f[9] / 2 - 1, f[9] / 2, f[8]])
        total += (3 * step * (1 + 1j * s) * np.exp(w) * moments).real
    return total / (x * tau)


@pytest.mark.slow
def test_ll_at_fixed_alpha_is_the_exact_solution(build, evaluate):
    grid = build('order = "ll"\nrenormalisation = "gmu"\nalpha = 0.0075', "[nodes]\nmu = [1, 1e3]")
    x = np.array([1e-6, 1e-3, 0.1, 0.5, 0.75])
    for mu in (1.5, 700):
        found = evaluate(grid, x, 1 - x, mu, "--direct")
        exact = np.array([exact_ll_densities(value, mu, 0.0075 / (4 * np.pi)) for value in x])
        worst = np.abs([found[code]["phi"] for code in PDG.values()] / exact.T - 1).max()
        print(f"mu = {mu}: {worst:.1e}")
        assert worst < 1e-9


def two_loop_momentum_kernel(active):
    """At N = 2, where A+ = -4F and H = -E."""
    b, d, e, f, g = 128 / 27, 20 / 27, 37 / 27, -28 / 27, -52 / 27
    e2 = E2 * active
    c2, c4 = COLOURS @ e2, COLOURS @ e2**2
    kernel = np.diag([*(-4 * f * e2**2 + c2 * b * e2), -4 * c4 * e])
    kernel[:-1, :-1] += 4 * d * np.outer(COLOURS * e2, e2)
    kernel[:-1, -1] = 4 * e * COLOURS * e2**2
    kernel[-1, :-1] = 4 * (f * e2**2 + c2 * g * e2)
    return kernel


def momentum_of_other_fermions(beam, mu):
    """What the quarks and the other leptons carry, in the default scheme."""

    def slope(t, state):
        a, f = state[0], state[1:]
        active = 2 * np.log(MASS) < t
        beta0 = -4 / 3 * COLOURS @ (E2 * active) + 7 * (t > 2 * np.log(W_MASS))
        ratio = -4 * COLOURS @ (E2**2 * active) / beta0
        kernel = (1 - a * ratio) * one_loop_kernel(2, active) + a * two_loop_momentum_kernel(active)
        return a * (1 + a * ratio) * np.array([-beta0 * a, *(kernel @ f)])

    def run(state, start, end):
        inner = [mass for mass in (*MASS, W_MASS) if min(start, end) < mass < max(start, end)]
        edges = 2 * np.log(sorted([start, *inner, end], reverse=bool(end < start)))
        for t0, t1 in zip(edges[:-1], edges[1:], strict=True):
            inside = lambda _, y, t=(t0 + t1) / 2: slope(t, y)  # noqa: E731
            state = solve_ivp(inside, (t0, t1), state, "DOP853", rtol=1e-12, atol=1e-16).y[:, -1]
        return state

    a0 = run(np.eye(10)[0] / (4 * np.pi * 127.95471413988483), Z_MASS, MASS[beam])[0]
    j = 34 / 9  # J_l = -J_γ at N = 2
    start = np.array([a0, *np.eye(8)[beam] / (1 + a0 * j), a0 * j / (1 + a0 * j)])
    a, *f, _ = run(start, MASS[beam], mu)
    return np.delete(f * (1 + a * j * (COLOURS == 1)), beam).sum()


def moments(evaluate, grid, mu, x_min):
    """The first two moments of each parton, by Gauss panels in u = ln ln(1/x)."""
    edges = np.array([*-np.geomspace(690, 1, 20), *np.linspace(-0.5, np.log(-np.log(x_min)), 9)])
    nodes, weights = np.polynomial.legendre.leggauss(14)
    half = np.diff(edges)[:, None] / 2
    tau = np.exp(edges[:-1, None] + half * (1 + nodes)).ravel()
    x, omx = np.exp(-tau), -np.expm1(-tau)
    dx = (half * weights).ravel() * tau * x
    result = {}
    for parton, found in evaluate(grid, x, omx, mu).items():
        xi = 1 - found["kappa_bar"][0]
        tail = found["phi_bar"][0] * np.exp(-690 * xi) / xi
        result[parton] = np.array([dx @ found["phi"], dx @ (x * found["phi"])]) + tail
    return result


@pytest.mark.parametrize(("lepton", "code", "beam"), [("electron", 11, 0), ("muon", 13, 4)])
def test_a_grid_obeys_the_sum_rules(build, evaluate, lepton, code, beam):
    grid = build("", f'[beams]\nlepton = "{lepton}"\n[nodes]\nx_min = 1e-10')
    for mu in (10, 91.1876, 1e4):
        found = moments(evaluate, grid, mu, 1e-10)
        assert found.keys() == {code, -code, 22}
        number = found[code][0] - found[-code][0]
        momentum = sum(both[1] for both in found.values()) + momentum_of_other_fermions(beam, mu)
        print(f"mu = {mu}: {number - 1:.1e} {momentum - 1:.1e}")
        assert abs(number - 1) < 1e-7
        assert abs(momentum - 1) < 1e-7


def test_densities_keep_their_sign_and_are_constant_past_the_last_node(build, evaluate):
    grid = build('factorisation = "msbar"', "[nodes]\nmu = [90, 110]")
    found = evaluate(grid, 1, [1e-18, 1e-20, 1e-300, 1e-310, 0], 100)
    assert found[11]["phi_bar"][0] > 0 > found[11]["phi_bar"][1]
    assert found[11]["phi_bar"][2:] == pytest.approx(found[11]["phi_bar"][2], rel=1e-12)
    assert not found[22]["kappa_bar"].any()
    assert not found[-11]["kappa_bar"].any()


def test_an_alpha_left_over_from_an_ll_card_draws_a_warning(beamgrid, root, tmp_path):
    card = (
        (root / "grids/isronlyll.toml").read_text().replace('"ll"', '"dglap"\nalpha = 0.007562397')
    )
    built = beamgrid("build", "-", "-o", tmp_path / "g.h5", "--tolerance", 1e-4, input=card)
    assert "order nll, factorisation delta" in beamgrid("info", tmp_path / "g.h5").stdout
    assert "warning: alpha = 1/132.233 in [isr] replaces 1/127.955" in built.stderr


@pytest.mark.parametrize("collider", COLLIDERS)
def test_an_nll_card_has_the_beams_of_the_ll_card(root, collider):
    ll, nll = (
        tomllib.loads((root / "grids" / f"{collider}{order}.toml").read_text())
        for order in ("ll", "nll")
    )
    assert nll["name"] == f"{collider}nll"
    assert nll["isr"]["model"] == "dglap"
    for key in (ll.keys() | nll.keys()) - {"name", "description", "isr"}:
        assert nll[key] == ll[key]


@pytest.mark.parametrize("name", BUILT)
def test_a_shipped_grid_is_small_and_valid(beamgrid, root, name):
    assert (root / "grids" / f"{name}.h5").stat().st_size <= 2.5e6
    report = json.loads(beamgrid("validate", name, "--points", 100, "--json").stdout)
    assert report["passed"]
