"""`export --format madgraph-beams` in an unedited MadGraph, against `xsec` with its couplings."""

import json
import re
import shutil

import numpy as np
import pytest
from les_houches import read_text, records
from madgraph import NO_CUTS, gamma_gamma, gamma_lepton, higgsstrahlung, muon_pairs

pytestmark = pytest.mark.slow


@pytest.fixture
def xsec(beamgrid):
    def fold(grid, sigma, *options):
        return json.loads(beamgrid("xsec", grid, "--sigma", sigma, *options, "--json").stdout)[
            "full"
        ]

    return fold


def agree(found, exact):
    value, error = found
    print(f"{value:.6g} +- {error:.2g}, and xsec gives {exact:.6g}")
    assert error < 0.003 * value and abs(value - exact) < 3 * error


def outgoing(process):
    return np.array(
        [event[event[:, 1] == 1, 6:10] for event in records(read_text(process.last_events))]
    )


def masses(process):
    total = outgoing(process).sum(axis=1)
    return np.sqrt(total[:, 3] ** 2 - (total[:, :3] ** 2).sum(axis=1))


def agree_in_share(chosen, exact):
    print(f"a share of {chosen.mean():.4f}, and xsec gives {exact:.4f}")
    assert abs(chosen.mean() - exact) < 3 * np.sqrt(exact * (1 - exact) / chosen.size)


@pytest.mark.parametrize(("name", "sqrt_s"), [("fccee-zh-2025", 240), ("ilc-250-2017", 250)])
def test_the_return_to_the_z(process, xsec, name, sqrt_s):
    mumu = process("e+ e- > mu+ mu-", (*NO_CUTS, "mmll 50"))
    above = {m: xsec(name, muon_pairs(), "--min-mass", m) for m in (50, 86, 96, 0.99 * sqrt_s)}
    agree(mumu.through_hook(name, 30_000), above[50])
    mass = masses(mumu)
    agree_in_share((mass > 86) & (mass < 96), (above[86] - above[96]) / above[50])
    agree_in_share(mass > 0.99 * sqrt_s, above[0.99 * sqrt_s] / above[50])


def agree_in_spread(xsec, mass, grid, sigma, cut, *options):
    chosen = mass[mass > cut]
    options = "--min-mass", cut, *options
    moments = [xsec(grid, f"({sigma})*(sqrt(s)-{chosen.mean()})^{k}", *options) for k in range(3)]
    spread = np.sqrt(moments[2] / moments[0] - (moments[1] / moments[0]) ** 2)
    print(f"a spread of {chosen.std():.5g} GeV, and xsec gives {spread:.5g}")
    assert chosen.std() == pytest.approx(spread, rel=0.03)


def test_the_asymmetry_is_the_same_in_both_orders_of_the_beams(process, xsec):
    """HALHF's beams are so unequal that a mixed-up order would show in every number."""
    name, found = "halhf-250-2025", []
    for beams, launch, electron in (
        ("e+ e-", "launch.txt", -1),
        ("e- e+", "launch_minus_first.txt", 1),
    ):
        run = process(f"{beams} > mu+ mu-", (*NO_CUTS, "mmll 50"))
        commands = run.hook(name, "lepton,lepton", "--pol-minus=-0.8", launch=launch)
        sigma = run.cross_section(commands, 10_000)
        pairs = [event[event[:, 1] == 1] for event in records(read_text(run.last_events))]
        # Along the electron, the rapidity of the negative muon and that of the positive.
        y = np.array(
            [
                [electron * np.arctanh(p[8] / p[9]) for p in sorted(pair, key=lambda p: -p[0])]
                for pair in pairs
            ]
        )
        forward = np.sign(y[:, 0] - y[:, 1])
        found.append([sigma, *((v.mean(), v.std() / 100) for v in (forward, y.mean(axis=1)))])
    print("the cross section, asymmetry and rapidity:", found)
    for (a, error_a), (b, error_b) in zip(*found, strict=True):
        assert abs(a - b) < 3 * np.hypot(error_a, error_b) and a > 10 * error_a


def test_the_z_pole(process, xsec):
    name, mumu = "fccee-z-2025", process("e+ e- > mu+ mu-", (*NO_CUTS, "mmll 50"))
    agree(mumu.through_hook(name, 30_000), xsec(name, muon_pairs(), "--min-mass", 50))
    agree_in_spread(xsec, masses(mumu), name, muon_pairs(), 90.9)


def test_a_rapidity_cut_holds_in_the_laboratory_and_the_folder_can_move(process, tmp_path):
    mumu = process("e+ e- > mu+ mu-", (*NO_CUTS, "mmll 50"))
    mumu.through_hook("halhf-250-2025", 2000, "set etal 2.5\n")
    muons = outgoing(mumu)
    eta = np.arctanh(muons[..., 2] / muons[..., 3])
    assert 2.4 < abs(eta).max() < 2.5 + 1e-3
    home = mumu.folder
    mumu.folder = shutil.move(home, tmp_path / "moved")
    assert mumu.cross_section("", 500)[0] > 0
    mumu.folder = shutil.move(mumu.folder, home)


def test_polarised_zh_through_pythia(beamgrid, call, python, process, root, xsec, tmp_path):
    grid, zh = tmp_path / "polarised.h5", process("e+ e- > z h")
    beamgrid(
        "build", "ilc-250-2017", "--set", "beams.polarisation={minus=-0.8,plus=0.3}", "-o", grid
    )
    sigma, unpolarised = higgsstrahlung(-0.8, 0.3), ("--pol-minus", 0, "--pol-plus", 0)
    agree(zh.through_hook(grid, 20_000), xsec(grid, sigma, "--min-mass", 216.2, *unpolarised))
    agree_in_spread(xsec, masses(zh), grid, sigma, 249, *unpolarised)

    done = beamgrid("lhe", grid, zh.last_events, "--recoil", "-o", tmp_path / "zh.lhe")
    assert "warning" not in done.stderr
    printed = call(python, root / "examples/pythia/shower.py", tmp_path / "zh.lhe")
    print(printed)
    assert int(re.search(r"accepted (\d+) of 20000 ", printed)[1]) >= 19980
    assert float(re.search(r"imbalance (\S+) GeV", printed)[1]) < 1e-3
    collided = np.mean([event[:2, 9].sum() for event in records(read_text(tmp_path / "zh.lhe"))])
    assert float(re.search(r"energy (\S+) GeV", printed)[1]) == pytest.approx(collided, abs=0.01)


def test_muon_beams(process, xsec):
    name, zh = "muon-3000-2023", process("mu+ mu- > z h")
    agree(zh.through_hook(name, 20_000), xsec(name, higgsstrahlung(), "--min-mass", 216.2))
    agree_in_spread(xsec, masses(zh), name, higgsstrahlung(), 2990)


@pytest.mark.parametrize(
    ("generate", "partons", "sigma"),
    [
        ("a a > mu+ mu-", "photon,photon", gamma_gamma(5)),
        ("a e- > a e-", "photon,lepton", gamma_lepton(5)),
    ],
    ids=["two photons", "one photon"],
)
def test_photons(process, xsec, generate, partons, sigma):
    name = "clic-380-2018"
    run = process(generate, (*NO_CUTS, "ptl 5", "pta 0", "etaa -1", "dral 0", "dsqrt_shat 20"))
    above = {m: xsec(name, sigma, "--partons", partons, "--min-mass", m) for m in (20, 50)}
    agree(run.through_hook(name, 30_000, partons=partons), above[20])
    agree_in_share(masses(run) > 50, above[50] / above[20])


def test_a_use_that_it_cannot_serve_stops_with_its_cause(process):
    zh = process("e+ e- > z h")
    for export, lines, cause in [
        (["ilc500ll"], "set ebeam2 240\n", "beam energies"),
        (["clic-380-2018", "photon,photon"], "", "partons"),
        (["ilc500ll"], "set ktdurham 10\n", "ktdurham"),
        (
            ["ilc500ll", "lepton,lepton", "--pol-plus=0.3"],
            "set ktdurham -1\nset polbeam1 0\nset polbeam2 30\n",
            "of the other",
        ),
    ]:
        assert "Cross-section" not in zh.launch(zh.hook(*export) + lines, 100)
        assert cause in re.sub(r"\s+", " ", (zh.folder / "error").read_text())
