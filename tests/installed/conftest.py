"""What the tests of the installed package share. All that they build stands outside the checkout,
but for the Python extension, whose build folder is kept beside the main one."""

import os
import subprocess
import sys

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
def python_package(run, root, build_dir, tmp_path_factory):
    """A folder for PYTHONPATH with the package as a wheel holds it, but for the command."""
    build = build_dir.parent / "python"
    options = ["-DBEAMGRID_TOOLS=OFF", "-DBEAMGRID_PYTHON=ON", "-DBEAMGRID_WERROR=ON"]
    options += [f"-DPython_EXECUTABLE={sys.executable}", "-DCMAKE_EXPORT_COMPILE_COMMANDS=ON"]
    run("cmake", "-S", root, "-B", build, "-G", "Ninja", *options)
    run("cmake", "--build", build, "--target", "beamgrid_python")
    folder = tmp_path_factory.mktemp("site-packages")
    run("cmake", "--install", build, "--component", "python", "--prefix", folder)
    return folder


@pytest.fixture(scope="session")
def bg(python_package):
    """The module beamgrid, imported from there."""
    sys.path.insert(0, str(python_package))
    import beamgrid

    yield beamgrid
    sys.path.remove(str(python_package))
