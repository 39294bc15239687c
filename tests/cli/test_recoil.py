"""`lhe --recoil`: events that balance, with the photons of O(alpha)."""

import csv
import json

import numpy as np
import pytest
from les_houches import events_text, records, recovered, sampled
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


def photon_events(beamgrid, grid, partons, energy, count, plus_first=True):
    options = "--partons", ",".join(map(str, partons)), "--mu", 2 * energy
    x = sampled(beamgrid, grid, count, "x_plus", "x_minus", options=options)
    x = x[:, (x.prod(axis=0) > 1e-3) & (x.max(axis=0) <= 1)]
    return events_text(*x, (energy, energy), plus_first=plus_first, partons=partons)


def assert_adds_up(before, after, energy, plus_first):
    for old, new, y in zip(records(before), records(after), recovered(after), strict=True):
        incoming, outgoing = new[new[:, 1] == -1], new[new[:, 1] == 1]
        assert outgoing[:, 6:10].sum(axis=0) == pytest.approx(
            incoming[:, 6:10].sum(axis=0), abs=1e-8 * energy
        )
        assert incoming[:, 9] == pytest.approx(energy * y[:: 1 if plus_first else -1], rel=1e-6)
        charges = [np.sign(part[abs(part[:, 0]) == 11, 0]).sum() for part in (new[:2], new[4:])]
        assert charges[0] - charges[1] == np.sign(old[:2][abs(old[:2, 0]) == 11, 0]).sum()
        masses = [mass2(event[2:4, 6:10].sum(axis=0)) for event in (old, new)]
        assert masses[1] == pytest.approx(masses[0], abs=1e-8 * energy**2)


@pytest.mark.parametrize("option", ["--photons", "--recoil"])
@pytest.mark.parametrize(
    ("partons", "plus_first"), [((22, 11), True), ((22, 11), False), ((22, 22), True)]
)
def test_a_beam_photon_enters_whole(beamgrid, option, partons, plus_first):
    before = photon_events(beamgrid, "clic-380-2018", partons, 190.0, 300, plus_first)
    after = beamgrid("lhe", "clic-380-2018", "-", "-o", "-", option, input=before).stdout
    assert_adds_up(before, after, 190, plus_first)
    order = list(partons[:: 1 if plus_first else -1])
    assert after.split("<init>\n")[-1].split()[:2] == list(map(str, order))
    for event in records(after):
        assert event[:2, 0].tolist() == order
        assert len(event) <= 4 + partons.count(11)


def test_a_photon_of_isr_leaves_its_lepton_at_the_angle_of_order_alpha(beamgrid):
    before = photon_events(beamgrid, "isronlynll", (22, 22), 120.0, 60_000)
    done = beamgrid("lhe", "isronlynll", "-", "-o", "-", "--recoil", input=before)
    assert_adds_up(before, done.stdout, 120, plus_first=True)
    events = np.array(list(records(done.stdout)))
    assert (events[:, [0, 1, 4, 5], 0] == [-11, 11, -11, 11]).all()

    # The share of the photons with Q² < 0.01 GeV², against the integral of the density in Q².
    def integral(x, q2):
        lowest = (0.511e-3 * (1 - x)) ** 2 / x
        return (1 + x**2) * np.log(q2 / lowest) - 2 * x * (1 - lowest / q2)

    lepton = events[:, 4]
    x, s_hat = lepton[:, 9] / 120, np.array([mass2(e[2:4, 6:10].sum(axis=0)) for e in events])
    expected = np.mean(integral(x, 0.01) / integral(x, np.minimum(s_hat, 2 * x * 120**2)))
    found = np.mean(2 * 120 * (lepton[:, 9] - lepton[:, 8]) < 0.01)
    assert found == pytest.approx(expected, abs=4 * 0.5 / np.sqrt(len(events)))
