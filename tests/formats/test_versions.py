"""Each version of the format: its frozen grids, and what the first release makes of them."""

import json
import shutil
import subprocess

import h5py
import pytest
from evaluate_with_h5py import checksum, evaluate

from grids import ROOT, rows_of

FROZEN = ROOT / "tests" / "frozen"
FIRST_RELEASE = "81b83a7328197825ace3a85feeeaa1afa374ba78"
VERSIONS = {"v1": [1, 0], "v1.1": [1, 1], "v2": [2, 0], "v3": [3, 0], "v4": [4, 0]}
GRIDS = sorted(FROZEN.glob("v*/*.h5"))
# A grid, its values, and the options of eval that give them.
VALUES = [
    ("v1/grid", "values", []),
    *((f"v1/{name}", f"{name}-values", []) for name in ("fixed", "nll", "spline", "spread")),
    ("v1.1/folded", "folded-values", []),
    ("v1.1/helicity", "helicity-values", []),
    ("v1.1/helicity", "helicity-differences", ["--helicity"]),
    ("v2/polarised", "polarised-values", []),
    ("v2/no-isr", "no-isr-values", []),
    ("v3/crossing", "crossing-values", []),
    ("v3/resolved", "resolved-values", []),
    ("v4/states", "states-values", []),
]


def slow_for_states(*values):
    """To rebuild that grid, the whole electroweak evolution is solved."""
    return pytest.param(*values, marks=[pytest.mark.slow] if "v4/" in str(values[0]) else [])


def name_of(path):
    return f"{path.parent.name}/{path.stem}"


@pytest.mark.parametrize(
    "grid, values, options",
    [slow_for_states(*row) for row in VALUES],
    ids=[row[1] for row in VALUES],
)
@pytest.mark.parametrize("rebuilt", [False, True])
def test_frozen_grids_and_cards_keep_their_values(
    beamgrid, tmp_path, grid, values, options, rebuilt
):
    path = FROZEN / f"{grid}.h5"
    expected = rows_of((path.parent / f"{values}.csv").read_text())
    tolerance = 1e-12
    if rebuilt:
        # Two builds may each use the card's tolerance.
        with h5py.File(path) as file:
            tolerance = max(tolerance, 2 * file.attrs["tolerance"])
        beamgrid("build", path.with_suffix(".toml"), "-o", path := tmp_path / "again.h5")
    points = {row["point"]: f"{row['x']},{row['omx']},{row['mu2']}\n" for row in expected}
    text = "x,omx,mu2\n" + "".join(points.values())
    found = rows_of(beamgrid("eval", path, "--points", "-", *options, input=text).stdout)
    assert len(found) == len(expected)
    for new, old in zip(found, expected, strict=True):
        for key in ("component", "beam", "parton"):
            assert new[key] == old[key]
        for key in ("phi_bar", "kappa_bar", "phi"):
            assert float(new[key]) == pytest.approx(float(old[key]), rel=tolerance, abs=0)


@pytest.mark.parametrize("path", [slow_for_states(path) for path in GRIDS], ids=name_of)
def test_a_card_is_written_in_the_oldest_version_that_holds_it(beamgrid, tmp_path, path):
    beamgrid("build", path, "-o", tmp_path / "g.h5")
    with h5py.File(path) as old, h5py.File(tmp_path / "g.h5") as new:
        assert list(new.attrs["format_version"]) == VERSIONS[path.parent.name]
        assert list(new.attrs) == list(old.attrs) and {*new} == {*old, "isr_parameters"}
        for key in set(old.attrs) - {"checksum", "extras_checksum", "accuracy", "builder", "isr"}:
            assert new.attrs[key].tolist() == old.attrs[key].tolist(), key
        assert checksum(new) == new.attrs["checksum"]
        assert checksum(new, extras=True) == new.attrs.get("extras_checksum", 0)


def test_keys_that_change_nothing_keep_version_1_0(beamgrid, tmp_path):
    card = (
        'name = "a"\nisr.helicity = false\n'
        "beams = { polarisation.minus = 0, spread_correlation = 0, fold_spread = true }"
    )
    beamgrid("build", "-", "-o", tmp_path / "g.h5", input=card)
    assert "format 1.0" in beamgrid("info", tmp_path / "g.h5").stdout


def test_the_specification_gives_the_helicity_densities():
    rows = rows_of((FROZEN / "v1.1/helicity-differences.csv").read_text())
    with h5py.File(FROZEN / "v1.1/helicity.h5") as file:
        for row in rows:
            where = int(row["component"]), int(row["beam"] + "1"), int(row["parton"])
            point = (float(row[key]) for key in ("x", "omx", "mu2"))
            expected = float(row["phi_bar"]), float(row["kappa_bar"])
            assert evaluate(file, *where, *point, "helicity") == pytest.approx(expected, rel=1e-11)


def test_a_frozen_grid_without_tables_keeps_its_spread(beamgrid):
    # With <g> = 1 for each beam's factor, <s^2> is s^2 <g^2>^2.
    sigma = ["--sigma", "1e8 * ((s / 125^2)^2 - 1) + 1", "--json"]
    report = json.loads(beamgrid("xsec", FROZEN / "v2/no-tables.h5", *sigma).stdout)
    assert report["full"] == pytest.approx(1 + 1e8 * 2 * 3e-5**2, rel=1e-5)


def swap_tables(file):
    file["helicity/table"][...] = file["densities/table"][()]


def drop_plain_w(file):
    rows = file["densities/beam_and_parton"]
    rows[rows[()].tolist().index([-1, -24]), 1] = -37


EDITS = [
    ("v1.1/folded", lambda f: f.attrs.modify("nominal_energy", [100.0, 149.0]), "checksum"),
    ("v1.1/folded", lambda f: f.attrs.pop("nominal_energy"), "checksum"),
    ("v1.1/folded", lambda f: f.attrs.pop("extras_checksum"), "extras_checksum is missing"),
    ("v1.1/helicity", swap_tables, "checksum"),
    ("v1.1/helicity", lambda f: f.pop("helicity/isr"), "helicity/isr is missing"),
    ("v2/polarised", lambda f: f.attrs.modify("polarisation", [-0.8, 0.3]), "checksum"),
    ("v2/polarised", lambda f: f.attrs.modify("polarisation", [2.0, 0.3]), "from -1 to 1"),
    ("v2/polarised", lambda f: f.attrs.modify("spread_correlation", 0.75), "checksum"),
    ("v2/polarised", lambda f: f.attrs.modify("format_version", [1, 0]), "checksum"),
    ("v2/no-tables", lambda f: f.attrs.modify("range", [1e-6, 1.0, 1e9]), "checksum"),
    ("v2/no-tables", lambda f: f.attrs.modify("range", [1e-6, 1.0, 0.5]), "range must"),
    ("v3/crossing", lambda f: f.attrs.modify("crossing_angle", 0.08), "checksum"),
    ("v3/resolved", lambda f: f.pop("densities/photon_kept"), "photon_kept is missing"),
    ("v4/states", lambda f: f.attrs.modify("format_version", [3, 0]), "checksum"),
    ("v4/states", drop_plain_w, "a row for its plain code"),
    ("v1/spread", lambda f: f.attrs.modify("format_version", [2, 0]), "version 2.0, but lacks"),
]


@pytest.mark.parametrize("grid, edit, cause", EDITS)
def test_an_edit_of_a_newer_item_is_refused(beamgrid, tmp_path, grid, edit, cause):
    path = shutil.copy(FROZEN / f"{grid}.h5", tmp_path / "g.h5")
    with h5py.File(path, "r+") as file:
        edit(file)
    assert cause in beamgrid("info", path, status=2).stderr


@pytest.mark.slow
def test_the_first_release_reads_version_1_rightly_and_refuses_later_ones(tmp_path):
    archive = subprocess.run(
        ["git", "-C", ROOT, "archive", FIRST_RELEASE, "libgrid"], capture_output=True
    )
    if archive.returncode != 0:
        pytest.skip("the first release is not in this checkout's history")
    subprocess.run(["tar", "-x", "-C", tmp_path], input=archive.stdout, check=True)
    shutil.copy(ROOT / "tests/formats/first_release.c", tmp_path)
    (tmp_path / "CMakeLists.txt").write_text(
        "cmake_minimum_required(VERSION 3.20)\nproject(first C CXX)\nadd_subdirectory(libgrid)\n"
        "add_executable(first first_release.c)\ntarget_link_libraries(first beamgrid::grid)\n"
    )
    build = tmp_path / "build"
    subprocess.run(["cmake", "-S", tmp_path, "-B", build], check=True)
    subprocess.run(["cmake", "--build", build, "--target", "first", "-j", "2"], check=True)

    for path in GRIDS:
        result = subprocess.run([build / "first", path], capture_output=True, text=True)
        if (major := VERSIONS[path.parent.name][0]) > 1:
            assert result.returncode == 2 and f"format version {major}.0" in result.stderr, path
            continue
        assert result.returncode == 0, result.stderr
        with h5py.File(path) as file:
            value = evaluate(file, 0, -1, file.attrs["lepton"], 0.95, 0.05, 57600)
            expected = file.attrs["energy"][1], *value
        assert [*map(float, result.stdout.split())] == pytest.approx(expected, rel=1e-11), path


def test_a_grid_states_its_isr_as_data_under_a_checksum(beamgrid, tmp_path):
    grid = tmp_path / "g.h5"
    beamgrid("build", "isronlyll", "--set", "isr.scheme=eta", "--tolerance", 1e-3, "-o", grid)
    with h5py.File(grid, "r+") as file:
        stated = file["isr_parameters"].attrs
        assert [stated[key] for key in ("model", "scheme", "order")] == [b"ll", b"eta", b"2"]
        assert (stated["alpha"], stated["mass"]) == (0.007562397, 0.511e-3)
        stated["alpha"] = 0.0073
    assert "checksum" in beamgrid("info", grid, status=2).stderr
