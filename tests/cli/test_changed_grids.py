"""--isr and --set on the jobs that take a grid, and how a result names its grid."""

import json
import os
import shutil

import pytest

from grids import ROOT

VERSION = (ROOT / "libgrid/VERSION").read_text().strip()
CHANGES = "--isr", "ll", "--set", "isr.order=3", "--set", "nodes.tolerance=1e-5"


@pytest.fixture(scope="module")
def changed(beamgrid, tmp_path_factory):
    """A folder in which a changed grid, with its card, has a shipped name."""
    folder = tmp_path_factory.mktemp("changed")
    grid = folder / "bepc2-jpsi-2008.h5"
    beamgrid("build", grid.stem, *CHANGES, "-o", grid)
    grid.with_suffix(".toml").write_text(beamgrid("info", grid, "--card").stdout)
    return grid


@pytest.mark.parametrize(
    "job",
    [
        ("sample", "-n", 5),
        ("eval", "--x", 0.9, "--mu", 3),
        ("plot", "--show", "both", "-o", "f.svg"),
    ],
    ids=lambda job: job[0],
)
def test_a_job_gives_what_it_gives_with_the_built_file(beamgrid, changed, tmp_path, job):
    def output(*grid):
        printed = beamgrid(job[0], *grid, *job[1:], cwd=tmp_path).stdout
        return printed + "".join(path.read_text() for path in tmp_path.iterdir())

    assert output(changed.stem, *CHANGES) == output(changed) != output(changed.stem)


def test_xsec_builds_only_the_scales_that_it_needs(beamgrid, changed):
    asked = "--sigma", "1/s", "--min-mass", 2, "--mu", "shat", "--json"
    found = json.loads(beamgrid("xsec", changed.stem, *CHANGES, *asked).stdout)
    built = json.loads(beamgrid("xsec", changed, *asked).stdout)
    assert found["full"] == pytest.approx(built["full"], rel=2e-5)
    assert {"isr.order = 3", "nodes.mu = [ 2, 3.2 ]", "nodes.x_min = 0.1"} <= set(
        found["card_changes"]
    )


def test_the_omega_needs_no_range(beamgrid, tmp_path):
    """It lies below the scales of every shipped grid."""
    asked = "--sigma", "1/((s-0.7827^2)^2+(0.7827*0.0087)^2)", "--sqrt-s", 0.783, "--json"
    asked += "--min-mass", 0.42
    wide = "--isr", "radiator", "--set", "nodes.mu=[0.3,3]"
    beamgrid("build", "isronlyll", *wide, "-o", tmp_path / "wide.h5")
    built = json.loads(beamgrid("xsec", tmp_path / "wide.h5", *asked).stdout)
    found = json.loads(beamgrid("xsec", "isronlyll", "--isr", "radiator", *asked).stdout)
    assert found["full"] == pytest.approx(built["full"], rel=1e-7) and found["warnings"] == []


def test_a_range_that_the_user_sets_is_kept(beamgrid):
    asked = "xsec", "isronlyll", "--sigma", 1, "--sqrt-s", 50, "--set", "nodes.mu=[100,200]"
    assert "outside the range" in beamgrid(*asked, status=2).stderr


def test_an_unknown_model(beamgrid):
    assert "radiator" in beamgrid("info", "isronlyll", "--isr", "radiater", status=2).stderr


@pytest.mark.parametrize(
    "job",
    [("info",), ("xsec", "--sigma", 1, "--min-mass", 2), ("validate", "--points", 1)],
    ids=lambda job: job[0],
)
def test_a_result_names_its_grid(beamgrid, changed, job):
    env = os.environ | {"BEAMGRID_PATH": str(changed.parent)}
    result = json.loads(beamgrid(job[0], changed.stem, *job[1:], "--json", env=env).stdout)
    assert (result["grid"], result["version"]) == (changed.stem, VERSION)
    assert "isr.order = 3" in result["card_changes"]
    assert "shadows the shipped grid" in result["warnings"][0]
    pinned = f"{changed.stem}@{result['id']}"
    assert beamgrid("info", pinned, env=env).stderr == ""
    beamgrid("info", pinned, status=2)


@pytest.mark.parametrize(
    ("form", "naming", "code"),
    [
        ("c", "g.h", "g.c"),
        ("madgraph", "eepdf.f", "eepdf.f"),
        ("madgraph-beams", "beams.f", "beams.f"),
        ("pythia", "beams.cmd", "plugin.cpp"),
        ("emela", "data/g/g.info", None),
        ("lhapdf", "g_plus/g_plus.info", None),
        ("circe2", "g.circe", None),
    ],
)
def test_an_export_names_its_grid(beamgrid, changed, tmp_path, form, naming, code):
    name = ("--name", "g") if naming.startswith(("g", "data")) else ()
    beamgrid("export", changed, "--format", form, *name, "--allow-loss", "-o", tmp_path)
    pinned = f"{changed.stem}@{json.loads(beamgrid('info', changed, '--json').stdout)['id']}"
    text = (tmp_path / naming).read_text()
    assert pinned in text and VERSION in text and "isr.order" in text
    assert not code or "Permission is hereby granted" in (tmp_path / code).read_text()


def test_the_list_gives_ids_and_changes(beamgrid, changed, tmp_path):
    shutil.copy(ROOT / "grids/isronlyll.h5", tmp_path)
    listed = beamgrid("list", env=os.environ | {"BEAMGRID_PATH": f"{changed.parent}:{tmp_path}"})
    (line,) = (line for line in listed.stdout.splitlines() if "changed:" in line)
    assert json.loads(beamgrid("info", changed, "--json").stdout)["id"] in line
    assert listed.stderr.count("shadows") == 1 and VERSION in listed.stderr


def test_the_version_is_the_same_everywhere(beamgrid):
    assert beamgrid("--version").stdout == f"beamgrid {VERSION}\n"
    assert f"\nversion: {VERSION}\n" in (ROOT / "CITATION.cff").read_text()
    assert f'version: "{VERSION}"' in (ROOT / "packaging/conda/recipe.yaml").read_text()
