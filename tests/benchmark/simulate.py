"""The built-in engine beside GuineaPig's shipped cards, and its time to a validated grid.

python tests/benchmark/simulate.py build/release/bin/beamgrid [designs | grid]
"""

import json
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

import numpy as np
import tomllib
from scipy.interpolate import BSpline  # type: ignore[import-untyped]

GRIDS = Path(__file__).resolve().parents[2] / "grids"
Card = dict[str, Any]


def run(*command: str | Path) -> str:
    return subprocess.run(command, check=True, capture_output=True, text=True).stdout


def mean_fraction(card: Card, name: str) -> float:
    """The mean y of a profile, whose density in t = y^(1/3) or (1-y)^(1/3) is exp(spline)."""
    if name == "delta":
        return 1.0
    profile = card["profile"][name]
    knots, degree = profile["spline"]["knots"], profile["spline"]["degree"]
    spline = BSpline([0] * degree + knots + [1] * degree, profile["spline"]["coefficients"], degree)
    t = (np.arange(20_000) + 0.5) / 20_000
    return float(np.average(t**3 if "particle" in profile else 1 - t**3, weights=np.exp(spline(t))))


def weighted_luminosity(card: Card, photons: int) -> float:
    """The luminosity of the components with this many photons, each collision weighted by ŝ/s."""
    return float(
        sum(
            one["weight"] * mean_fraction(card, one["plus"]) * mean_fraction(card, one["minus"])
            for one in card["component"]
            if one["plus"].count("photon") + one["minus"].count("photon") == photons
        )
    )


def designs(program: str, folder: Path) -> None:
    print("| design | mean loss, % | top 1% | luminosity, % | eγ, % | γγ, % |")
    print("|---|---|---|---|---|---|")
    for machine in sorted((GRIDS / "machines").glob("*.toml")):
        if tomllib.loads(machine.read_text())["machine"].get("lepton") == "muon":
            continue
        path = folder / machine.name
        report = json.loads(
            run(program, "simulate", machine, "--engine=builtin", "-o", path, "--json")
        )
        ours, shipped = (tomllib.loads(p.read_text()) for p in (path, GRIDS / machine.name))
        new, old = ours["provenance"]["result"], shipped["provenance"]["result"]
        loss, luminosity = (
            f"{100 * (new[key] / old[key] - 1):+.1f} ± {100 * report['noise'][key] / old[key]:.1f}"
            for key in ("mean_loss", "luminosity")
        )
        cells = [loss, f"{new['top_1_percent'] - old['top_1_percent']:+.4f}", luminosity]
        for photons in (1, 2):
            theirs = weighted_luminosity(shipped, photons)
            cells.append(
                f"{100 * (weighted_luminosity(ours, photons) / theirs - 1):+.1f}" if theirs else ""
            )
        print(f"| `{machine.stem}` | {' | '.join(cells)} |", *report["warnings"], flush=True)


def grid(program: str, folder: Path) -> None:
    card, built = folder / "card.toml", folder / "grid.h5"
    steps: list[list[str | Path]] = [
        ["simulate", "ilc-500-2013", "--engine=builtin", "-o", card],
        ["build", card, "-o", built],
        ["validate", built],
    ]
    seconds = []
    for step in steps:
        start = time.perf_counter()
        run(program, *step, "--threads=2")
        seconds.append(time.perf_counter() - start)
        print(f"{step[0]}: {seconds[-1]:.1f} s")
    print(f"from ILC 500's table to a validated grid, on two cores: {sum(seconds):.1f} s")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        for part in (designs, grid):
            if sys.argv[2:] in ([], [part.__name__]):
                part(sys.argv[1], Path(scratch))
