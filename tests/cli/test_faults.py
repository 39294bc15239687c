"""Whatever goes wrong around a command, the old output stays whole and no half of a new one."""

import ctypes
import os
import resource
import shutil
import signal
import subprocess
import sys

import pytest

from grids import ROOT

# Each command that writes a file, with IN for a grid and OUT for the output.
WRITERS = {
    "build": "build IN --tolerance 1e-4 -o OUT",
    "validate": "validate IN --points 10 --plot OUT",
    "plot": "plot IN -o OUT",
    "sample": "sample IN -n 1000 --beams-only -o OUT",
}


@pytest.fixture
def write(beamgrid, tmp_path):
    """Runs a writer that is to fail, and checks that it changed nothing."""

    def write(name, status, output="out.svg", spare=0, **options):
        shutil.copy(ROOT / "grids/ilc250ll.h5", tmp_path / "in.h5")
        (tmp_path / "out.svg").write_text("old")
        before = {path: path.read_bytes() for path in tmp_path.iterdir()}
        words = WRITERS.get(name, name).replace("IN", "in.h5").replace("OUT", output).split()
        result = beamgrid(*words, cwd=tmp_path, status=status, **options)
        after = {path: path.read_bytes() for path in tmp_path.iterdir()}
        left = [path.name for path in after.keys() - before.keys()]
        assert len(left) == spare and all(name.endswith(".tmp") for name in left)
        assert {path: after[path] for path in before} == before
        return result.stderr

    return write


@pytest.fixture(scope="module")
def half_write(tmp_path_factory):
    library = tmp_path_factory.mktemp("fault") / "half_write.so"
    source = ROOT / "tests/cli/faults/half_write.c"
    subprocess.run(["cc", "-shared", "-fPIC", source, "-o", library], check=True)
    return lambda fault, named: (
        os.environ | {"LD_PRELOAD": str(library), "FAULT": str(int(fault))} | named
    )


FILE_SYSTEMS = pytest.mark.parametrize("named", [{}, {"NAMED": "1"}], ids=["unnamed", "named"])


@FILE_SYSTEMS
@pytest.mark.parametrize("name", WRITERS)
def test_a_full_disk(write, half_write, name, named):
    assert "can't write out.svg: No space left" in write(name, 2, env=half_write(0, named))


@FILE_SYSTEMS
@pytest.mark.parametrize("fault", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL])
@pytest.mark.parametrize("name", ["build", "sample"])
def test_a_signal_in_the_middle_of_a_write(write, half_write, name, fault, named):
    def as_from_a_terminal():
        signal.signal(signal.SIGINT, signal.SIG_DFL)

    # Nothing can remove a named temporary file after SIGKILL.
    spare = int(bool(named) and fault == signal.SIGKILL)
    write(name, -fault, spare=spare, env=half_write(fault, named), preexec_fn=as_from_a_terminal)


@pytest.mark.parametrize("fault", [0, signal.SIGTERM])
@pytest.mark.parametrize("format", ["madgraph", "c", "lhapdf"])
def test_an_export_that_is_cut_short(write, half_write, format, fault):
    write(f"export IN --format {format} -o OUT", -fault or 2, "new", env=half_write(fault, {}))


def test_a_limit_on_file_size(write):
    def limit():
        resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000))

    assert "File too large" in write("build", 2, preexec_fn=limit)


@pytest.mark.parametrize("name", WRITERS)
def test_an_unwritable_or_absent_folder(write, tmp_path, name):
    def lock():
        tmp_path.chmod(0o555)
        # Root gives up its right to ignore permissions: PR_CAPBSET_DROP of CAP_DAC_OVERRIDE.
        if os.geteuid() == 0 and ctypes.CDLL(None).prctl(24, 1, 0, 0, 0) != 0:
            raise OSError

    try:
        assert "can't write out.svg: Permission denied" in write(name, 2, preexec_fn=lock)
    except subprocess.SubprocessError:
        pytest.skip("root can't give up its rights here")
    finally:
        tmp_path.chmod(0o755)
    assert "No such file or directory" in write(name, 2, output="absent/out.svg")


@pytest.mark.parametrize("name", WRITERS)
def test_an_output_that_is_also_the_input(write, tmp_path, name):
    (tmp_path / "link.svg").symlink_to("in.h5")
    assert "is also the input" in write(name, 2, output="link.svg")


@pytest.mark.parametrize("command", ["sample ilc250ll -n 1e7 --beams-only", "info ilc250ll"])
def test_a_closed_or_full_standard_output(program, command):
    command = [program, *command.split()]
    reader, writer = os.pipe()
    os.close(reader)
    closed = subprocess.run(command, stdout=writer, stderr=subprocess.PIPE, timeout=60)
    os.close(writer)
    assert (closed.returncode, closed.stderr) == (-signal.SIGPIPE, b"")
    with open("/dev/full", "w") as full:
        result = subprocess.run(command, stdout=full, stderr=subprocess.PIPE, timeout=60)
    assert result.returncode == 2 and b"standard output: No space left" in result.stderr


@pytest.fixture(scope="module")
def german(tmp_path_factory):
    folder = tmp_path_factory.mktemp("locale")
    made = subprocess.run(["sh", "-c", f"localedef -i de_DE -f UTF-8 {folder}/de_DE.UTF-8"])
    if made.returncode != 0:
        pytest.skip("localedef can't make a German locale")
    return os.environ | {"LOCPATH": str(folder), "LC_ALL": "de_DE.UTF-8"}


def test_a_decimal_comma_locale_changes_nothing_in_the_command(beamgrid, german, tmp_path):
    def results(env):
        commands = [
            "build ilc250ll --tolerance 0.0001 -o g.h5",
            "eval g.h5 --x 0.75 --mu 91.2",
            "info g.h5 --json",
            "plot g.h5 -o g.svg",
            "sample g.h5 -n 10",
        ]
        printed = [beamgrid(*words.split(), cwd=tmp_path, env=env).stdout for words in commands]
        return printed, (tmp_path / "g.h5").read_bytes(), (tmp_path / "g.svg").read_bytes()

    assert results(german) == results(os.environ | {"LC_ALL": "C"})


HOST = """
import ctypes as c, locale, sys
locale.setlocale(locale.LC_ALL, "")
lib = c.CDLL(sys.argv[1])
lib.beamgrid_open.restype, lib.beamgrid_last_error.restype = c.c_void_p, c.c_char_p
grid, out = c.c_void_p(lib.beamgrid_open(b"isronlyll")), c.c_double()
for x in (0.75, 1.5):
    lib.beamgrid_eval(grid, -1, 11, *map(c.c_double, (x, 1 - x, 1e4)), c.byref(out), None)
print(locale.localeconv()["decimal_point"], out.value, lib.beamgrid_last_error().decode())
"""


def test_a_decimal_comma_locale_changes_nothing_in_a_host_program(build_dir, german):
    command = [sys.executable, "-c", HOST, build_dir / "lib/libbeamgrid.so"]
    comma, point = (
        subprocess.check_output(command, env=german | {"LC_ALL": name}, text=True)
        for name in ("de_DE.UTF-8", "C")
    )
    assert (comma[0], point[0]) == (",", ".") and comma[1:] == point[1:] and "x = 1.5" in comma
