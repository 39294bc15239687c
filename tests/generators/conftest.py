"""The programs that scripts/install-generators installs, and the grids that they are given."""

import functools
import json
import os
import subprocess
from pathlib import Path

import pytest
from madgraph import Z_BOSON, Process


@pytest.fixture(scope="session")
def generators():
    cache = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache")
    folder = Path(os.environ.get("BEAMGRID_GENERATORS") or cache / "beamgrid/generators")
    if not (folder / "installed").exists():
        pytest.skip("the generators are missing: scripts/install-generators needs micromamba")
    return folder


@pytest.fixture(scope="session")
def python(generators):
    """The Python that has MadGraph's needs, LHAPDF, Pythia and Sherpa."""
    return generators / "python/bin/python"


@pytest.fixture(scope="session")
def pythia_prefix(generators):
    """conda-forge's Pythia and HepMC3. A run needs PYTHIA8DATA set to share/Pythia8/xmldoc here."""
    return generators / "pythia"


@pytest.fixture(scope="session")
def call():
    """Runs a program, and returns all that it printed."""

    def run(*command, status=0, **options):
        result = subprocess.run(
            list(map(str, command)),
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            errors="replace",
            timeout=900,
            **options,
        )
        assert status in (None, result.returncode), result.stdout[-4000:]
        return result.stdout

    return run


@pytest.fixture(scope="session")
def folded(beamgrid, tmp_path_factory):
    @functools.cache
    def build(name):
        path = tmp_path_factory.mktemp("folded") / f"{name}-folded.h5"
        beamgrid("build", name, "--fold-spread", "-o", path)
        return path

    return build


@pytest.fixture(scope="session")
def agrees(beamgrid):
    """Compares a generator's (value, error) over its Born with `beamgrid xsec ARGUMENTS`."""

    def compare(full, born, *arguments):
        exact = json.loads(beamgrid("xsec", *arguments, "--json").stdout)
        expected, ratio = exact["full"] / exact["born"], full[0] / born[0]
        error = ratio * ((full[1] / full[0]) ** 2 + (born[1] / born[0]) ** 2) ** 0.5
        print(f"{arguments[0]}: {ratio:.5f} +- {error:.5f}, and xsec gives {expected:.5f}")
        assert error < 0.003 * ratio
        assert abs(ratio - expected) < 3 * error
        # Nor may it be the Born cross section, which a misspelt setting gives.
        assert abs(ratio - 1) > 10 * error

    return compare


@pytest.fixture(scope="module")
def process(beamgrid, call, python, generators, tmp_path_factory):
    # MadGraph's makefiles call the first Python on the PATH.
    path = f"{python.parent}{os.pathsep}{os.environ['PATH']}"
    call = functools.partial(call, env=os.environ | {"PATH": path})
    tools = beamgrid, call, python, generators / "madgraph/MG5_aMC/bin/mg5_aMC"

    @functools.cache
    def make(name, settings=Z_BOSON):
        return Process(tools, tmp_path_factory.mktemp("madgraph"), name, settings)

    return make
