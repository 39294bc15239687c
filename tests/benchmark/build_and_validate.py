"""The CPU time of `build` and `validate`, beside what a grid saves: direct integration.

python tests/benchmark/build_and_validate.py build/release/bin/beamgrid ['CARD [OPTION...]'...]
"""

import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple

ROUNDS = 3
POINTS = 300
CARDS = [
    "fcce240ll",
    "fccee-zh-2025",
    "ilc-250-2017",
    "ilc-250-2017 --set isr.model=dglap",
    "muon-10000-2023-sm",
]


class Run(NamedTuple):
    seconds: float
    megabytes: float
    output: str


def once(command: list[str]) -> Run:
    job = subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True)
    assert job.stdout is not None
    output = job.stdout.read()
    _, status, usage = os.wait4(job.pid, 0)
    job.returncode = os.waitstatus_to_exitcode(status)
    if job.returncode != 0:
        sys.exit(f"failed: {' '.join(command)}")
    return Run(usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1e3, output)


def best(*command: str | Path) -> Run:
    return min(once(list(map(str, command))) for _ in range(ROUNDS))


def main(program: str, cards: list[str]) -> None:
    print("| grid | size, kB | largest error | build, s | validate, s | memory, MB | direct, ms |")
    print("|---|---|---|---|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        grid, points = Path(folder, "grid.h5"), Path(folder, "points.csv")
        points.write_text("x,mu\n" + "".join(f"{(k + 0.5) / POINTS},240\n" for k in range(POINTS)))
        for card in cards or CARDS:
            build = best(program, "build", *card.split(), "-o", grid)
            check = best(program, "validate", grid, "--json")
            direct = best(program, "eval", grid, "--points", points, "--direct", "--threads", "1")
            error = json.loads(check.output)["max_error"]
            print(
                f"| `{card}` | {grid.stat().st_size / 1e3:.0f} | {error:.1e} | {build.seconds:.2f} "
                f"| {check.seconds:.2f} | {max(build.megabytes, check.megabytes):.0f} "
                f"| {direct.seconds / POINTS * 1e3:.2f} |",
                flush=True,
            )


if __name__ == "__main__":
    main(sys.argv[1], sys.argv[2:])
