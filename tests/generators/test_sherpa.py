"""The plug-in of examples/sherpa, compiled against the installation, and run in Sherpa."""

import json
import os
import re

import pytest

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def sherpa(call, generators, installed, root, tmp_path_factory):
    """Runs the example with further settings, and returns what it printed."""
    folder = tmp_path_factory.mktemp("sherpa")
    env = {
        **os.environ,
        "SHERPA": next(generators.glob("python/lib/python3.*/site-packages")),
        "PATH": f"{installed / 'bin'}{os.pathsep}{os.environ['PATH']}",
        "PKG_CONFIG_PATH": next(installed.glob("lib*/pkgconfig")),
    }

    def run(*settings, status=0):
        example = root / "examples/sherpa/run.sh"
        printed = call(example, "RANDOM_SEED: 1", *settings, cwd=folder, env=env, status=status)
        return re.sub(r"\x1b\[\d+m", "", printed)

    return run


def cross_section(printed):
    return tuple(map(float, re.search(r"__Z : (\S+) pb \+- \( (\S+) pb", printed).groups()))


@pytest.mark.parametrize(
    ("name", "energy", "fold"), [("ilc500-circe", 250, False), ("ilc-250-2017", 125, True)]
)
def test_zh(beamgrid, sherpa, agrees, folded, name, energy, fold):
    grid = folded(name) if fold else name
    beams = json.loads(beamgrid("info", grid, "--json").stdout)["energy"]
    energies = f"BEAM_ENERGIES: [{beams['minus']}, {beams['plus']}]"
    full = sherpa(f"BEAMGRID: {grid}", energies, f"MU:={2 * energy}", "EVENTS: 100")
    assert "Generated events: 100" in full
    born = sherpa("PDF_LIBRARY: None", "PDF_SET: None", f"BEAM_ENERGIES: [{energy}, {energy}]")
    agrees(cross_section(full), cross_section(born), name, "--process", "zh")


@pytest.mark.parametrize(
    ("setting", "cause"),
    [
        ("PDF_SET: beamgird", "needs PDF_SET: beamgrid"),
        ("BEAM_ENERGIES: [250, 240]", "needs 126.9 GeV"),
        ("BEAMGRID: ilc-250-2017", "--fold-spread"),
        ("BEAMGRID: ilc-250-2071", "ilc-250-2017"),
    ],
)
def test_a_run_that_would_give_another_number_stops(sherpa, setting, cause):
    printed = sherpa(setting, status=None)
    assert cause in printed
    assert " pb" not in printed
