"""beamgrid export --format emela, linked and called as MadGraph's NLO code does."""

import os
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest
from export_cases import read, run, sample

pytestmark = pytest.mark.skipif(not shutil.which("gfortran"), reason="there is no gfortran")

DELTA, BETA = 6, 3
NLL = "isr.model=dglap", "nodes.mu=[200,300]", "nodes.tolerance=1e-3"


class Export:
    def __init__(self, folder, warnings):
        self.folder, self.warnings = folder, warnings
        self.card = dict(
            line.split()[1:] for line in (folder / "launch.txt").read_text().splitlines()
        )
        flags = run(folder / "bin/eMELA-config", "--ldflags").split()
        source = Path(__file__).parent / "export/emela.f"
        run("gfortran", source, *flags, "-lLHAPDF", "-o", folder / "driver")

    def call(self, scheme, rows=(), spectrum="T", lpp=(-3, 3), more_energy=0, cwd=None):
        ebeam = float(self.card["ebeam1"]) + more_energy, self.card["ebeam2"]
        rows = [[self.card["lhaid"], spectrum, scheme, *lpp, *ebeam], *rows]
        return subprocess.run(
            self.folder / "driver",
            input="".join(" ".join(map(str, row)) + "\n" for row in rows),
            capture_output=True,
            text=True,
            cwd=cwd,
            env=os.environ | {"LHAPDF_DATA_PATH": str(self.folder / "data")},
        )

    def cause(self, *arguments, **options):
        result = self.call(*arguments, **options)
        assert (result.returncode, result.stdout) == (2, "")
        return result.stderr


@pytest.fixture
def export(beamgrid, tmp_path):
    def make(name, *settings):
        grid, folder = tmp_path / "grid.h5", tmp_path / "emela"
        beamgrid("build", name, *(f"--set={setting}" for setting in settings), "-o", grid)
        return Export(folder, beamgrid("export", grid, "--format", "emela", "-o", folder).stderr)

    return make


@pytest.mark.parametrize(
    ("name", "setting", "spectrum", "pairs"),
    [
        ("isronlyll", "beams.energy=125", "F", [(-11, 11)]),
        ("ilc250ll", "beams.spread=0", "T", [(-11, 11)]),
        ("ilc-250-2017", "beams.spread=0", "T", [(-11, 11), (22, 11), (-11, 22), (22, 22)]),
    ],
)
@pytest.mark.slow
def test_four_slots_hold_the_luminosity(beamgrid, export, tmp_path, name, setting, spectrum, pairs):
    exported = export(name, setting)
    plus = [point for point in sample(40, 1e-100) if point[1] > 0]
    minus = [(*other[:2], own[2]) for own, other in zip(plus, plus[7:] + plus[:7], strict=True)]

    def phi(points, *wanted):
        tables = read(beamgrid, tmp_path / "grid.h5", points)
        return np.array([table[:, 2] for key, table in tables.items() if key[1:] == wanted])

    for first, second in pairs:
        rows = [(p[2], first, *p[:2], second, *m[:2]) for p, m in zip(plus, minus, strict=True)]
        found = np.array(exported.call(BETA, rows, spectrum).stdout.split(), dtype=float)
        exact = (phi(plus, 1, first) * phi(minus, -1, second)).sum(axis=0)
        np.testing.assert_allclose(found, exact, rtol=1e-11)


def test_a_mismatch_stops_the_run_with_its_remedy(export, tmp_path):
    exported = export("ilc-250-2017", "beams.spread=0", *NLL)
    assert exported.call(DELTA).returncode == 0
    assert "--any-energy" in exported.cause(DELTA, more_energy=0.01)
    assert "lpp1 = -3" in exported.cause(DELTA, lpp=(-4, 4))
    assert "Delete Source/run_card.inc" in exported.cause(0)
    assert "Delete Source/run_card.inc" in exported.cause(DELTA, spectrum="F")
    photons = exported.cause(DELTA, [(250**2, 22, 0.5, 0.5, 11, 0.5, 0.5)])
    assert all("isr.resolved_photons=true" in text for text in (photons, exported.warnings))

    job, cards = tmp_path / "zh/SubProcesses/P0/G1", tmp_path / "zh/Cards"
    job.mkdir(parents=True)
    cards.mkdir()
    (cards / "param_card.dat").write_text("BLOCK SMINPUTS\n 1 132.5\n 3 0.118\n")
    assert exported.call(DELTA, cwd=job).returncode == 0
    (cards / "param_card.dat").write_text("BLOCK SMINPUTS\n 2 1.16639e-05 # Gf\n")
    assert "isr.renormalisation=gmu" in exported.cause(DELTA, cwd=job)
    assert "isr.renormalisation=gmu" in (tmp_path / "zh/error").read_text()


def test_only_a_tested_version_of_madgraph_is_mended(export, tmp_path):
    exported = export("muon-3000-2023", "beams.spread=0")
    assert "an upper cut on a mass" in exported.warnings
    assert "Use MadGraph 3.5.7" in exported.cause(BETA, spectrum="F", lpp=(-4, 4))
    (job := tmp_path / "SubProcesses/P0").mkdir(parents=True)
    for version in "3.5.7", "3.5.70", "3.6.0":
        (job.parent / "MGVersion.txt").write_text(version)
        flags = run(exported.folder / "bin/eMELA-config", "--ldflags", cwd=job)
        assert ("-wrap=" in flags) == (version == "3.5.7")


def test_the_first_call_does_not_fix_the_order_of_the_beams(export):
    """MadGraph skips beam 1 for a parton that it leaves out. For events, it probes x = 1/2."""
    exported = export("ilc-250-2017", "beams.spread=0")
    point = (250**2, -11, 0.9, 0.1, 22, 0.2, 0.8)
    skipped, probe = (250**2, 0, 0.9, 0.1, 11, 0.9, 0.1), (250**2, -11, 0.5, 0, 11, 0.5, 0)
    alone, after = (
        exported.call(BETA, rows).stdout.split() for rows in ([point], [skipped, probe, point])
    )
    assert after[-1] == alone[0] and float(alone[0]) > 0


def test_a_grid_without_isr_is_not_passed_off_as_ll(export):
    exported = export("fccee-z-2025", "isr.model=none", "nodes.tolerance=1e-3")
    assert "not electroweak corrections" in exported.warnings
