"""beamgrid export --format c, compiled and called."""

import ctypes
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


def test_bad_points(export):
    strict, clamped = export("two"), export("two", "--clamp")
    assert strict(1, -11, 1e-7, 1 - 1e-7, 100) == strict(1, -11, 1, 0, 2e8) == OUT_OF_RANGE
    assert (clamped(1, -11, 0, 1, 2e8) == strict(1, -11, 1e-6, 1 - 1e-6, 1e8)).all()
    for call in (strict, clamped):
        for point in [
            (math.nan, 0.5, 9),
            (1, math.nan, 9),
            (1, 0, math.nan),
            (2, -1, 9),
            (1, 0, 0),
        ]:
            assert call(1, -11, *point) == OUT_OF_RANGE
        assert call(0, -11, 1, 0, 9) == call(1, -11, 0.9, 0.9, 9) == BAD_ARGUMENT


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
def test_it_compiles_as_cuda_device_code(beamgrid, root, tmp_path):
    beamgrid("export", "fcce240ll", "--format", "c", "-o", tmp_path)
    kernel = root / "examples" / "c99" / "kernel.cu"
    run("nvcc", "-Werror", "all-warnings", "-I.", "-c", "--keep", kernel, cwd=tmp_path)
    assert "fcce240ll_on_device" in (tmp_path / "kernel.ptx").read_text()
