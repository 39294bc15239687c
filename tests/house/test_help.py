"""Every --help has examples, and the first of each runs."""

import shlex
import shutil

import pytest
from les_houches import write_events

from grids import ROOT

COMMANDS = sorted(path.stem for path in (ROOT / "tools/front/cli/commands").glob("*.cpp"))


def examples(beamgrid, *command):
    text = beamgrid(*command, "--help").stdout.partition("Examples:\n")[2]
    return [shlex.split(line) for line in text.splitlines() if line.startswith("  beamgrid ")]


def test_the_overview_names_every_command(beamgrid):
    text = beamgrid("--help").stdout
    assert all(f"\n  {command} " in text for command in COMMANDS)
    assert examples(beamgrid)


@pytest.mark.parametrize("command", COMMANDS)
def test_the_first_example_runs(beamgrid, tmp_path, command):
    found = examples(beamgrid, command)
    assert found and all(command in words for words in found)
    # The files that a reader of the example would have.
    shutil.copy(ROOT / "grids/fccee-zh-2025.h5", tmp_path / "my.h5")
    if command == "fit":
        beamgrid("sample", "ilc500ll", "-n", 2e4, "--beams-only", "-o", tmp_path / "lumi.ee.out")
    if command == "lhe":
        write_events(tmp_path / "events.lhe")
    before = set(tmp_path.iterdir())
    result = beamgrid(*found[0][1:], cwd=tmp_path)
    assert result.stdout or set(tmp_path.iterdir()) > before
