"""What a result leaves out is said where it matters, and only there."""

import json

import pytest


def warnings_of(beamgrid, line):
    return " ".join(json.loads(beamgrid("xsec", *line.split(), "--json").stdout)["warnings"])


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("ilc-250-2017 --sigma 1 --partons photon,photon --min-mass 10", "isr.model=dglap"),
        ("muon-10000-2023 --process ttbar", "leptons from pairs"),
        ("muon-10000-2023 --process ttbar", "the W and the Z"),
        ("isronlyll --process hadrons --sqrt-s 3.65 --min-mass 2", "five massless quarks"),
        ("fcce240nll --process zh", "Born cross section"),
        ("isronlyll --sigma 1 --sqrt-s 91,2", "two energies"),
    ],
)
def test_a_result_outside_the_model_draws_a_warning(beamgrid, line, words):
    assert words in warnings_of(beamgrid, line)


@pytest.mark.parametrize(
    "line",
    [
        "fccee-zh-2025 --process zh",
        "fccee-z-2025 --process hadrons",
        "fccee-top-2025 --process ttbar",
        "clic-3000-2010 --process mumu --min-mass 2500",
    ],
)
def test_a_result_inside_it_draws_none(beamgrid, line):
    assert warnings_of(beamgrid, line) == ""


def test_the_estimate_of_pairs_is_near_the_evolution(beamgrid, tmp_path):
    name, grid = "muon-10000-2023", tmp_path / "g.h5"
    beamgrid("build", name, "--set", "isr.model=dglap", "--set", "isr.order=ll", "-o", grid)
    closed, evolved = (beamgrid("xsec", g, "--process", "ttbar", "--json") for g in (name, grid))
    stated = float(closed.stderr.split("about ")[1].split("%")[0]) / 100
    found = json.loads(evolved.stdout)["full"] / json.loads(closed.stdout)["full"] - 1
    assert stated == pytest.approx(found, rel=0.25)
    heading = beamgrid("xsec", grid, "--process", "ttbar").stdout
    assert "ISR: dglap: order ll" in heading and "isr.model = dglap" in heading


def test_weights_that_miss_one_draw_a_warning(beamgrid, tmp_path):
    beamgrid("build", "fcce240ll", "--set", "component.0.weight=0.886", "-o", tmp_path / "g.h5")
    assert "weights sum to 1.01" in warnings_of(beamgrid, f"{tmp_path}/g.h5 --process zh")


def test_collisions_without_a_loss_count_at_the_cut(beamgrid):
    done = beamgrid("xsec", "fcce240ll", "--sigma", 1, "--min-mass", 240, "--json")
    assert json.loads(done.stdout)["beamstrahlung_only"] == pytest.approx(0.8698)


def test_a_scale_outside_the_grid_names_the_setting_that_gives_the_result(beamgrid, tmp_path):
    omega = "389379*12*pi*6.4e-07*0.00868/((s-0.78266^2)^2+(0.78266*0.00868)^2)"
    options = "--sigma", omega, "--sqrt-s", 0.783, "--min-mass", 0.6, "--json"
    setting = beamgrid("xsec", "isronlyll", *options, status=2).stderr.split("'")[1]
    grid = tmp_path / "g.h5"
    beamgrid("build", "isronlyll", "--set", setting, "--set", "isr.alpha=1/137.036", "-o", grid)
    full = json.loads(beamgrid("xsec", grid, *options).stdout)["full"]
    # The radiator of Kuraev and Fadin at second order, integrated with SciPy.
    assert full == pytest.approx(1391.14, rel=2e-4)
