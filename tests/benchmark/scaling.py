"""CPU time and peak memory of the commands, at a usual size and at ten times it.

Usage: python3 tests/benchmark/scaling.py [BEAMGRID]
"""

import os
import random
import subprocess
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path

# Seconds and MB, for each command.
Costs = dict[str, tuple[float, float]]


def card(components: int = 4, nodes: str = "") -> str:
    """Every component has a profile of its own in each beam."""
    text = f'name = "scaling"\n[beams]\nenergy = 120\n[nodes]\n{nodes}\n'
    for n in range(components):
        text += "[[component]]\n"
        for beam, root in (("plus", 1), ("minus", 2)):
            f = f"exp(-{100 + 800 * n / components}*omy - {root}*sqrt(omy))"
            text += f'{beam} = {{ kappa = "-2/3", f = "{f}" }}\n'
    return text


def own_nodes(in_x: int, in_mu: int) -> str:
    x = [1e-3 + (1 - 1e-3) * (1 - (1 - k / in_x) ** 3) for k in range(in_x)]
    mu2 = [1e8 ** (k / (in_mu - 1)) for k in range(in_mu)]
    return card(1, f"x = {x}\nmu2 = {mu2}")


def cost(*command: str | Path) -> tuple[float, float]:
    with tempfile.TemporaryFile("w+") as errors:
        threads = [] if command[1] == "info" else ["--threads", "1"]
        process = subprocess.Popen([*command, *threads], stdout=subprocess.DEVNULL, stderr=errors)
        _, status, usage = os.wait4(process.pid, 0)
        if os.waitstatus_to_exitcode(status) != 0:
            errors.seek(0)
            sys.exit(f"{command[1]} failed: {errors.read()}")
    return usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024


def costs(program: str, text: str, points: int = 1) -> Costs:
    rng = random.Random(1)
    with tempfile.TemporaryDirectory() as name:
        source, grid, many, few = (Path(name) / f for f in ("c.toml", "g.h5", "a.csv", "b.csv"))
        source.write_text(text)
        for path, count in ((many, 20000 * points), (few, 100 * points)):
            with path.open("w") as file:
                file.write("x,mu\n")
                for _ in range(count):
                    file.write(f"{rng.uniform(0.01, 1)},{1e4 ** rng.random()}\n")
        # Bilinear cells pass no real tolerance, so the verdict is put out of the way.
        loose = ["--tolerance", "1e3"] if "mu2" in text else []
        return {
            "build": cost(program, "build", source, "-o", grid),
            "validate": cost(program, "validate", grid, "--points", str(1000 * points), *loose),
            "eval": cost(program, "eval", grid, "--points", many),
            "eval --direct": cost(program, "eval", grid, "--points", few, "--direct"),
        }


def costs_of_use(program: str, components: int) -> Costs:
    with tempfile.TemporaryDirectory() as name:
        source, grid = Path(name) / "c.toml", Path(name) / "g.h5"
        source.write_text(card(components, "tolerance = 1e-5\nmu = [200, 300]"))
        subprocess.run([program, "build", source, "-o", grid], check=True, capture_output=True)
        return {
            "xsec": cost(program, "xsec", grid, "--process", "zh"),
            "info": cost(program, "info", grid),
        }


def main(program: str = "beamgrid") -> None:
    jobs: dict[str, Callable[[int], Costs]] = {
        "4 → 40 components": lambda factor: costs(program, card(4 * factor)),
        "100 → 1000 components": lambda factor: costs_of_use(program, 100 * factor),
        "100 → 1000 nodes in x": lambda factor: costs(program, own_nodes(100 * factor, 20)),
        "20 → 200 nodes in μ": lambda factor: costs(program, own_nodes(100, 20 * factor)),
        "10 times the points": lambda factor: costs(program, card(1), factor),
    }
    print("| job | command | CPU s | growth | MB | growth |\n|---|---|---|---|---|---|")
    for job, run in jobs.items():
        usual, large = run(1), run(10)
        for command, (seconds, memory) in usual.items():
            more_seconds, more_memory = large[command]
            print(
                f"| {job} | `{command}` | {seconds:.2f} → {more_seconds:.2f} "
                f"| {more_seconds / seconds:.1f} | {memory:.0f} → {more_memory:.0f} "
                f"| {more_memory / memory:.1f} |",
                flush=True,
            )


if __name__ == "__main__":
    main(*sys.argv[1:2])
