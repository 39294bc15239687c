"""In CI, a test that lacks a program fails and does not skip."""

import os
import shutil
import subprocess
import sys

import pytest

SKIPS = {
    "call": "def test():\n    pytest.skip('there is no gfortran')",
    "mark": "@pytest.mark.skipif(True, reason='there is no gfortran')\ndef test(): ...",
    "import": "pytest.importorskip('no_such_module')",
    "excused": "def test(shared): ...",
}


@pytest.mark.parametrize(
    ("ci", "summary"), [("", "4 skipped"), ("true", "1 failed, 1 skipped, 2 errors")]
)
def test_only_an_excused_test_may_skip(root, tmp_path, ci, summary):
    folder = tmp_path / "checkout/tests"
    folder.mkdir(parents=True)
    shutil.copy(root / "tests/conftest.py", folder)
    for name, text in SKIPS.items():
        (folder / f"test_{name}.py").write_text(f"import pytest\n{text}\n")
    result = subprocess.run(
        [sys.executable, "-m", "pytest", "--continue-on-collection-errors"],
        cwd=folder,
        env=os.environ | {"CI": ci},
        capture_output=True,
        text=True,
    )
    assert summary in result.stdout.splitlines()[-1], result.stdout
