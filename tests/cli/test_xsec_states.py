"""Cross sections and spectra of the Standard Model's states."""

import json

import pytest
from test_advice import advised

pytestmark = pytest.mark.slow
CUT = "--min-mass", 1000, "--mu", 260


@pytest.fixture(scope="module")
def grid(beamgrid, tmp_path_factory):
    path = tmp_path_factory.mktemp("states") / "sm.h5"
    keys = "nodes.mu=[200,300]", "nodes.x_min=0.05", "beams.polarisation.minus=-0.6"
    beamgrid("build", "muon-3000-2023", "--isr", "sm", *(f"--set={k}" for k in keys), "-o", path)
    return path


@pytest.fixture(scope="module")
def xsec(beamgrid, grid):
    return lambda *options: json.loads(beamgrid("xsec", grid, *options, "--json").stdout)


def test_a_plain_code_is_the_sum_of_its_states(beamgrid, grid, xsec):
    def full(*pairs):
        return xsec("--sigma", 1, *CUT, *(f"--partons={pair}" for pair in pairs))["full"]

    pairs = [f"w+:{helicity},w-" for helicity in (-1, 0, 1)]
    assert sum(map(full, pairs)) == pytest.approx(full("w+,w-"), rel=1e-5)
    assert full(*pairs) == pytest.approx(sum(map(full, pairs)), rel=1e-7)
    options = "--bins", "1000:3100:1", "--mu", 260, *(f"--partons={pair}" for pair in pairs)
    row = beamgrid("spectrum", grid, *options).stdout.split()[1].split(",")
    assert float(row[3]) == pytest.approx(full(*pairs), rel=1e-7)
    twice = "--partons=w+,w-", "--partons=w+:0,w-"
    assert "twice" in beamgrid("xsec", grid, "--sigma", 1, *CUT, *twice, status=2).stderr


def test_a_cross_section_by_helicity_takes_the_states(xsec):
    by_helicity = xsec("--sigma-lr", 1, "--sigma-rl", 0, *CUT)
    assert by_helicity["born"] == pytest.approx(0.8 * 0.5)
    state = xsec("--sigma", 1, "--partons", "mu+:+1,mu-:-1", *CUT)
    assert by_helicity["full"] == pytest.approx(state["full"], rel=1e-9)


def test_the_limits_of_the_densities_are_named(xsec):
    def warnings(*options):
        return " ".join(xsec("--sigma", 1, "--min-mass", 1000, *options)["warnings"])

    assert warnings("--partons=w+:0,w-:0", "--mu", 260) == ""
    assert "W's mass" in warnings("--partons=w+:0,w-:0", "--mu", 210)
    assert "interfere" in warnings("--partons=z,lepton", "--mu", 260)
    assert warnings("--partons=z,lepton", "--partons=2223,lepton", "--mu", 260) == ""


def test_another_polarisation_names_the_remedy(beamgrid, grid, xsec):
    asked = "--sigma", 1, "--partons", "w+,w-", *CUT
    refused = beamgrid("xsec", grid, *asked, "--pol-minus", 0.6, status=2).stderr
    small = "--set", "nodes.mu=[200,300]"
    # Only a left-handed muon radiates a W, and its share falls from 0.8 to 0.2.
    right = xsec(*asked, "--pol-minus", 0.6, *advised(refused), *small)
    assert right["full"] / xsec(*asked)["full"] == pytest.approx(0.25, abs=0.05)
