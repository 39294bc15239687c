"""With the radiator, `sample` and `lhe` take each collision's mass as the scale."""

import json

import numpy as np
import pytest
from les_houches import events_text, sampled, weights_of

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def radiator(beamgrid, tmp_path_factory):
    path = tmp_path_factory.mktemp("radiator") / "radiator.h5"
    beamgrid(
        "build",
        "isronlyll",
        "--set",
        "beams.energy=120",
        "--set",
        "isr={model='radiator'}",
        "--tolerance",
        1e-6,
        "-o",
        path,
    )
    return path


def test_sampled_masses_follow_xsec(beamgrid, radiator):
    def share_below(mass, mu="shat"):
        asked = "xsec", radiator, "--sigma", 1, "--json", "--mu", mu
        above = [json.loads(beamgrid(*asked, "--min-mass", m).stdout)["full"] for m in (2, mass)]
        return 1 - above[1] / above[0]

    x = sampled(beamgrid, radiator, 100_000, "x_plus", "x_minus")
    masses = 240 * np.sqrt(x.prod(axis=0))
    masses = masses[masses > 2]
    for mass in (60, 200, 239.9):
        exact = share_below(mass)
        error = np.sqrt(exact * (1 - exact) / masses.size)
        assert abs(np.mean(masses < mass) - exact) < 3 * error, mass
        if mass == 60:
            assert abs(share_below(mass, 240) - exact) > 3 * error


def test_lhe_ignores_scalup_and_varies_the_pairs(beamgrid, radiator):
    def run(grid, text, *options):
        return beamgrid("lhe", grid, "-", "-o", "-", *options, input=text).stdout

    text = events_text(np.array([0.3]), np.array([0.3]))
    at_mass = text.replace("2.40000000e+02", "7.2e+01")
    varied = weights_of(run(radiator, text, "--vary"))
    assert "isr_pairs" in varied and not {"scale_up", "scale_down"} & set(varied)

    there = weights_of(run("fcce240ll", at_mass, "--reweight", radiator))["radiator"]
    back = weights_of(run(radiator, at_mass, "--reweight", "fcce240ll"))["fcce240ll"]
    assert there * back == pytest.approx(1, rel=1e-8)
    assert varied["isr_pairs"] == weights_of(run(radiator, at_mass, "--vary"))["isr_pairs"] != 1
