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
        flags = ["-fcheck=bounds", "-Werror=line-truncation", "-cpp", "-fopenmp"]
        run("gfortran", *flags, "-c", "eepdf.f", "gridpdfaux.f", cwd=folder)
        run("gfortran", *flags, DRIVER, "eepdf.o", "gridpdfaux.o", "-o", "driver", cwd=folder)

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


def test_a_point_outside_stops_the_run_unless_it_is_clamped(export):
    strict = export("two")
    assert "beamgrid: grid two: x = " in strict.refusal(1e-7, 100)
    assert "1.000E+008]" in strict.refusal(0.5, 0.9)
    edge = strict.call([(1e-6, 1, 1, 11, 11), (1, 1e8, 1, 11, 11)])
    clamped = export("two", "--clamp")
    assert (clamped.call([(1e-7, 0.9, 1, 11, 11), (1, 1e9, 1, 11, 11)]) == edge).all()
    for point in [("NaN", 100), (0.5, "NaN"), (1.5, 100), (0.5, -1)]:
        assert "outside" in clamped.refusal(*point)


def collide(exported, lpp, ebeam, points, partons=None, asked=1.0, cwd=None):
    """Calls it as a run of MadGraph does, at rows of (x, 1-x, Q2) of beam 1 and then of beam 2."""
    program = exported.folder / "run"
    if not program.exists():
        objects = [exported.folder / name for name in ("eepdf.o", "gridpdfaux.o")]
        run("gfortran", "-fopenmp", DRIVER.with_name("run.f"), *objects, "-o", program)
    partons = partons or [np.sign(code) * (2 * abs(code) + 5) for code in lpp]
    rows = [[*lpp, *ebeam, *partons, asked], *points]
    text = "".join(" ".join(map(str, row)) + "\n" for row in rows)
    return subprocess.run(program, input=text, capture_output=True, text=True, cwd=cwd)


@pytest.mark.parametrize(
    ("name", "lepton", "energy"),
    [("mixed", 13, (500, 600)), ("many", 11, (120, 120)), ("folded", 11, (120.96, 121.92))],
)
def test_four_slots_hold_the_whole_luminosity(beamgrid, grid, export, name, lepton, energy):
    exported = export(name)
    assert "n_ee" not in exported.warnings
    plus = [point for point in sample(60, 1e-12, name) if point[1] > 0]
    plus = [(x, 1 - x, mu2) for x, _, mu2 in plus] + [(1.0, 1e-80, 1e4)]
    minus = plus[7:] + plus[:7]

    def phi(points, beam):
        """MadGraph has the exact 1-x for the power alone."""
        tables = read(beamgrid, grid(name), [(x, 1 - x, mu2) for x, _, mu2 in points])
        own = np.array(
            [table for key, table in tables.items() if key[1:] == (beam, -beam * lepton)]
        )
        return own[..., 0] / np.array(points)[:, 1] ** own[..., 1]

    exact = (phi(plus, 1) * phi(minus, -1)).sum(axis=0)
    code = (lepton - 5) // 2
    for order in (1, -1):
        points = [sum(pair[::order], ()) for pair in zip(plus, minus, strict=True)]
        result = collide(exported, (-code, code)[::order], energy[::order], points)
        assert result.returncode == 0, result.stderr
        found = np.array(result.stdout.split(), dtype=float)
        np.testing.assert_allclose(found, exact, rtol=1e-9)


POINT = [(0.9, 0.1, 1e4) * 2]


@pytest.mark.parametrize("name", ["two", "many"])
def test_a_run_that_would_give_another_number_stops(export, tmp_path, name):
    exported = export(name)

    def cause(lpp=(-3, 3), ebeam=(120, 120), **options):
        result = collide(exported, lpp, ebeam, POINT, **options)
        assert (result.returncode, result.stdout) == (2, "")
        return result.stderr

    assert "120.010000 for the negative, but the grid needs 120.0" in cause(ebeam=(120, 120.01))
    assert "lpp1 = -3" in cause(lpp=(3, 3))
    assert "lpp1 = -3" in cause(lpp=(-4, 4))
    assert "parton 11 in beam -11" in cause(partons=(11, -11))
    if name == "many":
        assert "not the current collision" in cause(asked=0.9)
        assert "sums 4 of its 10" in cause(lpp=(0, 0), ebeam=(0, 0), partons=(-11, 11))

    # MadGraph has copied the source of another density, and runs the old library.
    job, source = tmp_path / "zh/SubProcesses/P1/G1", tmp_path / "zh/Source/PDF"
    job.mkdir(parents=True)
    source.mkdir(parents=True)
    shutil.copy(exported.folder / "eepdf.f", source)
    assert collide(exported, (-3, 3), (120, 120), POINT, cwd=job).returncode == 0
    (card := tmp_path / "zh/Cards/run_card.dat").parent.mkdir()
    card.write_text("  32 = vector_size ! points at once\n")
    assert "madgraph-beams" in cause(cwd=job)
    (source / "eepdf.f").write_text("      function eepdf_tilde(y,Q2,icom,ipart,ibeam)\n")
    assert "libpdf.a" in cause(cwd=job)
    assert "libpdf.a" in (tmp_path / "zh/error").read_text()


@pytest.mark.parametrize(("name", "words"), [("folded", "folded peak"), ("mixed", "wrong frame")])
def test_it_warns_of_what_madgraph_would_get_wrong(export, name, words):
    (warning,) = [line for line in export(name).warnings.splitlines() if words in line]
    assert "madgraph-beams" in warning


def test_other_energies_are_served_on_request(export):
    assert collide(export("two", "--any-energy"), (-3, 3), (100, 100), POINT).returncode == 0


def test_the_run_card_names_the_folder(beamgrid, grid, tmp_path):
    beamgrid("export", grid("muons"), "--format", "madgraph", "-o", f"{tmp_path}/mu-2/")
    lines = (tmp_path / "mu-2/run_card.txt").read_text().splitlines()
    card = dict(line.split()[::-2] for line in lines)
    assert [card[key] for key in ("lpp1", "ebeam1", "ebeam2", "pdlabel")] == [
        "-4",
        "1000",
        "1500",
        "mu-2",
    ]
    commands = (tmp_path / "mu-2/launch.txt").read_text().splitlines()
    assert commands == [f"set {name} {value}" for name, value in card.items()]
    result = beamgrid("export", grid("muons"), "--format", "madgraph", "-o", tmp_path / "My\n!x")
    assert "rename it to muons" in result.stderr
    assert "  muons = pdlabel\n" in result.stdout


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
