"""A hard card builds and is right, or fails and says where and why. None passes while wrong.

BEAMGRID_SEEDS=100 draws that many cards of each kind, and BEAMGRID_SEEDS=100:200 the next hundred.
"""

import json
import os
import random
import re

import hard_cards
import mpmath
import numpy as np
import pytest
from hard_cards import Card, Profile, draw_card, norm, phi_bar

from grids import rows_of

SEEDS = range(*map(int, os.environ.get("BEAMGRID_SEEDS", "4").split(":")))
KINDS = {
    "smooth": hard_cards.draw_smooth,
    "bump": hard_cards.draw_bump,
    "kink": hard_cards.draw_kink,
    "cut-off": hard_cards.draw_cut_off,
}
PLACE_AND_CAUSE = re.compile(
    r"card\.toml:\d+: component \d+, (plus|minus)(?=.* near (1-)?[xy] = ).*(jumps|steep|rough)"
)


def points_for(card, profile, rng):
    """Values of 1-x: anywhere, and at all distances from each feature."""
    omx = [1e-40, *(10 ** rng.uniform(-9, -0.01) for _ in range(4)), 1 - 2 * card.x_min]
    for place in profile.features[:1] if profile else ():
        omx += [place * (1 + sign * 10.0**-k) for k in (2, 5, 8, 11) for sign in (-1, 1)]
    return np.array([w for w in omx if w < 1 - card.x_min])


def worst_error(beamgrid, grid, card, n, side, rng):
    weight, *pair = card.components[n]
    profile, mu = pair[side], rng.choice([*card.mu, rng.uniform(*card.mu)])
    omx = points_for(card, profile, rng)
    # The grid's own largest value sets the floor, and is checked with the others.
    scan = np.concatenate([omx, np.geomspace(1e-12, 0.99, 60)])
    text = "x,omx,mu\n" + "".join(f"{1 - w!r},{w!r},{mu}\n" for w in scan.tolist())
    rows = rows_of(beamgrid("eval", grid, "--points", "-", input=text).stdout)
    ours = [r for r in rows if (r["component"], r["beam"]) == (str(n), "+-"[side])]
    found = np.array([float(row["phi_bar"]) for row in ours])
    checked = [*range(len(omx)), np.argmax(np.abs(found) * (scan <= 0.99))]
    root_w = np.sqrt(weight * norm(pair[0]) * norm(pair[1]))
    exact = root_w * np.array([phi_bar(profile, 1 - w, w, mu, card.lepton) for w in scan[checked]])
    floor = max(1e-6 * exact[-1], 1e-100 * root_w)
    return np.max(np.abs(found[checked] - exact) / np.maximum(np.abs(exact), floor))


@pytest.fixture
def check(beamgrid, tmp_path):
    """Returns whether the card built."""

    def run(card, rng):
        print(card.toml()[:2000])
        (tmp_path / "card.toml").write_text(card.toml())
        grid = tmp_path / "grid.h5"
        built = beamgrid("build", tmp_path / "card.toml", "-o", grid, status=None)
        print(built.stderr)
        if built.returncode != 0:
            assert built.returncode in (1, 2) and not grid.exists()
            assert PLACE_AND_CAUSE.search(built.stderr)
            assert card.tolerance < max(profile.reachable for profile in card.profiles())
            return False
        report = json.loads(beamgrid("validate", grid, "--json", "--points", 50).stdout)
        assert report["passed"] and report["tolerance"] == card.tolerance
        if not card.isr:
            for n, side in [(0, 0), (len(card.components) - 1, 1)]:
                assert worst_error(beamgrid, grid, card, n, side, rng) <= card.tolerance
        return True

    return run


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("kind", KINDS)
def test_one_hard_profile(check, kind, seed):
    rng = random.Random(f"{kind} {seed}")
    check(draw_card(rng, KINDS[kind]), rng)


@pytest.mark.parametrize("seed", SEEDS[::4])
def test_many_components(check, seed):
    rng = random.Random(seed)
    components = 200 if seed == 0 else rng.randint(2, 200)
    assert check(draw_card(rng, hard_cards.draw_smooth, components, min(components, 10)), rng)


@pytest.mark.parametrize("seed", SEEDS[::4])
def test_a_hard_profile_at_nll(check, seed):
    rng = random.Random(seed)
    card = draw_card(rng, rng.choice(list(KINDS.values())))
    card.tolerance = max(card.tolerance, 1e-5 if seed == 0 else 1e-8)
    card.isr = (
        f'model = "dglap"\nfactorisation = "{rng.choice(["delta", "msbar"])}"\n'
        f'renormalisation = "{rng.choice(["msbar", "alpha-mz", "gmu"])}"'
    )
    check(card, rng)


def plain_card(profile, tolerance):
    return Card("electron", (100, 100), [(1, profile, None)], tolerance, mu=(10, 1000))


# An even scan of a million points would step over each of these.
@pytest.mark.parametrize(
    ("f", "place", "tolerance"),
    [
        ("1 + 1e3*exp(-((y - 5/7)/1e-8)^2)", 2 / 7, 1e-4),
        ("1 + (1e7*(7*y - 5))^2*exp(-(1e7*(7*y - 5))^2)", 2 / 7, 1e-4),
        ("1 + exp(-(1e7*log(7*omy/2))^2)", 2 / 7, 1e-5),
        ("1 + exp(-(1e4*log(omy*3e13))^2)", 1 / 3e13, 1e-7),
        ("1 + 5e-10*exp(-((y - 5/7)/1e-7)^2)", 2 / 7, 1e-11),
        ("exp(-12*omy) + 1e-10*exp(-((y - 1/7)/1e-7)^2)", 6 / 7, 1e-8),
    ],
)
def test_a_very_narrow_bump_is_found(check, f, place, tolerance):
    assert check(plain_card(Profile(-0.5, f, (place,)), tolerance), random.Random(1))


def test_values_hold_where_the_probability_lies_far_below_the_floor(check, beamgrid, tmp_path):
    profile = Profile(2, "exp(-1e5*omy)")
    assert check(plain_card(profile, 1e-6), random.Random(1))
    row = rows_of(beamgrid("eval", tmp_path / "grid.h5", "--x", 0.5, "--mu", 100).stdout)[0]
    exact = float(np.sqrt(norm(profile)) * phi_bar(profile, 0.5, 0.5, 100, "electron"))
    assert abs(float(row["phi_bar"]) / exact - 1) <= 1e-6


@pytest.mark.parametrize(
    "profile",
    [
        Profile(0, "exp(-1e5*y)", (1,)),
        Profile(0, "exp(-((y - 1e-3)/1e-4)^2)", (0.999,)),
        Profile(0.5, "exp(-1e30*omy)"),
        Profile(0, "max(0, y - 0.5)^1.5", (0.5,)),
    ],
    ids=lambda profile: profile.f,
)
def test_a_profile_that_vanishes_over_much_of_the_range(check, profile):
    assert check(plain_card(profile, 1e-5), random.Random(1))


def test_a_formula_may_have_only_a_limit_at_the_endpoint(check):
    assert check(plain_card(Profile(-0.5, "1 - omy*log(omy)"), 1e-8), random.Random(1))


def test_the_tolerance_holds_on_the_tip_of_a_kink(check):
    profile = Profile(-0.469, "exp(-6.48*omy - 0.255*abs(125*y - 109)/125)", (0.128,))
    assert check(plain_card(profile, 1e-11), random.Random(1))


def test_a_kink_is_not_called_a_jump(beamgrid, tmp_path):
    card = plain_card(Profile(0, "abs(sqrt(omy) - 0.2)"), 1e-12).toml()
    failed = beamgrid("build", "-", "-o", tmp_path / "g.h5", input=card, status=1)
    assert "near x = 0.9" in failed.stderr and "too steep or too noisy" in failed.stderr


def test_a_very_narrow_box_is_not_overlooked(check):
    box = Profile(0, "1 + 1e6*(7*y > 5)*(7*y < 5 + 1e-9)", reachable=1)
    assert not check(plain_card(box, 1e-6), random.Random(1))


def test_a_grid_too_large_to_open_is_refused_before_the_work(beamgrid, tmp_path):
    nodes = f"x = {np.linspace(0.1, 1, 1000).tolist()}\nmu2 = {list(range(1, 501))}"
    card = f'name = "large"\n[beams]\nenergy = 100\n[nodes]\n{nodes}\n' + "".join(
        f'[[component]]\nplus = {{ kappa = {n / 100}, f = "1" }}\nminus = "delta"\n'
        for n in range(60)
    )
    refused = beamgrid("build", "-", "-o", tmp_path / "g.h5", input=card, status=2)
    assert "limit of 1e+08 coefficients" in refused.stderr


def test_the_tests_own_integral_agrees_with_mpmath():
    profile = Profile(-0.5, "1 + 30*exp(-((omy - 0.25)/1e-4)^2)", (0.25,))
    beta = hard_cards.ALPHA / np.pi * (2 * np.log(100 / hard_cards.MASS["muon"]) - 1)

    def b(omy):
        return omy**-0.5 * (1 + 30 * mpmath.exp(-(((omy - 0.25) / 1e-4) ** 2)))

    def integrand(s):  # s = (1-z)^β, at x = 1/2
        omz = s ** (1 / mpmath.mpf(beta))
        rest = float(hard_cards.gamma_hat(float(1 - omz), max(float(omz), 1e-300), beta))
        return b(abs(0.5 - omz) / (1 - omz)) * rest / (1 - omz) / beta

    with mpmath.workdps(30):
        marks = [mpmath.mpf(omy) for omy in (0.5, 0.49, 0.251, 0.25, 0.249, 0)]
        phi = mpmath.quad(integrand, [((0.5 - omy) / (1 - omy)) ** beta for omy in marks])
        exact = float(phi / 0.5 ** (beta - 0.5) / mpmath.quad(b, [*marks[::-1], 1]))
    assert float(phi_bar(profile, 0.5, 0.5, 100, "muon")) == pytest.approx(exact, rel=1e-13)
