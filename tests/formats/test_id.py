"""A grid's id: what it depends on, and NAME@ID."""

import shutil
import subprocess

import h5py
import pytest
from evaluate_with_h5py import checksum, grid_id

from grids import ROOT

FROZEN = ROOT / "tests" / "frozen"
POINT = "--x", 0.9, "--mu", 200


@pytest.fixture
def id_of(beamgrid):
    """The id as the refusal of a wrong one states it."""

    def read(path):
        message = beamgrid("eval", f"{path}@wrong", *POINT, status=2).stderr
        return message.split("has the id ")[1][:16]

    return read


@pytest.mark.parametrize("path", sorted(FROZEN.glob("v*/*.h5")), ids=lambda path: path.stem)
def test_the_specification_gives_the_id_of_every_version(id_of, path):
    with h5py.File(path) as file:
        assert id_of(path) == grid_id(file)


def test_the_id_stays_through_repacking_and_a_new_description(id_of, tmp_path):
    original = FROZEN / "v1/grid.h5"
    subprocess.run(["h5repack", "-f", "GZIP=5", original, tmp_path / "g.h5"], check=True)
    assert id_of(tmp_path / "g.h5") == id_of(original)
    with h5py.File(tmp_path / "g.h5", "r+") as file:
        file.attrs["name"] = "another"
        file.attrs["checksum"] = checksum(file)
    assert id_of(tmp_path / "g.h5") == id_of(original)


@pytest.mark.parametrize(
    "grid, item",
    [
        ("v1/grid", "components/weight"),
        ("v1/grid", "sets/0/coefficients"),
        ("v1/grid", "sets/0/kappa_bar"),
        ("v1/spread", "energy"),
        ("v2/polarised", "polarisation"),
        ("v2/polarised", "spread_sigma"),
        ("v3/crossing", "crossing_angle"),
    ],
)
def test_the_id_changes_with_any_value(id_of, tmp_path, grid, item):
    path = shutil.copy(FROZEN / f"{grid}.h5", tmp_path / "g.h5")
    before = id_of(path)
    with h5py.File(path, "r+") as file:
        if item in file.attrs:
            file.attrs[item] = file.attrs[item] * (1 - 1e-15)
        else:
            file[item][...] = file[item][()] * (1 - 1e-15)
        file.attrs["checksum"] = checksum(file)
    assert id_of(path) != before


def test_a_pinned_name_opens_only_its_own_grid(beamgrid, id_of, tmp_path, monkeypatch):
    name = "fccee-zh-2025"
    own = id_of(name)
    plain = beamgrid("eval", name, *POINT).stdout
    for pin in (own, own[:4], own.upper()):
        assert beamgrid("eval", f"{name}@{pin}", *POINT).stdout == plain
    for pin in ("", own + "0"):
        assert own in beamgrid("eval", f"{name}@{pin}", *POINT, status=2).stderr

    shutil.copy(FROZEN / "v1/grid.h5", tmp_path / f"{name}.h5")
    monkeypatch.setenv("BEAMGRID_PATH", str(tmp_path))
    for command in (["info"], ["validate"], ["build", "-o", tmp_path / "out.h5"]):
        message = beamgrid(*command, f"{name}@{own}", status=2).stderr
        assert id_of(FROZEN / "v1/grid.h5") in message and str(tmp_path) in message


def test_an_at_sign_may_be_part_of_a_path(beamgrid, id_of, tmp_path):
    (tmp_path / "me@lab").mkdir()
    path = shutil.copy(FROZEN / "v1/grid.h5", tmp_path / "me@lab" / "run@1")
    beamgrid("eval", path, *POINT)
    beamgrid("eval", f"{path}@{id_of(path)}", *POINT)
