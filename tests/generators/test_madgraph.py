"""Exports in an unedited MadGraph against `beamgrid xsec`, and its events in Pythia."""

import functools
import json
import re

import pytest
from export_cases import CARDS
from madgraph import NO_CUTS

pytestmark = pytest.mark.slow

MUMU = (*NO_CUTS, "mmll 50")


@functools.cache
def born(process, plus, minus, events=10_000):
    return process.cross_section(
        f"set lpp1 0\nset lpp2 0\nset ebeam1 {plus}\nset ebeam2 {minus}\n", events
    )


@pytest.mark.parametrize(
    ("name", "energy", "fold"),
    [
        ("fcce240ll", 120, False),
        ("fcce240nll", 120, False),
        ("ilc500-circe", 250, False),
        ("ilc-250-2017", 125, True),
    ],
)
def test_zh(process, agrees, folded, name, energy, fold):
    zh = process("e+ e- > z h")
    full = zh.full(folded(name), 16_000) if fold else zh.full(name, 10_000)
    agrees(full, born(zh, energy, energy), name, "--process", "zh")


def test_muon_pairs_on_a_folded_z_pole(beamgrid, process, agrees, folded):
    name, mumu = "fccee-z-2025", process("e+ e- > mu+ mu-", MUMU)
    energy = json.loads(beamgrid("info", name, "--json").stdout)["energy"]
    full = mumu.full(folded(name), 30_000)
    agrees(
        full,
        born(mumu, energy["plus"], energy["minus"]),
        name,
        "--process",
        "mumu",
        "--min-mass",
        50,
    )


def test_muon_beams(beamgrid, process, agrees, tmp_path):
    """These have unequal energies, and components with more than four pairs of exponents."""
    card, grid = tmp_path / "mixed.toml", tmp_path / "mixed.h5"
    card.write_text(CARDS["mixed"])
    beamgrid("build", card, "-o", grid)
    zh = process("mu+ mu- > z h")
    agrees(zh.full(grid, 20_000), born(zh, 500, 600), grid, "--process", "zh")


def test_a_wrong_energy_and_a_stale_library_stop_the_run(process):
    zh = process("e+ e- > z h")
    commands = zh.export("ilc500-circe", "first")
    (zh.folder / "lib/libpdf.a").unlink(missing_ok=True)
    for lines, cause in [
        (commands + "set ebeam2 240\n", "but the grid needs 250"),
        (zh.export("ilc500ll", "second"), "Delete lib/libpdf.a"),
    ]:
        printed = zh.launch(lines, 100)
        assert "Cross-section" not in printed
        assert str(zh.folder / "error") in printed
        assert cause in (zh.folder / "error").read_text()
    assert zh.cross_section("", 100)[0] == pytest.approx(0.067, rel=0.1)


def test_pythia_showers_the_events(beamgrid, call, python, process, root, tmp_path):
    zh = process("e+ e- > z h")
    zh.full("ilc500-circe", 10_000)
    beamgrid(
        "lhe", "ilc500-circe", zh.events["ilc500-circe"], "--recoil", "-o", tmp_path / "zh.lhe"
    )
    printed = call(python, root / "examples/pythia/shower.py", tmp_path / "zh.lhe")
    print(printed)
    assert int(re.search(r"accepted (\d+) of 10000 ", printed)[1]) >= 9990
    assert float(re.search(r"particles (\S+)", printed)[1]) > 50
