"""Times 1e6 points from Python, beside the C++ batch call on the same points in the same process.

    PYTHONPATH=build/release/python python tests/benchmark/python_binding.py build/release

The baseline is reached through its one-line C wrapper. It fills memory that is already in use,
while Python, unless it is given `out`, has the system clear new pages for its results.
"""

import argparse
import ctypes
import time
from collections.abc import Callable
from pathlib import Path

import beamgrid
import numpy as np
from numpy.typing import NDArray

POINTS, ROUNDS, BEAM, ELECTRON, MU = 1_000_000, 15, -1, 11, 240.0
Calls = dict[str, Callable[[], object]]


def report(title: str, calls: Calls) -> None:
    """Prints the least CPU time of each call, and its ratio to the first's. They take turns."""
    best = dict.fromkeys(calls, float("inf"))
    for _ in range(ROUNDS):
        for name, call in calls.items():
            start = time.thread_time()
            call()
            best[name] = min(best[name], time.thread_time() - start)
    baseline = next(iter(best.values()))
    print(f"| {title} | ns a point | against C++ |\n|---|---|---|")
    for name, seconds in best.items():
        print(f"| {name} | {1e9 * seconds / POINTS:.1f} | {seconds / baseline:.2f} |")
    print()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("build", type=Path, help="the build folder of libbeamgrid")
    parser.add_argument("--grid", default="fcce240ll", help="a grid of electron beams")
    arguments = parser.parse_args()

    grid = beamgrid.Grid(arguments.grid)
    fixed = grid.at(mu=MU)
    random = np.random.default_rng(1)
    omx = 0.99 * 10 ** random.uniform(-8, 0, POINTS)
    x = 1 - omx
    mu2 = 10 ** random.uniform(2, 6, POINTS)
    out = (np.ones((POINTS, grid.components)), np.ones((POINTS, grid.components)))

    c = ctypes.CDLL(str(arguments.build.resolve() / "lib/libbeamgrid.so"))
    c.beamgrid_open.restype = c.beamgrid_slice_open.restype = ctypes.c_void_p
    c_grid = ctypes.c_void_p(c.beamgrid_open(arguments.grid.encode()))
    c_slice = ctypes.c_void_p(c.beamgrid_slice_open(c_grid, ctypes.c_double(MU**2)))
    common = (BEAM, ELECTRON, ctypes.c_size_t(POINTS), x.ctypes, omx.ctypes)

    def batch(results: tuple[NDArray[np.float64], ...]) -> None:
        if c.beamgrid_eval_batch(c_grid, *common, mu2.ctypes, *(array.ctypes for array in results)):
            raise RuntimeError("the baseline failed")

    def slice_batch() -> None:
        if c.beamgrid_slice_eval(c_slice, *common, out[0].ctypes, None):
            raise RuntimeError("the baseline failed")

    calls: Calls = {
        "C++ eval_batch": lambda: batch(out),
        "the same, into new memory": lambda: batch(tuple(map(np.empty_like, out))),
        "eval(x, omx, mu2)": lambda: grid.eval(BEAM, ELECTRON, x=x, omx=omx, mu2=mu2),
        "eval(omx, mu2)": lambda: grid.eval(BEAM, ELECTRON, omx=omx, mu2=mu2),
        "eval(omx, mu2, out)": lambda: grid.eval(BEAM, ELECTRON, omx=omx, mu2=mu2, out=out),
    }
    report("a scale for each point", calls)
    calls = {
        "C++ Slice::eval_batch": slice_batch,
        "phi_bar(omx)": lambda: fixed.phi_bar(BEAM, ELECTRON, omx=omx),
        "phi_bar(omx, out)": lambda: fixed.phi_bar(BEAM, ELECTRON, omx=omx, out=out[0]),
    }
    report("one scale", calls)


if __name__ == "__main__":
    main()
