"""The Python package."""

import copy
import multiprocessing
import os
import pickle
import shutil
import sys
import threading
import time
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from functools import partial

import numpy as np
import pytest

OMX = np.array([0, 1e-300, 1e-20, 1e-9, 1e-3, 0.3, 0.9])


@pytest.fixture(scope="module")
def grid(bg):
    return bg.Grid("fcce240ll")


@pytest.fixture
def file(bg, tmp_path):
    return shutil.copy(bg.search_path()[-1] / "fcce240ll.h5", tmp_path / "own.h5")


@pytest.fixture
def python(run, python_package, tmp_path):
    return partial(run, sys.executable, env={"PYTHONPATH": python_package}, cwd=tmp_path)


def test_example(python, root, tmp_path, check_example):
    check_example(python(shutil.copy(root / "examples/python/endpoint.py", tmp_path)).stdout)


def test_values_against_direct_integration(grid, direct):
    expected = direct(OMX)
    np.testing.assert_allclose(grid.eval(-1, 11, omx=OMX, mu=240), expected, rtol=1e-7, atol=1e-12)
    fixed = grid.at(mu2=240**2)
    np.testing.assert_allclose(fixed.phi_bar(-1, 11, omx=OMX), expected[0], rtol=1e-7, atol=1e-12)
    np.testing.assert_allclose(fixed.kappa_bar(-1, 11), expected[1, 0], rtol=1e-10)


def test_broadcasting_gives_what_single_points_give(grid):
    # More points than one stretch of the extension's loop.
    x = np.linspace(0.01, 0.99, 200)[:, None]
    mu = np.array([10, 91, 240])
    calls = [
        lambda x, mu: np.stack(grid.eval(1, -11, x=x, mu=mu), axis=-1),
        lambda x, mu: grid.phi(1, -11, omx=x, mu2=mu),
        lambda x, mu: grid.phi_bar_for(1 + x, 1, -11, x=0.5, mu=mu),
        lambda x, mu: grid.luminosity(-11, 11, x_plus=x, omx_minus=mu / 1000, mu=mu),
        lambda x, mu: grid.at(mu=91).luminosity(-11, 11, omx_plus=x, x_minus=mu / 1000),
    ]
    for call in calls:
        singles = [[call(one, scale) for scale in mu] for one in x[:, 0]]
        np.testing.assert_array_equal(call(x, mu), np.array(singles), strict=True)


@pytest.mark.parametrize("bad", [np.nan, 1.5])
def test_a_refused_luminosity_is_named(bad, bg, grid):
    x = np.full(2000, 0.5)
    x[1234] = bad
    for call in (partial(grid.luminosity, mu=240), grid.at(mu=240).luminosity):
        with pytest.raises(bg.RangeError, match=r"^beamgrid: grid fcce240ll: x = .*point 1234"):
            call(-11, 11, x_plus=0.5, x_minus=x)


def unaligned(values):
    return np.frombuffer(b"\0" + values.tobytes(), offset=1)


@pytest.mark.parametrize(
    "form",
    [
        list,
        unaligned,
        lambda x: x.astype(np.float32),
        lambda x: x.astype(">f8"),
        lambda x: np.repeat(x, 2)[::2],
        lambda x: x[::-1].copy()[::-1],
        lambda x: np.asfortranarray(x.reshape(2, 2)),
    ],
)
def test_takes_any_layout(form, grid):
    x = np.array([0.125, 0.25, 0.75, 0.875])
    phi = grid.phi(-1, np.int32(11), x=form(x), mu=100)
    np.testing.assert_array_equal(phi.reshape(4, 4), grid.phi(-1, 11, x=x, mu=100))


def test_shapes_of_no_point_and_of_one(grid):
    assert grid.eval(-1, 11, x=[], mu=100)[0].shape == (0, 4)
    assert grid.at(mu=100).phi_bar(-1, 11, x=np.empty((3, 0))).shape == (3, 0, 4)
    assert grid.eval(-1, 11, x=[[0.5]], mu=100)[0].shape == (1, 1, 4)
    assert isinstance(grid.luminosity(-11, 11, x_plus=0.5, x_minus=0.5, mu=100), float)


def test_fills_out(bg, grid):
    out = (np.empty((7, 4)), np.empty((7, 4)))
    assert grid.eval(-1, 11, omx=OMX, mu=240, out=out)[1] is out[1]
    np.testing.assert_array_equal(out, grid.eval(-1, 11, omx=OMX, mu=240))
    for wrong in (out[0], np.empty((6, 4)), np.empty((4, 7)).T, np.empty((7, 4), np.float32)):
        with pytest.raises(bg.ArgumentError, match="out"):
            grid.eval(-1, 11, omx=OMX, mu=240, out=(out[0], wrong))


@pytest.mark.parametrize("bad", [np.nan, 1.5, 1e-9])
def test_a_refused_point_is_named(bad, bg, grid):
    x = np.full(2000, 0.5)
    x[1234] = bad
    for call in (grid.eval, grid.phi, lambda *ids, x, mu: grid.at(mu=mu).phi_bar(*ids, x=x)):
        with pytest.raises(bg.RangeError, match=r"^beamgrid: grid fcce240ll: x = .*point 1234"):
            call(-1, 11, x=x, mu=240)


@pytest.mark.parametrize(
    ("arguments", "error", "words"),
    [
        ({"mu": 240}, TypeError, "give x"),
        ({"x": 0.5}, TypeError, "either mu"),
        ({"x": 0.5, "mu": 240, "mu2": 240}, TypeError, "either mu"),
        ({"x": 0.5j, "mu": 240}, TypeError, "real"),
        ({"x": "0.5", "mu": 240}, TypeError, "real"),
        ({"x": 0.5, "mu": -240}, ValueError, "outside the range"),
        ({"x": 0.3, "omx": 0.3, "mu": 240}, ValueError, "add up"),
        ({"x": [0.1, 0.2], "mu": [10, 20, 30]}, ValueError, "broadcast"),
    ],
)
def test_refuses_wrong_arguments(arguments, error, words, grid):
    with pytest.raises(error, match=words):
        grid.eval(-1, 11, **arguments)


def test_errors_of_opening(bg, file, tmp_path):
    with pytest.raises(FileNotFoundError, match='Did you mean "fcce240ll"'):
        bg.Grid("fcce240l")
    with pytest.raises(bg.NotFoundError):
        bg.Grid(os.fsdecode(b"./\xff.h5"))
    with pytest.raises(bg.ArgumentError, match="null"):
        bg.Grid(f"{file}\0.old")
    file.write_bytes(file.read_bytes()[:3000])
    with pytest.raises(bg.FileError, match="own.h5"):
        bg.Grid(file)


def test_search_path(bg, file, monkeypatch):
    odd = file.parent / os.fsdecode(b"caf\xe9 \xc3\xa9")
    odd.mkdir()
    file.rename(odd / "own.h5")
    monkeypatch.setenv("BEAMGRID_PATH", str(odd))
    assert bg.search_path()[0] == odd
    assert {"own", "fcce240ll"} <= set(bg.available_grids())
    assert bg.Grid("own").metadata.name == "fcce240ll"


def test_a_pickle_outlives_the_file(bg, grid, file):
    clamped = bg.Grid(file, clamp=True)
    file.unlink()
    for again in (pickle.loads(pickle.dumps(clamped)), copy.deepcopy(clamped)):
        assert again.metadata == grid.metadata
        edge = grid.phi(-1, 11, x=0.5, mu2=grid.metadata.mu2_max)
        np.testing.assert_array_equal(again.phi(-1, 11, x=0.5, mu=1e9), edge)


@pytest.mark.parametrize("method", ["fork", "spawn"])
def test_multiprocessing(method, bg, grid):
    with ProcessPoolExecutor(1, multiprocessing.get_context(method)) as pool:
        for call in (partial(grid.eval, mu=240), grid.at(mu=240).phi_bar):
            there = pool.submit(call, -1, 11, omx=OMX).result()
            np.testing.assert_array_equal(there, call(-1, 11, omx=OMX))
        with pytest.raises(bg.RangeError, match="outside"):
            pool.submit(grid.eval, -1, 11, x=2, mu=240).result()


def test_another_thread_runs_during_a_call(grid):
    # The results are written in order. With the GIL held, no thread could see them half done.
    omx = np.full(500_000, 0.1)
    out = (np.empty((omx.size, 4)), np.empty((omx.size, 4)))
    seen = threading.Event()

    def evaluate():
        for _ in range(100):
            out[0].fill(0)
            grid.eval(-1, 11, omx=omx, mu=240, out=out)
            if seen.is_set():
                return

    with ThreadPoolExecutor(1) as pool:
        work = pool.submit(evaluate)
        while not work.done():
            first, last = out[0][:: omx.size - 1, 0].tolist()
            if first != 0 and last == 0:
                seen.set()
            time.sleep(1e-4)
        work.result()
    assert seen.is_set()


@pytest.mark.parametrize("order", ["beamgrid, h5py", "h5py, beamgrid"])
@pytest.mark.parametrize("scope", ["RTLD_LOCAL", "RTLD_GLOBAL"])
def test_beside_h5py(order, scope, python, file):
    script = f"""
import os, sys
sys.setdlopenflags(os.RTLD_NOW | os.{scope})
import {order}
with h5py.File("events.h5", "w") as own, h5py.File("own.h5") as same:
    grid = beamgrid.Grid("own.h5")
    own["phi"] = grid.phi(-1, 11, x=0.5, mu=100)
    assert (own["phi"][:] > 0).all() and "format" in same.attrs
"""
    result = python("-c", script, timeout=60)  # Two HDF5s that mix can wait for ever.
    assert result.stdout + result.stderr == ""


def test_the_extension_exports_its_entry_alone(python_package, run):
    symbols = run("nm", "-D", "--defined-only", *python_package.glob("beamgrid/_core*.so")).stdout
    assert symbols.split()[2:] == ["PyInit__core"]


@pytest.mark.slow
def test_types(python, root, tmp_path):
    shutil.copy(root / "examples/python/endpoint.py", tmp_path)
    consumers = [
        root / "tests/frozen/consumers" / name for name in ("consumer.py", "luminosity.py")
    ]
    python("-m", "mypy", "--strict", "endpoint.py", *consumers)
    (tmp_path / "slip.py").write_text("import beamgrid\nbeamgrid.Grid('g').eval(1, 11, 0.5, 240)\n")
    assert "Too many positional" in python("-m", "mypy", "slip.py", status=1).stdout
