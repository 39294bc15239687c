"""The tarball and the wheel of scripts/package, in a bare Debian root that has no HDF5."""

import json
import os
import platform
import re
import shutil
import sys
import tarfile
import zipfile
from pathlib import Path

import pytest

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def bare_root(run, tmp_path_factory):
    """A copy of the least Debian with Python. The original is kept between runs."""
    if os.geteuid() != 0 or not shutil.which("debootstrap"):
        pytest.skip("a bare root needs debootstrap, run as root")
    suite = platform.freedesktop_os_release()["VERSION_CODENAME"]
    cache = Path(os.environ.get("XDG_CACHE_HOME", Path.home() / ".cache"))
    original = cache / "beamgrid" / f"bare-{suite}"
    if not (original / "complete").exists():
        shutil.rmtree(original, ignore_errors=True)
        run("debootstrap", "--variant=minbase", "--include=python3-venv", suite, original)
        (original / "complete").touch()
    folder = tmp_path_factory.mktemp("bare") / "root"
    run("cp", "-a", original, folder)
    for name in ("hdf5", "muparser", "fmt", "toml", "gomp"):
        assert not list(folder.glob(f"usr/lib/*/lib{name}*"))
    yield folder
    shutil.rmtree(folder)


@pytest.fixture(scope="module")
def inside(run, bare_root):
    def inside(*command):
        jail = ["unshare", "--mount", "--pid", "--fork", "--mount-proc", f"--root={bare_root}"]
        return run(*jail, "env", "-i", "-C", "/tmp", "PATH=/usr/bin", *command).stdout

    return inside


@pytest.fixture(scope="module")
def packages(run, root, bare_root):
    for old in root.glob("dist/beamgrid-*"):
        if old.suffix != ".conda":
            old.unlink()
    run(root / "scripts/package", "tarball", "wheel")
    return {path.suffix: path for path in root.glob("dist/beamgrid-*")}


def check_command(inside, program):
    inside(program, "build", "fcce240ll", "-o", "own.h5")
    assert json.loads(inside(program, "validate", "own.h5", "--json"))["passed"]


def check_licences(names):
    licences = {Path(name).stem for name in names if "/licenses/" in name}
    bundled = {m[1] for name in names if (m := re.search(r"/lib([a-z]+)[^/]*\.so\.", name))}
    assert "muparser" in bundled
    assert {"hdf5", "aec", "z"} | bundled - {"beamgrid"} <= {
        "z" if name == "zlib" else name for name in licences
    }


def test_the_tarball(packages, bare_root, inside, run, compile_against, check_example):
    prefix = bare_root / "opt/beamgrid"
    prefix.mkdir()
    run("tar", "-xzf", packages[".gz"], "-C", prefix, "--strip-components=1")
    check_command(inside, "/opt/beamgrid/bin/beamgrid")

    example = prefix / "share/doc/beamgrid/examples/c/endpoint.c"
    shutil.copy(compile_against(prefix, example, run_path=False), bare_root / "tmp/endpoint")
    check_example(inside("LD_LIBRARY_PATH=/opt/beamgrid/lib", "./endpoint"))

    example = prefix / "share/doc/beamgrid/examples/cpp/response.cpp"
    program = compile_against(prefix, example, "-lbeamgrid-response", run_path=False)
    shutil.copy(program, bare_root / "tmp/response")
    assert float(inside("LD_LIBRARY_PATH=/opt/beamgrid/lib", "./response")) > 0

    # What generators link needs none of the bundled libraries.
    readers = prefix / "lib/libbeamgrid.so", prefix / "lib/libbeamgrid-emela.so"
    needed = re.findall(r"library: \[(.*?)\.so", run("readelf", "-d", *readers).stdout)
    runtime = {"libc", "libm", "libstdc++", "libgcc_s"}
    assert [name for name in needed if name not in runtime and not name.startswith("ld-")] == []
    with tarfile.open(packages[".gz"]) as tarball:
        check_licences(tarball.getnames())


def test_the_wheel(packages, bare_root, inside, run, root, check_example):
    wheel = packages[".whl"]
    verdict = run(sys.executable, "-m", "auditwheel", "show", wheel).stdout
    assert re.search(
        r'consistent with the following platform tag: "manylinux', " ".join(verdict.split())
    )
    # AlmaLinux 9, on which much of this field computes, has glibc 2.34.
    assert min(map(int, re.findall(r"manylinux_2_(\d+)", wheel.name))) <= 34
    with zipfile.ZipFile(wheel) as archive:
        check_licences(archive.namelist())

    wheels = bare_root / "tmp/wheels"
    run(sys.executable, "-m", "pip", "download", "--only-binary=:all:", "-d", wheels, wheel, "h5py")
    inside("python3", "-m", "venv", "venv")
    inside("venv/bin/pip", "install", "--no-index", "--find-links=wheels", "beamgrid", "h5py")
    check_command(inside, "venv/bin/beamgrid")
    shutil.copy(root / "examples/python/endpoint.py", bare_root / "tmp")
    check_example(inside("venv/bin/python", "endpoint.py"))

    for name in ("consumers/jobs.py", "v1/grid.h5"):
        shutil.copy(root / "tests/frozen" / name, bare_root / "tmp")
    inside("venv/bin/python", "jobs.py", "grid.h5")
    inside("venv/bin/beamgrid", "export", "fcce240ll", "--format", "emela", "-o", "emela")
    (library,) = re.findall(r"\S+\.so\b", inside("emela/bin/eMELA-config", "--ldflags"))
    inside("python3", "-c", f"import ctypes; ctypes.CDLL({library!r}).bs_elpdfq2_")

    for modules in ("h5py, beamgrid", "beamgrid, h5py"):
        both = "h5py.File('own.h5')['components/weight'].size, beamgrid.Grid('own.h5').components"
        assert inside("venv/bin/python", "-c", f"import {modules}; print({both})") == "4 4\n"
