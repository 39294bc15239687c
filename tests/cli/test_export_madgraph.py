"""beamgrid export --format madgraph, compiled and called."""

import csv
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest
from export_cases import VARIED, assert_matches, grid_fixture, read, run, sample  # noqa: F401

pytestmark = pytest.mark.skipif(not shutil.which("gfortran"), reason="there is no gfortran")
DRIVER = Path(__file__).parent / "export" / "driver.f"


class Export:
    def __init__(self, folder, warnings):
        self.folder, self.warnings = folder, warnings
        sources = [DRIVER, folder / "eepdf.f", folder / "gridpdfaux.f"]
        flags = ["-fcheck=bounds", "-Werror=line-truncation", "-cpp", "-fopenmp"]
        run("gfortran", *flags, *sources, "-o", folder / "driver")

    def call(self, calls):
        """Rows of (phi_bar, kappa_bar, factor, type, components) for (x, Q2, n, parton, beam)."""
        text = "".join(" ".join(map(str, call)) + "\n" for call in calls)
        return np.loadtxt(run(self.folder / "driver", input=text).splitlines(), ndmin=2)

    def refusal(self, x, mu2):
        text = f"{x} {mu2} 1 11 11\n"
        result = subprocess.run(self.folder / "driver", input=text, capture_output=True, text=True)
        assert (result.returncode, result.stdout) == (2, "")
        return result.stderr


@pytest.fixture
def export(beamgrid, grid, tmp_path):
    def make(name, *options):
        folder = tmp_path / name
        result = beamgrid("export", grid(name), "--format", "madgraph", "-o", folder, *options)
        return Export(folder, result.stderr)

    return make


@pytest.mark.parametrize("name", VARIED)
def test_it_matches_the_reader(beamgrid, grid, export, name):
    exported = export(name, "--allow-loss")
    lepton = 13 if name == "muons" else 11
    points = [(x, 1 - x, mu2) for x, _, mu2 in sample(300, 1e-17, name)]
    if name == "fcce240nll":  # The next test has x = 1.
        points = [point for point in points if point[0] < 1]
    tables = read(beamgrid, grid(name), points)
    # All tables at one point, as MadGraph asks: none may take the cell that another has left.
    found = exported.call(
        (x, mu2, n + 1, parton, -beam * lepton)
        for x, _, mu2 in points
        for n, beam, parton in tables
    )
    for k, table in enumerate(tables.values()):
        assert_matches(found[k :: len(tables)], table)
    assert (exported.folder / "info").read_text() == f"identity: -{lepton},{lepton}\n"
    assert ("0.96" in exported.warnings) == (name == "muons")


def test_an_nll_density_keeps_its_integral_where_x_rounds_to_1(beamgrid, export):
    exported = export("isronlynll")
    assert "gives its mean" in exported.warnings
    t = (np.arange(4000) + 0.5) / 4000
    for mu2 in (1.0, 240.0**2, 1e8):
        mean, kappa_bar = exported.call([(1, mu2, 1, 11, 11)])[0, :2]
        omx = 2.0**-54 * t ** (1 / (1 - kappa_bar))
        points = [(1.0, w, mu2) for w in [0.0, *omx.tolist()]]
        end, *phi_bar = read(beamgrid, "isronlynll", points)[0, -1, 11][:, 0]
        assert mean == pytest.approx(np.mean(phi_bar), rel=1e-6)
        assert mean != pytest.approx(end, rel=1e-4)


def test_types_counts_and_what_is_not_held(export):
    exported = export("two")
    held = exported.call((0.9, 100, n, p, p) for p in (-11, 11) for n in (1, 2))
    assert held[:, 2:].tolist() == [[1, 1, 2], [1, 2, 2], [1, 1, 2], [1, 1, 2]]
    further = exported.call((0.9, 100, n, 11, 11) for n in (0, 3, 4, 5))
    assert further.tolist() == [[0, 0, 1, 0, 2]] * 4
    others = exported.call((0.9, 100, 1, *codes) for codes in [(22, 11), (-11, 11), (13, 13)])
    assert others.tolist() == [[0, 0, 1, 0, 0]] * 3
    assert exported.warnings == ""


def test_a_point_outside_stops_the_run_unless_it_is_clamped(export):
    strict = export("two")
    assert "beamgrid: grid two: x = " in strict.refusal(1e-7, 100)
    assert "1.000E+008]" in strict.refusal(0.5, 0.9)
    edge = strict.call([(1e-6, 1, 1, 11, 11), (1, 1e8, 1, 11, 11)])
    clamped = export("two", "--clamp")
    assert (clamped.call([(1e-7, 0.9, 1, 11, 11), (1, 1e9, 1, 11, 11)]) == edge).all()
    for point in [("NaN", 100), (0.5, "NaN"), (1.5, 100), (0.5, -1)]:
        assert "outside" in clamped.refusal(*point)


def test_more_components_than_madgraph_sums_do_not_compile_there(export, tmp_path):
    exported = export("many")
    assert "n_ee = 10" in exported.warnings
    shutil.copy(exported.folder / "gridpdfaux.f", tmp_path)
    for n_ee in (4, 9, 10, 25):
        (tmp_path / "eepdf.inc").write_text(
            f"      integer n_ee\n      parameter (n_ee = {n_ee})\n"
        )
        command = ["gfortran", "-fsyntax-only", "gridpdfaux.f"]
        result = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
        assert (result.returncode != 0) == ("RAISE_N_EE" in result.stderr) == (n_ee < 10)


def test_it_agrees_with_the_tables_of_madgraph(export, shared):
    with open(shared / "reference" / "madgraph-nodes.csv") as file:
        rows = list(csv.DictReader(file))
    for name in sorted({row["grid"] for row in rows}):
        exported = export(name)
        for n, bound in enumerate([2.3e-4, 2.3e-4, 2.3e-4, 6e-4]):
            nodes = [row for row in rows if row["grid"] == name and row[f"product_{n}"]]
            if not nodes:
                continue
            plus, minus = (
                exported.call((row["x"], row["mu2"], n + 1, p, p) for row in nodes)[:, 0]
                for p in (-11, 11)
            )
            theirs = [float(row[f"product_{n}"]) for row in nodes]
            np.testing.assert_allclose(plus * minus, theirs, rtol=bound, err_msg=name)
