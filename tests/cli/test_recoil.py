"""`lhe --recoil`: events that balance, with the photons of O(alpha)."""

import csv
import json

import numpy as np
import pytest
from les_houches import events_text, records, recovered
from scipy.integrate import quad

NAME, COUNT = "fccee-zh-2025", 40_000


@pytest.fixture(scope="module")
def events(beamgrid, tmp_path_factory):
    """Events of a constant cross section on the folded grid, before and after."""
    grid = tmp_path_factory.mktemp("recoil") / "folded.h5"
    beamgrid("build", NAME, "--fold-spread", "-o", grid)
    energy = json.loads(beamgrid("info", grid, "--json").stdout)["energy"]
    rows = list(csv.DictReader(beamgrid("sample", grid, "-n", COUNT).stdout.split()))
    x = [np.array([float(row[f"x_{beam}"]) for row in rows]) for beam in ("plus", "minus")]
    before = events_text(*x, energy=(energy["plus"], energy["minus"]))
    done = beamgrid("lhe", NAME, "-", "-o", "-", "--recoil", input=before)
    assert "warning" not in done.stderr
    return list(records(before)), list(records(done.stdout)), done.stdout


def mass2(momentum):
    return momentum[3] ** 2 - momentum[:3] @ momentum[:3]


def test_an_event_adds_up_to_what_collided_and_keeps_its_masses(events):
    before, after, text = events
    assert text.split("<init>\n")[-1].split()[2:4] == ["1.2000000000e+02"] * 2
    for old, new, y in zip(before[:3000], after, recovered(text), strict=False):
        total = new[new[:, 1] == 1, 6:10].sum(axis=0)
        assert total == pytest.approx(new[:2, 6:10].sum(axis=0), abs=1e-8 * 240)
        assert new[:2, 9] == pytest.approx(120 * y, rel=1e-6)
        pair = [mass2(event[2:4, 6:10].sum(axis=0)) for event in (old, new)]
        assert pair[1] == pytest.approx(pair[0], abs=1e-9 * 240**2)
        assert max(abs(mass2(row)) for row in new[2:, 6:10]) < 1e-9 * 240**2


@pytest.mark.parametrize(
    ("low", "high", "cosine"), [(5 / 120, 1, 0.98), (0.3, 1, 0.9), (0.01, 0.1, 0.5)]
)
def test_visible_photons_have_the_rate_of_order_alpha(events, low, high, cosine):
    photons = np.concatenate([event[4:, 6:10] for event in events[1]])
    x = photons[:, 3] / 120
    seen = np.sum((x > low) & (x < high) & (abs(photons[:, 2]) < cosine * photons[:, 3]))
    log = np.log((1 + cosine) / (1 - cosine))
    rate = (
        quad(lambda x: ((1 + (1 - x) ** 2) * log - cosine * x**2) / x, low, high)[0]
        / 137.036
        / np.pi
    )
    print(f"{seen / COUNT / rate:.3f} of the rate")
    assert seen == pytest.approx(COUNT * rate, rel=0.15)
