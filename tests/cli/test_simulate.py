"""beamgrid simulate: with a mock of GuineaPig, and with the real one where it is on the PATH."""

import json
import math
import os
import shutil
import signal
import subprocess
import sys
import time
from pathlib import Path

import mock_guineapig as mock
import numpy as np
import pytest
import tomllib

LINAC = """name = "my-linac"
description = "A \\"test\\""
citations = ["A table"]

[machine]
energy = [100, "0.16 TeV"]
particles = [2e10, 1e10]
beta_x = "13 mm"
beta_y = 0.41e-3
emittance_x = "10 µm"
sigma_y = "8 nm"
sigma_z = "300 um"
spread = [0.001, "0.2%"]
waist_shift = "250 um"
crossing_angle = "14 mrad"
crab_crossing = true
rate = "5 kHz"

[isr]
alpha = "1/137"
"""
RING = """name = "ring"
[machine]
energy = 120
particles = 1.7e11
beta_x = 0.24
beta_y = 1e-3
geometric_emittance_x = "0.66 nm"
geometric_emittance_y = "1 pm"
sigma_z = "5.6 mm"
crossing_angle = 0.03
crab_crossing = false
"""


@pytest.fixture
def folder(tmp_path):
    """Holds the mock as `guinea`, and a folder for temporary files."""
    (tmp_path / "tmp").mkdir()
    (tmp_path / "guinea").write_text(f'#!/bin/sh\n"{sys.executable}" -S "{mock.__file__}" "$@"\n')
    (tmp_path / "guinea").chmod(0o755)
    (tmp_path / "calls").touch()
    return tmp_path


def environment(folder, mode=""):
    names = {"PATH": folder, "TMPDIR": folder / "tmp", "MOCK_CALLS": folder / "calls", "MOCK": mode}
    return {**os.environ, **{name: str(value) for name, value in names.items()}}


@pytest.fixture
def simulate(beamgrid, folder):
    def run(machine, *options, mode="", status=0):
        (folder / "m.toml").write_text(machine)
        arguments = ["simulate", "m.toml", "-o", "card.toml", "--threads", 2, *options]
        return beamgrid(*arguments, cwd=folder, env=environment(folder, mode), status=status)

    return run


def blocks(deck):
    return mock.block(deck, "ACCELERATOR", "machine"), mock.block(deck, "PARAMETERS", "settings")


def calls(folder):
    return [int(line) for line in (folder / "calls").read_text().split()]


def test_the_deck_has_guineapigs_units_and_order_of_beams(simulate, folder):
    deck = simulate(LINAC, "--deck-only").stdout
    assert deck == (folder / "card-runs/run1/acc.dat").read_text()
    beams, settings = blocks(deck)
    sigma_x = [math.sqrt(10e-6 * 0.511e-3 / energy * 13e-3) * 1e9 for energy in (160, 100)]
    expected = {"energy": (160, 100), "particles": (1, 2), "sigma_x": sigma_x, "sigma_y": (8, 8)}
    expected |= {"beta_y": (0.41, 0.41), "sigma_z": (300, 300), "waist_y": (250, 250)}
    for key, values in expected.items():
        assert (beams[f"{key}.1"], beams[f"{key}.2"]) == pytest.approx(values, rel=1e-5)
    assert beams["angle_x"] == 0 and settings["do_lumi"] == 7 and settings["cut_z"] == 900
    seeds = [blocks(path.read_text())[1]["rndm_seed"] for path in folder.glob("card-runs/*/*.dat")]
    assert sorted(seeds) == [1, 2, 3, 4]
    assert not (folder / "card.toml").exists() and not calls(folder)


def test_two_seeds_share_no_run(simulate, folder):
    simulate(LINAC, "--deck-only", "--seed", 2)
    seeds = [blocks(path.read_text())[1]["rndm_seed"] for path in folder.glob("card-runs/*/*.dat")]
    assert sorted(seeds) == [257, 258, 259, 260]


def test_a_small_piwinski_angle_tilts_the_bunches(simulate):
    beams, settings = blocks(simulate(RING.replace("5.6 mm", "1 mm"), "--deck-only").stdout)
    assert beams["angle_x"] == 0.015 and settings["load_beam"] == 0
    assert settings["cut_x"] > 3 * beams["sigma_x.1"] + 3e6 * 0.015


def test_a_large_one_sends_them_across_the_mesh(simulate, folder):
    report = json.loads(simulate(RING + "[simulation]\nruns = 1", "--deck-only", "--json").stdout)
    sigma_x, sigma_y = math.sqrt(0.66e-9 * 0.24), math.sqrt(1e-15)
    phi = 0.015 * 5.6e-3 / sigma_x
    assert report["piwinski_angle"] == pytest.approx(phi)
    # The hourglass effect takes a few per cent more than the textbook's formula.
    textbook = 1.7e11**2 / (4 * math.pi * sigma_x * sigma_y * math.hypot(1, phi)) * 1e-4
    assert 0.85 < report["rigid_luminosity_per_crossing"] / textbook < 0.95
    beams, settings = blocks((folder / "card-runs/run1/acc.dat").read_text())
    assert beams["angle_x"] == 0 and settings["load_beam"] == 3 and settings["do_lumi"] == 1
    assert 0.015 * 2e3 * settings["cut_z"] / settings["n_z"] <= 2 * beams["sigma_x.1"]
    for name in ("electron.ini", "positron.ini"):
        rows = np.loadtxt(folder / "card-runs/run1" / name)
        sizes = [sigma_x, sigma_y, 5.6e-3, sigma_x / 0.24, sigma_y / 1e-3]
        assert rows[:, 1:].std(axis=0) * 1e-6 == pytest.approx(sizes, rel=0.015)
        assert rows[:, 4].mean() == pytest.approx(15000, abs=1) and set(rows[:, 0]) == {120}


def test_a_short_bunch_has_a_particle_in_every_slice(simulate, folder):
    machine = LINAC.replace('"300 um"', '["300 um", "75 um"]')
    machine += "[simulation]\nruns = 1\nmacroparticles = 5000"
    _, settings = blocks(simulate(machine, "--deck-only").stdout)
    z = np.loadtxt(folder / "card-runs/run1/electron.ini")[:, 3]
    assert len(set(z)) == settings["n_z"] > 48 and np.median(abs(z)) == pytest.approx(51, abs=15)


def test_a_card_from_the_mock(beamgrid, simulate, folder):
    result = simulate(LINAC, "--json", "--keep", "runs", mode="miss")
    report = json.loads(result.stdout)
    loss = (1 - mock.KEPT) * mock.SCALE / 3
    assert report["luminosity"] == pytest.approx(2e30 * 5000) and len(calls(folder)) == 4
    assert report["mean_loss"] == pytest.approx({"plus": loss, "minus": loss}, rel=0.04)
    assert report["engine"] == "guineapig"
    # The runs differ only by the noise of 10,000 events each, and of two beams.
    variance = (1 - mock.KEPT) * mock.SCALE**2 * 4 / 9 - loss**2
    assert 0.2 < report["noise"]["mean_loss"] / math.sqrt(variance / 80_000) < 2.5
    assert any("40% of the particles left the mesh" in w for w in report["warnings"])
    assert all(warning in result.stderr for warning in report["warnings"])

    card = tomllib.loads((folder / "card.toml").read_text())
    assert (card["description"], card["citations"][0]) == ('A "test"', "A table")
    assert (card["beams"]["energy"], card["beams"]["spread"]) == ([100, 160], [0.001, 0.002])
    assert card["isr"] == {"alpha": "1/137"}
    assert card["provenance"]["simulation"]["program"] == "GuineaPig++ 0.0.7"
    assert card["provenance"]["machine"]["particles"] == {"plus": 2e10, "minus": 1e10}
    beamgrid("build", "card.toml", "-o", "grid.h5", "--tolerance", 1e-4, cwd=folder)
    info = json.loads(beamgrid("info", folder / "grid.h5", "--json").stdout)
    assert info["top_1_percent"] == pytest.approx(report["top_1_percent"], abs=0.005)
    assert info["partons"] == {"plus": [-11, 22], "minus": [11, 22]}

    # The runs are kept from another machine.
    refusal = simulate(LINAC.replace("13 mm", "14 mm"), "--keep", "runs", status=2)
    assert "runs/run1 holds something other" in refusal.stderr and len(calls(folder)) == 4


@pytest.mark.parametrize(
    ("mode", "cause"), [("fail", "ended with status 3"), ("quit", "wrote no result.out")]
)
def test_a_failed_run_leaves_the_old_card(simulate, folder, mode, cause):
    (folder / "card.toml").write_text("old")
    message = simulate(LINAC, mode=mode, status=2).stderr
    assert cause in message and "the mock gives up" in message
    assert (folder / "card.toml").read_text() == "old"
    assert not list(folder.glob("tmp/*")) and not list(folder.glob(".*"))


def test_kept_runs_are_taken_up_again(simulate, folder):
    machine = RING.replace("5.6 mm", "1 mm") + "[simulation]\nruns = 2"
    simulate(machine, "--keep", "runs", "--guineapig", "./guinea", mode="fail", status=2)
    finished = len(list(folder.glob("runs/*/result.out")))
    before = len(calls(folder))
    assert "2e+30 /cm2 a crossing" in simulate(machine, "--keep", "runs").stdout
    assert len(calls(folder)) == before + 2 - finished
    card = (folder / "card.toml").read_text()
    simulate(machine, "--keep", "runs", "--guineapig", "absent")
    assert (folder / "card.toml").read_text() == card


def is_running(process):
    state = subprocess.run(
        ["ps", "-o", "stat=", "-p", str(process)], capture_output=True, text=True
    )
    return state.stdout.strip()[:1] not in ("", "Z")


def test_a_stopped_run_leaves_nothing(program, folder):
    (folder / "m.toml").write_text(LINAC)
    command = [program, "simulate", "m.toml", "-o", "card.toml", "--threads", "2"]
    with subprocess.Popen(command, cwd=folder, env=environment(folder, "hang")) as process:
        while len(calls(folder)) < 2 and process.poll() is None:
            time.sleep(0.02)
        process.terminate()
    assert process.returncode == -signal.SIGTERM
    for _ in range(500):
        if not any(map(is_running, calls(folder))):
            break
        time.sleep(0.02)
    assert len(calls(folder)) == 2 and not any(map(is_running, calls(folder)))
    assert {path.name for path in folder.rglob("*")} == {"m.toml", "guinea", "calls", "tmp"}


def test_without_guineapig_it_says_how_to_get_it(simulate, folder):
    (folder / "guinea").unlink()
    message = simulate(LINAC, "--engine", "guineapig", status=2).stderr
    assert "github.com/lgray/guinea-pig" in message and "--deck-only" in message
    assert not (folder / "card.toml").exists() and not list(folder.glob("tmp/*"))


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("beta_x", "betax", 'm.toml:8: machine: unknown key "betax". Did you mean "beta_x"'),
        ('sigma_z = "300 um"', "sigma_z = 300", "m.toml:12: machine.sigma_z: is 300"),
        ('"13 mm"', '"13 GeV"', "machine.beta_x"),
        ("[2e10, 1e10]", "2", "the particles of a bunch"),
        ("crab_crossing = true", "", "needs crab_crossing"),
        ("crab_crossing = true", 'crab_crossing = "yes"', "true or false"),
        ('"14 mrad"', "14", "in radians"),
        ('"14 mrad"', "[0.014, 0.02]", "the same for both beams"),
        ('sigma_y = "8 nm"', "", 'give two of "beta_y", "sigma_y" and "emittance_y"'),
        ('sigma_y = "8 nm"', 'sigma_y = "8 nm"\nemittance_y = 1e-8', "Remove one of the three"),
        ('sigma_y = "8 nm"', 'emittance_y = "1 pm"', "geometric_emittance_x"),
        ('"0.2%"', "0.2", "It is relative"),
        ('"1/137"', "137", "not 1/α"),
        ("[machine]", "[beams]", "is a card"),
    ],
)
def test_bad_machines_are_refused_before_any_run(simulate, folder, old, new, cause):
    assert cause in simulate(LINAC.replace(old, new), status=2).stderr
    assert not calls(folder) and not (folder / "card.toml").exists()


def test_bad_paths_are_refused_before_any_run(beamgrid, folder):
    (folder / "m.toml").write_text(LINAC)
    for arguments, cause in [
        (("m.toml", "-o", "m.toml"), "also the input"),
        (("m.toml", "-o", "absent/card.toml"), "absent/card.toml"),
        (("m.toml",), "-o CARD.toml"),
        (("ilc-250", "-o", "card.toml"), "ilc-250-2017"),
    ]:
        result = beamgrid("simulate", *arguments, cwd=folder, env=environment(folder), status=2)
        assert cause in result.stderr
    assert not calls(folder) and (folder / "m.toml").read_text() == LINAC


def test_muons_need_no_guineapig(beamgrid, root, tmp_path):
    result = beamgrid("simulate", "muon-10000-2023", "-o", tmp_path / "card.toml", "--json")
    version = (root / "libgrid/VERSION").read_text().strip()
    shipped = (root / "grids/muon-10000-2023.toml").read_text()
    made = shipped.replace("beamgrid 0.1.0 simulate", f"beamgrid {version} simulate")
    assert (tmp_path / "card.toml").read_text() == made
    # Round beams with σz = β* keep √π e erfc(1) of their luminosity.
    area = 4 * math.pi * 25e-6 * 0.1056584 / 5000 * 1.5e-3
    expected = 1.8e12**2 / area * 1e-4 * math.sqrt(math.pi) * math.e * math.erfc(1)
    assert json.loads(result.stdout)["luminosity_per_crossing"] == pytest.approx(expected, rel=1e-5)


@pytest.mark.skipif(not shutil.which("guinea"), reason="GuineaPig is not on the PATH")
@pytest.mark.parametrize("name", ["clic-380-2018", "fccee-zh-2025"])
def test_a_coarse_run_of_the_real_guineapig_is_near_the_catalogue(beamgrid, root, tmp_path, name):
    machine = Path(root / f"grids/machines/{name}.toml").read_text()
    coarse = "[simulation]\nruns = 1\nmacroparticles = 20000\nsteps = 4\n"
    (tmp_path / "m.toml").write_text(machine + coarse)
    result = beamgrid("simulate", "m.toml", "-o", "card.toml", "--json", cwd=tmp_path)
    report = json.loads(result.stdout)
    shipped = tomllib.loads((root / f"grids/{name}.toml").read_text())["provenance"]["result"]
    assert report["luminosity"] == pytest.approx(shipped["luminosity"], rel=0.1)
    assert sum(report["mean_loss"].values()) / 2 == pytest.approx(shipped["mean_loss"], rel=0.1)
