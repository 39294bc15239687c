"""The model "sm": all states of the Standard Model in a lepton, and in a beam photon."""

import csv
import io
import json

import numpy as np
import pytest

NEUTRAL = {21, 22, 23, 25, 2223, 2523}
INTERFERENCES = {2223, 2523}
# The positive beam mirrors a right-handed negative one, so one grid has both helicities.
BOTH_HELICITIES = """
name = "both"
beams = {{ lepton = "{}", polarisation = {{ minus = -1, plus = -1 }} }}
isr.model = "sm"
nodes = {{ x_min = 1e-10, mu = [250, 3e4] }}
"""
BEAMSTRAHLUNG = """
name = "photons"
beams = {{ energy = 250, spread = 0.001 }}
isr = {{ model = "sm", resolved_photons = {} }}
nodes = {{ x_min = 1e-3, mu = [70, 100] }}
[[component]]
plus = {{ particle = "photon", kappa = 1, f = "y" }}
minus = {{ kappa = "-2/3", f = "exp(-20*omy)" }}
"""


def state(code, helicity):
    return code + (1 if code > 0 else -1) * (helicity + 2) * 10_000_000


def mirrored(code, helicity):
    return state(code if code in NEUTRAL else -code, -helicity)


def build(beamgrid, folder, card):
    (folder / "card.toml").write_text(card)
    beamgrid("build", folder / "card.toml", "-o", folder / "g.h5")
    return folder / "g.h5"


def densities(beamgrid, grid, x, omx, mu):
    """phi at the points, by beam and parton."""
    points = "x,omx,mu\n" + "".join(f"{a},{b},{mu}\n" for a, b in zip(x, omx, strict=True))
    found = {}
    for row in csv.DictReader(
        io.StringIO(beamgrid("eval", grid, "--points", "-", input=points).stdout)
    ):
        found.setdefault((row["beam"], int(row["parton"])), []).append(float(row["phi"]))
    return {key: np.array(values) for key, values in found.items()}


def of_helicity(found, beam_helicity, code, helicity):
    """In a negative beam, from a grid of BOTH_HELICITIES."""
    if beam_helicity < 0:
        return found["-", state(code, helicity)]
    return found["+", mirrored(code, helicity)] * (-1 if code == 2523 else 1)


def quadrature(x_min):
    """x, 1-x and weights for the whole range, in ln ln(1/x)."""
    top = np.log(-np.log(x_min))
    edges = np.concatenate([-np.geomspace(690, 4, 16), np.linspace(-3, top, 12)])
    nodes, weights = np.polynomial.legendre.leggauss(8)
    tau = np.exp(edges[:-1, None] + np.diff(edges)[:, None] * (nodes + 1) / 2).ravel()
    return (
        np.exp(-tau),
        -np.expm1(-tau),
        np.outer(np.diff(edges), weights / 2).ravel() * tau * np.exp(-tau),
    )


def reference(shared, name):
    with open(shared / "reference" / name) as file:
        rows = [{key: float(value) for key, value in row.items()} for row in csv.DictReader(file)]
    return [row for row in rows if row["mu"] >= 250]


@pytest.fixture(scope="module", params=["muon", "electron"])
def lepton(request):
    return request.param


@pytest.fixture(scope="module")
def grid(beamgrid, tmp_path_factory, lepton):
    return build(beamgrid, tmp_path_factory.mktemp("sm"), BOTH_HELICITIES.format(lepton))


@pytest.mark.slow
def test_the_densities_are_the_reference_ones(beamgrid, shared, tmp_path, lepton):
    card = f'name = "plain"\nbeams.lepton = "{lepton}"\nisr.model = "sm"\nnodes.mu = [500, 1e4]\n'
    grid = build(beamgrid, tmp_path, card)
    rows = reference(shared, f"ew-densities-{lepton}.csv")
    points = sorted({(row["x"], row["omx"]) for row in rows})
    found = {
        mu: densities(beamgrid, grid, *zip(*points, strict=True), mu)
        for mu in {row["mu"] for row in rows}
    }
    errors = []
    for row in rows:
        f = found[row["mu"]]["-", state(int(row["parton"]), int(row["helicity"]))]
        errors.append(
            abs(f[points.index((row["x"], row["omx"]))] - row["f"]) / max(abs(row["f"]), 1e-7)
        )
    print(f"largest error of {len(errors)} densities: {max(errors):.1e}")
    assert max(errors) < 1e-4


@pytest.mark.slow
def test_the_moments_are_the_reference_ones(beamgrid, shared, grid, lepton):
    rows = reference(shared, f"ew-moments-{lepton}.csv")
    x, omx, weights = quadrature(1e-10)
    found = {mu: densities(beamgrid, grid, x, omx, mu) for mu in {row["mu"] for row in rows}}
    errors = []
    for row in rows:
        names = (int(row[key]) for key in ("beam_helicity", "parton", "helicity"))
        f = of_helicity(found[row["mu"]], *names)
        errors += [
            (abs(weights @ (x ** (n - 1) * f) / row[f"N{n}"] - 1), row) for n in (2, 3, 4, 6, 10)
        ]
    worst, row = max(errors, key=lambda error: error[0])
    print(f"largest error of {len(errors)} moments: {worst:.1e}")
    assert worst < 1e-4, row


@pytest.mark.slow
def test_the_momenta_add_up_to_one_and_a_code_is_the_sum_of_its_states(beamgrid, grid, lepton):
    x, omx, weights = quadrature(1e-10)
    found = densities(beamgrid, grid, x, omx, 1e4)
    for beam in "+-":
        codes = {code for side, code in found if side == beam and abs(code) < 10_000}
        states = {
            code: [found[key] for h in (-1, 0, 1) if (key := (beam, state(code, h))) in found]
            for code in codes
        }
        assert sum(map(len, states.values())) == 59
        momentum = sum(weights @ (x * sum(states[code])) for code in codes - INTERFERENCES)
        print(f"momentum: 1 {momentum - 1:+.1e}")
        assert momentum == pytest.approx(1, abs=1e-5)
        for code in codes - INTERFERENCES:
            # The helicities of a fully polarised beam's lepton differ in their power of 1-x, so
            # their sum is another polynomial, and agrees only to the grid's tolerance.
            rel = 1e-5 if abs(code) == {"electron": 11, "muon": 13}[lepton] else 1e-8
            assert sum(states[code]) == pytest.approx(found[beam, code], rel=rel, abs=1e-13)


@pytest.mark.slow
def test_a_resolved_beam_photon_keeps_its_momentum_and_validates(beamgrid, tmp_path):
    """The range holds the scale at which the Higgs density starts from zero."""
    grid = build(beamgrid, tmp_path, BEAMSTRAHLUNG.format("true"))
    assert json.loads(beamgrid("validate", grid, "--points", 5, "--json").stdout)["passed"]

    def xf(x, omx):
        found = densities(beamgrid, grid, x, omx, 100)
        return x * sum(
            phi for (beam, code), phi in found.items() if beam == "+" and abs(code) < 100
        )

    x, omx, weights = quadrature(1e-3)
    # Below x_min the gluons and the sea carry 4e-4 of the momentum, and follow a power of x.
    at_edge, above = xf(np.array([1e-3, 1.1e-3]), 1 - np.array([1e-3, 1.1e-3]))
    below = 1e-3 * at_edge / (1 + np.log(above / at_edge) / np.log(1.1))
    weight = json.loads(beamgrid("info", grid, "--json").stdout)["weight_sum"]
    momentum = (weights @ xf(x, omx) + below) / np.sqrt(weight)
    print(f"momentum of the photon's partons: {momentum:.7f}")
    # The profile 6y(1-y) has the mean 1/2.
    assert momentum == pytest.approx(0.5, rel=1e-4)
    assert densities(beamgrid, grid, [0.5], [0.5], 100)["+", -24] > 0


@pytest.mark.slow
def test_a_bare_beam_photon_has_each_helicity_half_of_the_time(beamgrid, tmp_path):
    card = BEAMSTRAHLUNG.format("false").replace(
        '{ kappa = "-2/3", f = "exp(-20*omy)" }', '"delta"'
    )
    grid = build(beamgrid, tmp_path, card.replace("[70, 100]", "[1, 1.2]"))
    assert json.loads(beamgrid("validate", grid, "--points", 5, "--json").stdout)["passed"]
    found = densities(beamgrid, grid, [0.3], [0.7], 1.1)
    assert found["+", 22] == pytest.approx(np.sqrt(6) * 0.3 * 0.7, rel=1e-5)
    assert (
        found["+", state(22, 1)] == found["+", state(22, -1)] == pytest.approx(found["+", 22] / 2)
    )
    assert found["+", -24] == 0


@pytest.mark.parametrize(
    ("setting", "message"),
    [
        ("isr.qcd_scale=0.2", "from 0.5 to 10 GeV"),
        ("isr.order=nll", 'no meaning for model = "sm"'),
        ("nodes.mu=[0.1,10]", "above the lepton's mass"),
        ("nodes.x_min=1e-18", "x_min >= 1e-15"),
    ],
)
def test_a_bad_card_is_refused_with_the_cause(beamgrid, tmp_path, setting, message):
    refused = beamgrid(
        "build", "muon-3000-2023-sm", "--set", setting, "-o", tmp_path / "g.h5", status=2
    )
    assert message in refused.stderr
