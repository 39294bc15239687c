"""Programs that were written for an earlier release still build, and get the same values.

Never edit one. A release that adds to the interface adds a file to tests/frozen/consumers.
"""

import shutil
import sys
from pathlib import Path

import pytest

FROZEN = Path(__file__).resolve().parent.parent / "frozen"
CONSUMERS = sorted(path.name for path in (FROZEN / "consumers").glob("*.*"))


@pytest.mark.parametrize("name", CONSUMERS)
@pytest.mark.slow
def test_consumer(name, request, installed, compile_against, run, tmp_path):
    source = FROZEN / "consumers" / name
    if source.suffix == ".py":
        command = [sys.executable, shutil.copy(source, tmp_path)]
        env = {"PYTHONPATH": request.getfixturevalue("python_package")}
    else:
        more = ["-lbeamgrid-response"] if "beamgrid/response.hpp" in source.read_text() else []
        command, env = [compile_against(installed, source, *more)], {}
    result = run(*command, FROZEN / "v1/grid.h5", env=env)
    assert (result.stdout, result.stderr) == ("passed\n", "")
