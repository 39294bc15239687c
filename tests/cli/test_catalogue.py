"""The shipped designs, against their machine files, their simulations and the manual's table."""

import json
import re

import pytest
import tomllib

from grids import ROOT, SHIPPED

DESIGNS = sorted(path.stem for path in (ROOT / "grids/machines").glob("*.toml"))
UNSIMULATED = ["superkekb-4s-2010", "bepc2-jpsi-2008", "fccee-higgs-2026"]
PAGE = (ROOT / "docs/guides/colliders.md").read_text()
# The manual says why each of these misses its published figure.
OTHER_LUMINOSITY = {"fccee-top-2025", "c3-550-2024"}


def test_the_catalogue_is_whole_and_small():
    assert len(DESIGNS) == 23 and {*DESIGNS, *UNSIMULATED} <= set(SHIPPED)
    assert sum(path.stat().st_size for path in (ROOT / "grids").rglob("*.*")) <= 15e6


@pytest.mark.parametrize("name", DESIGNS)
def test_a_design_is_its_simulation_and_its_row_in_the_manual(beamgrid, name):
    info = json.loads(beamgrid("info", name, "--json").stdout)
    card = tomllib.loads((ROOT / f"grids/{name}.toml").read_text())
    machine = tomllib.loads((ROOT / f"grids/machines/{name}.toml").read_text())
    assert (info["name"], info["note"], card["isr"]) == (name, machine["note"], machine["isr"])
    assert machine["citations"][0] in info["citations"] and "alpha = 0.00729735" in info["isr"]
    linear = not name.startswith(("fccee", "cepc", "muon"))
    assert (22 in info["partons"]["plus"]) == linear and info["sqrt_s_spread"] > 0

    # These were counted on the events, and owe nothing to the fit or to the grid.
    simulated = card["provenance"]["result"]
    loss = sum(info["mean_loss"].values()) / 2
    assert info["top_1_percent"] == pytest.approx(simulated["top_1_percent"], abs=0.004)
    assert loss == pytest.approx(simulated["mean_loss"], rel=0.01)

    row = re.search(rf"^\| `{name}` \|(.*)\|$", PAGE, re.M)[1]
    cells = [float(cell.strip(" *")) if cell.strip() else None for cell in row.split("|")]
    sqrt_s, spread, shown_loss, top, published_top, luminosity, published = cells
    ours = [info["sqrt_s"], 1e3 * info["sqrt_s_spread"], 100 * loss, 100 * info["top_1_percent"]]
    assert [sqrt_s, spread, shown_loss, top] == pytest.approx(ours, rel=0.006)
    assert luminosity == pytest.approx(simulated["luminosity"] / 1e34, rel=0.006)
    if published:
        assert (abs(luminosity / published - 1) > 0.15) == (name in OTHER_LUMINOSITY)
    if published_top:
        assert abs(top - published_top) <= 4


@pytest.mark.parametrize("name", UNSIMULATED)
def test_a_design_without_beamstrahlung_is_its_row_in_the_manual(beamgrid, name):
    info = json.loads(beamgrid("info", name, "--json").stdout)
    row = re.search(rf"^\| `{name}` \|(.*)\|$", PAGE, re.M)[1]
    ours = [info["sqrt_s"], 1e3 * info["sqrt_s_spread"], 1e3 * info["crossing_angle"]]
    assert [float(cell) for cell in row.split("|")[:3]] == pytest.approx(ours, rel=0.002)


@pytest.mark.parametrize(
    "name", [n for n in SHIPPED if n not in DESIGNS + UNSIMULATED and "isronly" not in n]
)
def test_an_old_grid_points_to_a_design(beamgrid, name):
    note = json.loads(beamgrid("info", name, "--json").stdout)["note"]
    assert re.search(r"today's design.* use (\S+)\.$", note)[1] in DESIGNS
