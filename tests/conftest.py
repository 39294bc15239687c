"""What the Python tests share. BEAMGRID_BUILD names the build folder (default: build/release)."""

import os
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parent.parent

# In CI a test that would skip fails, so that a missing program can't pass for a green run. These
# are the only excuses: they name what the scripts can't install.
EXCUSES = (
    "there is no ../shared",
    "there is no nvcc",
    "GuineaPig is not on the PATH",
    "the library is static",
    "this is not a git checkout",
    "the first release is not in this checkout's history",
    "root can't give up its rights here",
)


def strict_in_ci(report):
    if os.environ.get("CI") == "true" and report.skipped and not hasattr(report, "wasxfail"):
        reason = report.longrepr[-1].removeprefix("Skipped: ")
        if reason not in EXCUSES:
            report.outcome, report.longrepr = "failed", f"CI may not skip this test: {reason}"
    return report


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    return strict_in_ci((yield))


@pytest.hookimpl(wrapper=True)
def pytest_make_collect_report():
    return strict_in_ci((yield))


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """On several cores a file stays on one. So does tests/installed, which shares build folders."""
    for item in items:
        shares_builds = item.path.parent.name == "installed"
        item.add_marker(pytest.mark.xdist_group("installed" if shares_builds else item.path.stem))


@pytest.fixture(scope="session")
def root():
    return ROOT


@pytest.fixture(scope="session")
def build_dir():
    return Path(os.environ.get("BEAMGRID_BUILD", ROOT / "build" / "release")).resolve()


@pytest.fixture(scope="session")
def shared():
    """The outside test files, beside the checkout."""
    folder = ROOT.parent / "shared"
    if not folder.is_dir():
        pytest.skip("there is no ../shared")
    return folder


@pytest.fixture(scope="session")
def program(build_dir):
    return build_dir / "bin" / "beamgrid"


@pytest.fixture(scope="session")
def beamgrid(program):
    """Runs the command, and checks its exit status unless `status` is None."""

    def run(*arguments, status=0, **options):
        result = subprocess.run(
            [program, *map(str, arguments)], capture_output=True, text=True, check=False, **options
        )
        assert status in (None, result.returncode), result.stdout[-2000:] + result.stderr
        return result

    return run


@pytest.fixture(scope="session")
def installed(build_dir, tmp_path_factory):
    """A prefix outside the checkout, into which the build was installed before it was moved."""
    folder = tmp_path_factory.mktemp("installed")
    command = ["cmake", "--install", build_dir, "--prefix", folder / "first"]
    subprocess.run(command, check=True, capture_output=True)
    return (folder / "first").rename(folder / "prefix")
