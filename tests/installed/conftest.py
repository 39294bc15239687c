"""What the tests of the installed package share. They build outside the checkout."""

import csv
import json
import os
import re
import shlex
import shutil
import subprocess
import sys

import numpy as np
import pytest


@pytest.fixture(scope="session")
def run():
    """Runs a program with more variables in its environment, and checks its exit status."""

    def run(*command, status=0, env=None, **options):
        inherited = {k: v for k, v in os.environ.items() if k != "BEAMGRID_PATH"}
        result = subprocess.run(
            list(map(str, command)),
            env=inherited | {name: str(value) for name, value in (env or {}).items()},
            capture_output=True,
            text=True,
            check=False,
            **options,
        )
        assert result.returncode == status, result.stdout[-3000:] + result.stderr[-3000:]
        return result

    return run


@pytest.fixture(scope="session")
def same_compiler(build_dir, root):
    """The environment in which another build reuses the main build's objects, if that used ccache.

    It must stand two folders below a copy of the source, as build/release does, and have
    BEAMGRID_WERROR on. A copy elsewhere needs its own CCACHE_BASEDIR, and the main build must have
    had one too.
    """
    cache = dict(re.findall(r"^(\w+):\w+=(.*)", (build_dir / "CMakeCache.txt").read_text(), re.M))
    return {
        "CXX": cache["CMAKE_CXX_COMPILER"],
        "CMAKE_CXX_COMPILER_LAUNCHER": cache.get("CMAKE_CXX_COMPILER_LAUNCHER", ""),
        "CCACHE_BASEDIR": root,
    }


@pytest.fixture(scope="session")
def python_package(run, build_dir, tmp_path_factory):
    """A folder for PYTHONPATH with the package as a wheel holds it."""
    folder = tmp_path_factory.mktemp("site-packages")
    run("cmake", "--install", build_dir, "--component", "python", "--prefix", folder)
    return folder


@pytest.fixture(scope="session")
def bg(python_package):
    """The module beamgrid, imported from there."""
    sys.path.insert(0, str(python_package))
    import beamgrid

    yield beamgrid
    sys.path.remove(str(python_package))


@pytest.fixture(scope="session")
def pkg_config(run):
    """The words that pkg-config gives for the installation in `prefix`."""

    def ask(prefix, *options):
        folder = next(prefix.rglob("beamgrid.pc")).parent
        answer = run("pkg-config", *options, "beamgrid", env={"PKG_CONFIG_PATH": folder})
        return shlex.split(answer.stdout)

    return ask


@pytest.fixture
def compile_against(run, pkg_config, tmp_path):
    """Compiles one source with pkg-config's flags and no warning allowed, and gives the program."""
    compilers = {
        ".c": ["cc", "-std=c99", "-Wpedantic"],
        ".cpp": ["c++", "-std=c++17", "-Wpedantic"],
        ".f90": ["gfortran", "-std=f2018", "-fcheck=all,no-array-temps", "-Wno-compare-reals"],
        ".f": ["gfortran", "-fcheck=all", "-Wno-compare-reals"],
    }

    def compile_against(prefix, source, *more, run_path=True):
        program = tmp_path / "program"
        modules = (
            pkg_config(prefix, "--variable=fortran_sources") if source.suffix == ".f90" else []
        )
        flags = [*pkg_config(prefix, "--cflags", "--libs"), "-lm", *more]
        if run_path:
            flags.append("-Wl,-rpath," + pkg_config(prefix, "--variable=libdir")[0])
        compiler = [*compilers[source.suffix], "-Wall", "-Wextra", "-Werror"]
        run(*compiler, *modules, shutil.copy(source, tmp_path), *flags, "-o", program, cwd=tmp_path)
        return program

    return compile_against


@pytest.fixture(scope="session")
def direct(beamgrid):
    """phi_bar and kappa_bar of the electron at 240 GeV, integrated from a shipped grid's card."""

    def direct(omx, name="fcce240ll"):
        points = "omx,mu\n" + "".join(f"{float(value)!r},240\n" for value in omx)
        table = beamgrid("eval", name, "--direct", "--points", "-", input=points).stdout
        rows = [
            (row["phi_bar"], row["kappa_bar"])
            for row in csv.DictReader(table.splitlines())
            if (row["beam"], row["parton"]) == ("-", "11")
        ]
        return np.array(rows, float).T.reshape(2, len(omx), -1)

    return direct


@pytest.fixture(scope="session")
def check_example(direct):
    """Checks what an example of examples/*/endpoint* prints."""
    phi_bar, kappa_bar = direct([1e-3], "fccee-zh-2025")[:, 0]

    # The integral over 1-x < 1/2 by another rule: Gauss in ln(1-x), and phi_bar(1) for the rest.
    edges = np.linspace(np.log(1e-24), np.log(0.5), 28)
    nodes, weights = np.polynomial.legendre.leggauss(8)
    half = (edges[1] - edges[0]) / 2
    omx = np.exp(edges[:-1, None] + half * (nodes + 1)).ravel()
    values = direct([*omx, 0], "fccee-zh-2025")[0]
    p = 1 - kappa_bar
    integral = half * np.tile(weights, len(edges) - 1) @ (values[:-1] * omx[:, None] ** p)
    integral += values[-1] * 1e-24**p / p

    def check(output):
        table = np.loadtxt(output.splitlines())
        assert table[:, 0].tolist() == [0, 1, 2, 3]
        np.testing.assert_allclose(table[:, 1], phi_bar, rtol=1e-7)
        np.testing.assert_allclose(table[:, 2], kappa_bar, rtol=1e-10)
        np.testing.assert_allclose(table[:, 3], integral, rtol=1e-4)

    return check


@pytest.fixture
def check_command(run, tmp_path):
    """Checks that an installed command builds, validates and evaluates, and finds its grids."""

    def check(program, prefix):
        def command(*arguments):
            return run(program, *arguments, cwd=tmp_path).stdout

        command("build", "fcce240ll", "-o", "own.h5", "--tolerance", "1e-4")
        assert json.loads(command("validate", "own.h5", "--points", "100", "--json"))["passed"]
        own, shipped = (
            np.loadtxt(
                command("eval", grid, "--omx", "1e-3", "--mu", "240").splitlines()[1:],
                delimiter=",",
                usecols=7,
            )
            for grid in ("own.h5", "fcce240ll")
        )
        np.testing.assert_allclose(own, shipped, rtol=1e-4)
        assert str(prefix) in run(program, "info", "none", cwd=tmp_path, status=2).stderr

    return check


@pytest.fixture(scope="session")
def checkout(run, root):
    """The repository's URL and its last commit."""
    if not (root / ".git").exists():
        pytest.skip("this is not a git checkout")
    return root.as_uri(), run("git", "-C", root, "rev-parse", "HEAD").stdout.strip()
