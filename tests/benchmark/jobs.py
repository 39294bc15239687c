"""Times scans, `response` and a step of the example's fit, on one thread: jobs.py PROGRAM"""

import runpy
import subprocess
import sys
import tempfile
import timeit
import warnings
from collections.abc import Callable
from pathlib import Path

import beamgrid
import numpy as np


def best(*calls: Callable[[], object]) -> list[float]:
    """In ms. The calls take turns."""
    rounds = [[timeit.timeit(call, number=1) for call in calls] for _ in range(7)]
    return [1e3 * min(times) for times in zip(*rounds, strict=True)]


def scans(name: str, process: str, low: float, high: float) -> None:
    grid, energies = beamgrid.Grid(name), np.linspace(low, high, 101)
    fixed, moving = best(
        lambda: beamgrid.xsec(grid, process, sqrt_s=energies, mu=high, threads=1),
        lambda: beamgrid.xsec(grid, process, sqrt_s=energies, threads=1),
    )
    print(
        f"{name}, {process} at 101 energies from {low} to {high} GeV: "
        f"{fixed:.0f} ms at a fixed mu, {moving / fixed:.2f} times that at sqrt(s)"
    )


def response() -> None:
    grid = beamgrid.Grid("ilc-350-2013")
    energies, nodes = np.linspace(340, 360, 21), np.linspace(330, 366, 3000)
    scan, fixed, moving = best(
        lambda: beamgrid.xsec(grid, "ttbar", sqrt_s=energies, mu=350, threads=1),
        lambda: beamgrid.response(grid, energies, nodes, mu=350, threads=1),
        lambda: beamgrid.response(grid, energies, nodes, threads=1),
    )
    print(
        f"21 energies: xsec at a fixed mu {scan:.1f} ms; response on 3000 nodes "
        f"{fixed / scan:.2f} times that, and {moving / scan:.2f} at mu = sqrt(s)"
    )


def radiator(name: str, process: str, low: float, high: float) -> None:
    """With the build in memory, beside the same on the shipped grid."""
    energies, nodes = np.linspace(0.97, 1.03, 21) * high, np.linspace(low, 1.05 * high, 2001)
    times = best(
        lambda: beamgrid.xsec(name, process, isr="radiator", threads=1),
        lambda: beamgrid.xsec(name, process, threads=1),
        lambda: beamgrid.response(name, energies, nodes, isr="radiator", threads=1),
        lambda: beamgrid.response(name, energies, nodes, threads=1),
    )
    print(
        "{}, with isr=radiator and (at LL): xsec {:.0f} ({:.0f}) ms; "
        "response at 21 energies {:.0f} ({:.0f}) ms".format(name, *times)
    )


def memory() -> None:
    """In a process of its own, whose peak no other job has set."""
    code = """
import beamgrid, numpy as np, resource
peak = lambda: resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
grid = beamgrid.Grid("ilc-350-2013")
beamgrid.response(grid, 350, [330, 366])
before = peak()
w = beamgrid.response(grid, np.linspace(340, 360, 210), np.linspace(330, 366, 30000))
print(f"A matrix of {w.nbytes / 2**20:.0f} MB raises the peak memory by {peak() - before:.0f} MB")
"""
    subprocess.run([sys.executable, "-c", code], check=True)


def step(program: str) -> None:
    example = runpy.run_path(str(Path(__file__).parents[2] / "examples/python/threshold_fit.py"))
    scan, nodes = example["Scan"]("ilc-350-2013"), example["NODES"]
    parameters = np.array([172.5, 1.33, 0.1, 0.2, 0.3, 0.4])
    with tempfile.NamedTemporaryFile("w") as table:
        np.savetxt(table.name, np.transpose([nodes, example["sigma"](nodes, 172.5, 1.33)]))
        command = [program, "xsec", "ilc-350-2013", "--sigma", table.name, "--scan", "340:349:10"]
        steps, call = best(
            lambda: [scan.predict(parameters) for _ in range(1000)],
            lambda: subprocess.run(command, check=True, capture_output=True),
        )
    print(
        f"A step of the fit: {steps:.1f} us, and the command {call:.0f} ms, "
        f"or {1e3 * call / steps:.0f} times as long"
    )


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    scans("fccee-z-2025", "hadrons", 88, 94)
    scans("ilc-350-2013", "ttbar", 340, 360)
    scans("ilc-250-2017", "zh", 220, 300)
    response()
    radiator("fccee-z-2025", "hadrons", 60, 91.2)
    radiator("ilc-250-2017", "zh", 216, 250)
    memory()
    step(sys.argv[1])
