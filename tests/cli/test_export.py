"""What all formats of beamgrid export share: refusals, and the examples."""

import os
import shutil
import sys

import pytest
from export_cases import grid_fixture, read, run  # noqa: F401


@pytest.mark.parametrize(
    ("name", "format", "cause"),
    [
        ("spread", "madgraph", "energy spread"),
        ("spread", "lhapdf", "energy spread"),
        ("correlated", "circe2", "spread_correlation"),
    ],
)
def test_a_loss_is_refused_unless_it_is_allowed(beamgrid, grid, tmp_path, name, format, cause):
    command = ("export", grid(name), "--format", format, "-o", tmp_path / "a" / "b")
    assert cause in beamgrid(*command, status=2).stderr
    assert not list(tmp_path.iterdir())
    assert cause in beamgrid(*command, "--allow-loss", "--tolerance", 0.1).stderr


@pytest.mark.parametrize("format", ["madgraph", "c", "lhapdf", "circe2"])
def test_each_export_says_what_it_needs_and_what_it_leaves_out(beamgrid, grid, tmp_path, format):
    def export(name, status=0):
        options = ("--format", format, "-o", tmp_path / name, "--tolerance", 0.1)
        return beamgrid("export", grid(name), *options, status=status)

    # 120 GeV (1 + 8 sigma)
    assert "120.96 GeV (positive lepton), 121.92 GeV (negative)" in export("folded").stdout
    polarised = export("polarised")
    if format == "madgraph":
        assert "  30 = polbeam1\n  -80 = polbeam2\n" in polarised.stdout
    else:
        assert "-0.8 for the negative lepton, and 0.3" in polarised.stderr
    if format == "circe2":
        assert "=> circe2\n" in export("none").stdout
    else:
        assert "helicity densities" in polarised.stderr
        assert 'model "none"' in export("none", status=2).stderr
        assert not (tmp_path / "none").exists()


def test_a_failure_leaves_the_old_export_whole(beamgrid, grid, tmp_path):
    beamgrid("export", grid("two"), "--format", "madgraph", "-o", tmp_path)
    old = (tmp_path / "eepdf.f").read_bytes()
    names = sorted(path.name for path in tmp_path.iterdir())
    (tmp_path / "info").unlink()
    (tmp_path / "info").mkdir()
    result = beamgrid("export", grid("muons"), "--format", "madgraph", "-o", tmp_path, status=2)
    assert "info: Is a directory" in result.stderr
    assert (tmp_path / "eepdf.f").read_bytes() == old
    assert sorted(path.name for path in tmp_path.iterdir()) == names


@pytest.mark.parametrize(
    "format", ["madgraph", "madgraph-beams", "emela", "c", "lhapdf", "circe2", "pythia"]
)
def test_an_export_replaces_its_own_files_and_no_others(beamgrid, grid, tmp_path, format):
    command = ("export", grid("two"), "--format", format, "-o", tmp_path, "--tolerance", 0.1)
    beamgrid(*command)
    beamgrid(*command)
    files = {path: path.read_bytes() for path in tmp_path.rglob("*") if path.is_file()}
    # The data of a set count as exported for as long as its info file does.
    for path in (path for path in files if path.suffix not in (".h5", ".dat")):
        path.write_text("set nevents 100\n")
        assert "won't replace" in beamgrid(*command, status=2).stderr
        assert path.read_text() == "set nevents 100\n"
        path.write_bytes(files[path])
    assert files == {path: path.read_bytes() for path in tmp_path.rglob("*") if path.is_file()}


def test_a_launch_file_sets_all_that_another_sets_in_either_order(beamgrid, grid, tmp_path):
    def settings(format, *options, name="launch.txt"):
        beamgrid("export", grid("folded"), "--format", format, "-o", tmp_path / "x", *options)
        return dict(line.split()[1:] for line in (tmp_path / "x" / name).read_text().splitlines())

    polarised = "--pol-minus", -0.8, "--pol-plus", 0.3
    beams = "lpp1", "ebeam1", "ebeam2", "polbeam1", "polbeam2"
    for format, lpp in ("madgraph-beams", ("9", "9")), ("madgraph", ("-3", "3")):
        first = settings(format, *polarised)
        assert [first[key] for key in beams] == [lpp[0], "120.96", "121.92", "30", "-80"]
        other = settings(format, *polarised, name="launch_minus_first.txt")
        assert [other[key] for key in beams] == [lpp[1], "121.92", "120.96", "-80", "30"]
        plain = settings("madgraph-beams")
        assert plain.keys() == first.keys() and plain["polbeam1"] == plain["polbeam2"] == "0"
    command = "export", grid("two"), "--format", "madgraph", "-o", tmp_path, "--pol-minus", -80
    assert "--pol-minus" in beamgrid(*command, status=2).stderr


@pytest.mark.parametrize("format", ["madgraph", "madgraph-beams", "c"])
def test_exported_code_carries_the_licence(beamgrid, grid, root, tmp_path, format):
    beamgrid("export", grid("two"), "--format", format, "-o", tmp_path)

    def words(path):
        return " ".join(word for word in path.read_text().split() if word not in ("c", "*"))

    sources = list(tmp_path.glob("*.[cfh]"))
    assert sources and all(words(root / "LICENSE") in words(path) for path in sources)


def test_the_radiator_warns_of_a_fixed_scale(beamgrid, grid, tmp_path):
    options = "--isr", "radiator", "--set", "nodes.tolerance=1e-3", "--format", "madgraph-beams"
    line = "export", grid("two"), *options, "-o", tmp_path
    assert "by 5%" in beamgrid(*line, "--mu", 240).stderr
    assert "by 5%" not in beamgrid(*line).stderr


def test_the_recipe_for_the_photons_of_isr_resolves_those_of_the_beams(beamgrid, tmp_path):
    options = "--format", "madgraph-beams", "--partons", "lepton,photon", "-o", tmp_path
    warnings = beamgrid("export", "clic-380-2018", *options).stderr
    assert "--set isr.resolved_photons=true" in warnings


def test_bad_arguments(beamgrid, grid, tmp_path):
    source = shutil.copy(grid("two"), tmp_path / "two.c")
    for options, cause in [
        (("--format", "c", "-o", tmp_path), "also the input"),
        (("--format", "c", "-o", source), "Not a directory"),
        (("--format", "c", "-o", tmp_path, "--name", "../up"), "try 'up'"),
        (("--format", "fortran", "-o", tmp_path), "madgraph"),
    ]:
        assert cause in beamgrid("export", source, *options, status=2).stderr
    env = {"BEAMGRID_PATH": tmp_path / "named"}
    env["BEAMGRID_PATH"].mkdir()
    (tmp_path / "named/own.h5").symlink_to(source)
    by_name = beamgrid("export", "own", "--format", "c", "-o", tmp_path, env=env, status=2)
    assert "also the input" in by_name.stderr
    assert set(tmp_path.iterdir()) == {source, tmp_path / "named"}
    assert source.read_bytes() == grid("two").read_bytes()


@pytest.mark.parametrize(
    ("route", "tolerance"), [("madgraph", 1e-12), ("c99", 1e-12), ("lhapdf", 2e-4)]
)
def test_the_example_runs_against_the_installation(
    beamgrid, installed, root, tmp_path, route, tolerance
):
    if route == "madgraph" and not shutil.which("gfortran"):
        pytest.skip("there is no gfortran")
    if route == "lhapdf":
        pytest.importorskip("neopdf")
    example = shutil.copytree(root / "examples" / route, tmp_path / route)
    path = f"{installed / 'bin'}{os.pathsep}{os.environ['PATH']}"
    output = run(
        "./run.sh", cwd=example, env={**os.environ, "PATH": path, "PYTHON": sys.executable}
    )
    grid = "fccee-zh-2025" if route == "c99" else example / "folded.h5"
    tables = read(beamgrid, grid, [(1 - omx, omx, 240.0**2) for omx in (0.01, 0.05)])
    exact = sum(tables[n, 1, -11][0, 2] * tables[n, -1, 11][1, 2] for n in range(4))
    assert float(output.split()[-1]) == pytest.approx(exact, rel=tolerance)
