"""`info`, `list`, and how grids are found."""

import json
import os
import shutil
import subprocess

import pytest

from grids import ROOT, SHIPPED


def test_info_gives_the_papers_integrals(beamgrid):
    info = json.loads(beamgrid("info", "fcce240ll", "--json").stdout)
    weights = [component["weight"] for component in info["components"]]
    # The paper prints four digits of each parameter. The last weight has two of its integrals.
    integrals = [*weights[:3], weights[3] ** 0.5]
    assert integrals == pytest.approx([0.8698, 0.06234, 0.06230, 0.07307], rel=6e-4)
    assert info["energy"] == {"plus": 120, "minus": 120}
    assert info["partons"] == {"plus": [-11], "minus": [11]}


@pytest.mark.parametrize("name", ["ilc250ll", "ilc500ll", "clic3000ll"])
def test_soft_fits_say_so(beamgrid, name):
    assert "far less beamstrahlung" in beamgrid("info", name).stdout


def test_the_search_path_comes_before_the_installed_grids(beamgrid, tmp_path):
    shutil.copy(ROOT / "grids/isronlyll.h5", tmp_path / "fcce240ll.h5")
    (tmp_path / "broken.h5").write_text("no grid")
    env = {**os.environ, "BEAMGRID_PATH": f"/absent::{tmp_path}"}
    assert (
        json.loads(beamgrid("info", "fcce240ll", "--json", env=env).stdout)["name"] == "isronlyll"
    )
    lines = beamgrid("list", env=env).stdout.splitlines()
    assert [line.split()[0] for line in lines] == sorted(["broken", *SHIPPED])
    assert "unreadable" in lines[0]


def test_an_unknown_name_gets_the_nearest_and_the_folders(beamgrid):
    message = beamgrid("info", "fccee240ll", status=2).stderr
    assert 'Did you mean "fcce240ll"' in message and "share/beamgrid/grids" in message
    assert "Did you mean 'validate'" in beamgrid("valdate", status=2).stderr


def test_what_is_no_grid_is_refused(beamgrid, tmp_path):
    (tmp_path / "empty").touch()
    os.mkfifo(tmp_path / "pipe")
    for path, cause in [
        (ROOT / "grids/ilc250ll.toml", "not an HDF5 file"),
        (tmp_path / "empty", "the file is empty"),
        (tmp_path / "pipe", "not a regular file"),
        (tmp_path, "not a regular file"),
        (tmp_path / "absent.h5", "No such file"),
    ]:
        message = beamgrid("info", path, status=2, timeout=60).stderr
        assert cause in message and str(path) in message


def test_a_moved_installation_finds_its_grids_through_a_link(installed, tmp_path):
    (tmp_path / "beamgrid").symlink_to(installed / "bin/beamgrid")
    env = {**os.environ, "PATH": str(tmp_path)}
    output = subprocess.check_output(["beamgrid", "info", "cepc240ll", "--json"], env=env, cwd="/")
    assert json.loads(output)["file"].startswith(str(installed))
