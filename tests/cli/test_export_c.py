"""beamgrid export --format c, compiled and called."""

import ctypes
import itertools
import math
import shutil

import numpy as np
import pytest
from export_cases import VARIED, assert_matches, grid_fixture, read, run, sample  # noqa: F401

STRICT = ["-Wall", "-Wextra", "-Wconversion", "-Wshadow", "-pedantic", "-Werror"]
OUT_OF_RANGE, BAD_ARGUMENT = 1, 2


@pytest.fixture
def export(beamgrid, grid, tmp_path):
    """Gives a function of (beam, parton, x, omx, mu2): a status, or rows of the values."""

    def make(name, *options):
        folder = tmp_path / (name + "".join(options))
        beamgrid("export", grid(name), "--format", "c", "-o", folder, *options)
        assert sorted(path.name for path in folder.iterdir()) == [f"{name}.c", f"{name}.h"]
        library = folder / "library.so"
        source = folder / f"{name}.c"
        run("cc", "-std=c99", *STRICT, "-shared", "-fPIC", source, "-lm", "-o", library)
        function = ctypes.CDLL(library)[f"{name}_eval"]
        function.argtypes = [ctypes.c_int] * 2 + [ctypes.c_double] * 3 + [ctypes.c_void_p] * 2

        def call(*arguments):
            values = np.full((2, 16), -7.0)
            status = function(*arguments, values[0].ctypes.data, values[1].ctypes.data)
            return status or values.T[values[0] != -7]

        return call

    return make


@pytest.mark.parametrize("name", VARIED)
def test_it_matches_the_reader(beamgrid, grid, export, name):
    call = export(name)
    points = sample(200, 1e-320, name)
    for (n, beam, parton), table in read(beamgrid, grid(name), points).items():
        assert_matches(np.array([call(beam, parton, *point)[n] for point in points]), table)
    assert not call(1, 21, 0.5, 0.5, 100).any()


@pytest.mark.parametrize("clamp", [False, True])
def test_a_bad_call_gets_what_the_reader_gives(export, grid, installed, clamp):
    call = export("two", *["--clamp"] * clamp)
    reader = ctypes.CDLL(next(installed.glob("lib*/libbeamgrid.so")))
    open_grid = reader.beamgrid_open_clamped if clamp else reader.beamgrid_open
    open_grid.restype = ctypes.c_void_p
    handle = ctypes.c_void_p(open_grid(bytes(grid("two"))))
    xs = [(x, 1 - x) for x in (0.7, 1e-7, 0, -1, 2, math.inf, math.nan)]
    xs += [(0.9, 0.9), (1, math.nan), (1, -1e-9), (1 + 1e-9, 0), (1e-6, 1 + 1e-9)]
    statuses = set()
    calls = itertools.product([1], xs, (9, 2e8, 0, -1, math.inf, math.nan))
    for beam, x, mu2 in [*calls, (0, xs[0], 9)]:
        values = (ctypes.c_double * 2)()
        point = map(ctypes.c_double, (*x, mu2))
        status = reader.beamgrid_eval(handle, beam, -11, *point, values, None)
        found = call(beam, -11, *x, mu2)
        statuses.add(status)
        if status:
            assert np.array_equal(found, status), (beam, x, mu2)
        else:
            assert found[:, 0] == pytest.approx(list(values), rel=1e-12), (x, mu2)
    assert statuses == {0, OUT_OF_RANGE, BAD_ARGUMENT}
    reader.beamgrid_close(handle)


def test_two_exports_share_a_cpp_file_and_carry_the_spread(beamgrid, grid, tmp_path):
    result = beamgrid("export", grid("spread"), "--format", "c", "-o", tmp_path, "--name", "a")
    assert "energy spread" in result.stderr
    beamgrid("export", grid("awkward"), "--format", "c", "-o", tmp_path, "--name", "b")
    (tmp_path / "both.cpp").write_text(
        '#include "a.c"\n#include "b.c"\n'
        "static_assert(A_SPREAD_PLUS_SIGMA == 1e-3 && A_SPREAD_MINUS_SIGMA == 2e-3);\n"
        "static_assert(A_COMPONENTS == 2 && B_COMPONENTS == 1 && B_ENERGY_PLUS == 120);\n"
    )
    run("c++", "-std=c++17", *STRICT, "-fsyntax-only", tmp_path / "both.cpp")


@pytest.mark.skipif(not shutil.which("nvcc"), reason="there is no nvcc")
@pytest.mark.slow
def test_it_compiles_as_cuda_device_code(beamgrid, root, tmp_path):
    beamgrid("export", "fccee-zh-2025", "--format", "c", "-o", tmp_path)
    kernel = root / "examples" / "c99" / "kernel.cu"
    run("nvcc", "-Werror", "all-warnings", "-I.", "-c", "--keep", kernel, cwd=tmp_path)
    assert "fccee_zh_2025_on_device" in (tmp_path / "kernel.ptx").read_text()
