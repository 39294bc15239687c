"""Real scans: a spread and a cut for each energy, breaks, and the two beams' energies."""

import numpy as np
import pytest

pytestmark = pytest.mark.filterwarnings("error")


def bump(mass):
    return 1 / (1 + ((mass - 3.0969) / 0.002) ** 2)


@pytest.mark.parametrize("mu", [None, "shat"])
def test_a_spread_and_a_cut_for_each_energy(bg, mu):
    grid, energies = "bepc2-jpsi-2008", np.array([3.1, 3.095, 3.0969])
    spreads, cuts = np.array([0.0006, 0, 0.0013]), np.array([3.098, 2.9, 3.05])
    given = {"mu": mu} if mu else {}
    alone = [
        bg.xsec(grid, bump, sqrt_s=e, spread=f"{spread} GeV", min_mass=cut, **given).full
        for e, spread, cut in zip(energies, spreads, cuts, strict=True)
    ]
    given |= {"spreads": spreads, "min_mass": cuts}
    assert bg.xsec(grid, bump, sqrt_s=energies, **given).full == pytest.approx(alone, rel=1e-8)
    nodes = np.linspace(2.9, 3.12, 4401)
    assert bg.response(grid, energies, nodes, **given) @ bump(nodes) == pytest.approx(
        alone, rel=1e-6
    )
    with pytest.raises(ValueError, match="length 2"):
        bg.xsec(grid, bump, sqrt_s=energies, spreads=[0.001, 0.001])


def test_a_break_at_a_step(bg):
    nodes = np.linspace(3.5, 3.6, 2001)
    threshold = nodes[1074]

    def sigma(mass):
        return np.where(mass >= threshold, 0.3 + 5 * (mass - threshold), 0.01 / mass)

    asked = {"sqrt_s": threshold + np.array([-0.002, 1e-5, 0.001, 0.02]), "spread": "1.4 MeV"}
    exact = bg.xsec("bepc2-jpsi-2008", sigma, min_mass=3.5, **asked).full
    broken = bg.response("bepc2-jpsi-2008", nodes=nodes, breaks=[threshold], **asked) @ sigma(nodes)
    print(f"{np.abs(broken / exact - 1).max():.1e}")
    assert broken == pytest.approx(exact, rel=1e-7)
    plain = bg.response("bepc2-jpsi-2008", nodes=nodes, **asked) @ sigma(nodes)
    assert np.abs(plain / exact - 1).max() > 1e-2
    with pytest.raises(ValueError, match="3.55371, which is not one of the nodes"):
        bg.response("bepc2-jpsi-2008", nodes=nodes, breaks=[3.55371], **asked)


def test_nodes_that_nearly_coincide(bg):
    even = np.linspace(200, 253, 107)
    nodes = np.union1d(even, np.nextafter(even[60:], 300))
    weights = bg.response("ilc-250-2017", [240, 250], nodes, spread=0)
    assert np.abs(weights).max() < 1
    exact = bg.response("ilc-250-2017", [240, 250], even, spread=0) @ np.sin(even / 20)
    assert weights.astype("f") @ np.sin(nodes / 20).astype("f") == pytest.approx(exact, rel=1e-5)


@pytest.mark.parametrize(
    ("grid", "options"),
    [
        ("fccee-zh-2025", {"min_mass": 100}),
        ("fccee-zh-2025", {"min_mass": 239.9, "mu": "shat"}),
        ("clic-3000-2010", {"min_mass": 1000}),
        ("clic-3000-2010", {"min_mass": 1000, "isr": "none"}),
        ("fccee-z-2025", {"min_mass": 50, "spread": 0.01, "spread_correlation": -0.9}),
        ("clic-380-2018", {"min_mass": 100, "isr": "radiator"}),
    ],
)
@pytest.mark.slow
def test_collisions_agree_with_xsec(bg, grid, options):
    points = bg.collisions(grid, 2**16, **options)
    mass = 2 * np.sqrt(points.energy_plus * points.energy_minus)
    sqrt_s = bg.xsec(grid, "1", **options).sqrt_s
    for sigma in (lambda m: 1 / m**2, lambda m: 1 / (1 + ((m / sqrt_s - 1) / 0.02) ** 2)):
        miss = points.weight @ sigma(mass) / bg.xsec(grid, sigma, **options).full - 1
        print(f"{miss:.1e}")
        assert abs(miss) < 5e-4
    assert np.array_equal(points.weight, bg.collisions(grid, 2**16, **options).weight)


def test_collisions_tell_the_beams_apart(bg):
    given = {"isr": "none", "spread": (0.001, 0.003), "spread_correlation": 0.5}
    points = bg.collisions("superkekb-4s-2010", 2**14, **given)
    energies = np.array([points.energy_plus, points.energy_minus])
    assert energies.mean(axis=1) == pytest.approx([4, 7], rel=3e-3)
    assert energies.std(axis=1) / energies.mean(axis=1) == pytest.approx([0.001, 0.003], rel=2e-3)
    assert np.corrcoef(energies)[0, 1] == pytest.approx(0.5, abs=2e-3)
