"""Times phi beside LHAPDF and NeoPDF, which read our exported sets: peers.py BUILD LHAPDF_PREFIX

With a grid of states as a third argument, it times phi_all beside LHAPDF's call for all flavours.
"""

import os
import subprocess
import sys
import tempfile
import timeit
from pathlib import Path

import beamgrid
import numpy as np
from neopdf.pdf import PDF  # type: ignore[import-not-found, import-untyped, unused-ignore]

HERE = Path(__file__).resolve().parent


def compile_driver(name: str, build: Path, lhapdf: Path, folder: Path) -> Path:
    headers = [f"-I{HERE.parents[1]}/libgrid/include", "-isystem", f"{lhapdf}/include"]
    links = [f for p in (build, lhapdf) for f in (f"-L{p}/lib", f"-Wl,-rpath,{p}/lib")]
    source, program = HERE / f"peers/{name}.cpp", folder / name
    subprocess.run(
        ["c++", "-O2", *headers, source, *links, "-lLHAPDF", "-lbeamgrid", "-o", program],
        check=True,
    )
    return program


def in_python(name: str, lhapdf_set: str) -> tuple[float, float, float]:
    """The ns a point of ours and of NeoPDF's array call, and NeoPDF's error. Both take one mesh."""
    grid = beamgrid.Grid(name)
    members = [m for m in PDF.mkPDFs(lhapdf_set) if m.xfxQ2(11, 0.99, 1e4) != 0]
    random = np.random.default_rng(1)
    xs, scales = 1 - 0.99 * 1e-8 ** random.random(400), 1e8 ** random.random(50)
    x, mu2 = (axis.ravel() for axis in np.meshgrid(xs, scales, indexing="ij"))
    lists = [11], xs.tolist(), scales.tolist()
    out = grid.phi(-1, 11, x=x, mu2=mu2)
    calls = (
        lambda: grid.phi(-1, 11, x=x, mu2=mu2, out=out),
        lambda: [m.xfxQ2s(*lists) for m in members],
    )
    ours, theirs = (
        np.min([[timeit.timeit(call, number=1) for call in calls] for _ in range(15)], axis=0)
        * 1e9
        / x.size
    )
    total = sum(member.xfxQ2s(*lists).ravel() for member in members)
    return ours, theirs, np.abs(total / x / out.sum(axis=1) - 1).max()


def time_states(build: Path, lhapdf: Path, folder: Path, grid: str) -> None:
    export = "export", grid, "--format", "lhapdf", "--allow-loss", "--name", "sm", "-o", folder
    subprocess.run([build / "bin/beamgrid", *export], check=True, capture_output=True)
    driver = compile_driver("lhapdf_states", build, lhapdf, folder)
    subprocess.run([driver, grid, "sm_minus"], check=True)


def main(build: Path, lhapdf: Path, folder: Path) -> None:
    driver = compile_driver("lhapdf", build, lhapdf, folder)
    print("ns for all components at a point, and the largest relative error of their sum")
    print(
        "| grid | members | eval | phi | batch | Python | error | LHAPDF | error | NeoPDF | error |"
    )
    for k, name in enumerate(("fccee-zh-2025", "ilc-250-2017", "clic-3000-2010")):
        export = (
            "export",
            name,
            "--format",
            "lhapdf",
            "--allow-loss",
            "--name",
            f"s{k}",
            "-o",
            folder,
        )
        subprocess.run([build / "bin/beamgrid", *export], check=True, capture_output=True)
        held, peer, one, batch, phi_bar, error = map(
            float, subprocess.check_output([driver, name, f"s{k}_minus"]).split()
        )
        python, neopdf, its_error = in_python(name, f"s{k}_minus")
        accuracy = beamgrid.Grid(name).metadata.accuracy
        print(
            f"| `{name}` | {held:.0f} | {phi_bar:.1f} | {one:.1f} | {batch:.1f} | {python:.1f} "
            f"| {accuracy:.0e} | {peer:.0f} | {error:.0e} | {neopdf:.0f} | {its_error:.0e} |"
        )


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        os.environ["LHAPDF_DATA_PATH"] = os.environ["NEOPDF_DATA_PATH"] = temporary
        places = Path(sys.argv[1]).resolve(), Path(sys.argv[2]), Path(temporary)
        if len(sys.argv) > 3:
            time_states(*places, sys.argv[3])
        else:
            main(*places)
