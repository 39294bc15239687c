"""A result says what it leaves out, and each option that a message advises is run."""

import json
import re
import shlex

import pytest

OMEGA = "--sigma", "1/((s-0.78266^2)^2+(0.78266*0.00868)^2)", "--min-mass", 0.7, "--sqrt-s", 0.783
PSI = "--sigma", "389379*12*pi*2.33e-6*294e-6/((s-3.686^2)^2+(3.686*294e-6)^2)", "--min-mass", 3.5


@pytest.fixture(scope="module")
def xsec(beamgrid):
    return lambda *arguments: json.loads(beamgrid("xsec", *arguments, "--json").stdout)


def advised(text):
    """The options after the last "give" of a message."""
    return shlex.split(re.findall(r"[Gg]ive (--.*?)(?:\.$|, or|$)", text.strip())[-1])


def test_a_wider_range_keeps_the_users_alpha(beamgrid, xsec, tmp_path):
    own, wide = tmp_path / "own.h5", tmp_path / "wide.h5"
    alpha = "isronlyll", "--set", "isr.alpha=1/137.036"
    beamgrid("build", *alpha, "-o", own)
    beamgrid("build", *alpha, "--set", "nodes.mu=[0.5,2]", "-o", wide)
    advice = advised(beamgrid("xsec", own, *OMEGA, status=2).stderr)
    assert xsec(own, *OMEGA, *advice)["full"] == pytest.approx(xsec(wide, *OMEGA)["full"], rel=1e-7)


def test_the_spread_of_a_ring_at_another_energy(xsec):
    asked = "bepc2-jpsi-2008", *PSI, "--sqrt-s", 3.686
    kept = xsec(*asked)
    (warning,) = kept["warnings"]
    scaled = xsec(*asked, *advised(warning))
    assert not scaled["warnings"]
    at_home = xsec("bepc2-jpsi-2008", "--sigma", 1, "--min-mass", 2)
    ratio = scaled["spread"]["sqrt_s"] / at_home["spread"]["sqrt_s"]
    assert ratio == pytest.approx((3.686 / at_home["sqrt_s"]) ** 2, rel=1e-3)
    assert scaled["full"] / kept["full"] == pytest.approx(665 / 770, rel=3e-3)


def test_a_born_process_at_ll_names_the_radiator(beamgrid, xsec):
    asked = "fccee-zh-2025", "--process", "zh"
    done = beamgrid("xsec", *asked)
    ll = xsec(*asked)
    assert done.stderr == "" and ll["isr_note"] in done.stdout
    radiator = xsec(*asked, *advised(ll["isr_note"]))
    assert radiator["isr_note"] is None and radiator["mu"] == "shat"
    assert ll["full"] / radiator["full"] == pytest.approx(1 - 0.0043, abs=2e-4)


def test_the_advice_for_another_alpha(xsec):
    asked = "isronlyll", "--process", "hadrons", "--sqrt-s", 91.2, "--min-mass", 60
    (warning,) = xsec(*asked)["warnings"]
    assert not xsec(*asked, *advised(warning))["warnings"]
    assert not xsec(*asked, *warning.split("stay at LL with ")[1].split())["warnings"]


@pytest.mark.slow
def test_the_advice_for_photons(xsec):
    asked = "ilc-250-2017", "--sigma", "1/s", "--min-mass", 70, "--partons", "photon,photon"
    beams = xsec(*asked)
    (warning,) = beams["warnings"]
    with_isr = xsec(*asked, *advised(warning))
    assert with_isr["full"] > beams["full"] and "photons" not in " ".join(with_isr["warnings"])
    at_the_mass = xsec(*asked, *advised(warning), "--mu", "shat")
    assert "too few photons" in " ".join(at_the_mass["warnings"])


@pytest.mark.slow
def test_the_exports_advice_for_photons(beamgrid, xsec, tmp_path):
    """γγ → μ⁺μ⁻ above 20 GeV. With unresolved beam photons it would be 395 pb."""
    photons = "ilc-500-2013", "--partons", "photon,photon"
    warning = beamgrid("export", *photons, "--format", "madgraph-beams", "-o", tmp_path).stderr
    sigma = "389379372*4*pi/137.036^2/s*(log(s/0.10566^2)-1)"
    result = xsec(*photons, "--sigma", sigma, "--min-mass", 20, *advised(warning))
    assert result["full"] == pytest.approx(359, abs=0.5)


def test_variations_that_do_not_apply_are_named(beamgrid, xsec):
    asked = (
        "clic-380-2018",
        "--sigma",
        "1/s",
        "--min-mass",
        20,
        "--partons",
        "photon,photon",
        "--vary",
    )
    result = xsec(*asked)
    assert set(result["variations"]) == {"spread_up", "spread_down"}
    assert {"loss_up", "emission_down", "scale_up", "isr_order"} < set(
        result["variations_left_out"]
    )
    assert (
        "Left out: loss_up, loss_down, emission_up, emission_down"
        in beamgrid("xsec", *asked).stdout
    )


@pytest.mark.slow
def test_a_scale_outside_the_grid_is_still_varied(xsec):
    asked = "muon-10000-2023", "--process", "ttbar"
    result = xsec(*asked, "--vary")
    assert not result["variations_left_out"]
    doubled = xsec(*asked, "--mu", 2e4, "--set", "nodes.mu=[1e4,3e4]")["full"]
    assert result["variations"]["scale_up"]["full"] == pytest.approx(doubled, rel=1e-7)


def test_a_variation_that_fails_does_not_stop_the_others(xsec):
    fixed = "--set", "nodes={preset='paper'}"
    result = xsec("isronlyll", *fixed, "--sigma", 1, "--min-mass", 9e3, "--sqrt-s", 1e4, "--vary")
    assert "can't be computed" in result["variations_left_out"]["scale_up"]
    assert "scale_down" in result["variations"]
    assert any("scale_up" in warning for warning in result["warnings"])


def test_masses_above_sqrt_s_and_too_many_values(beamgrid):
    done = beamgrid("spectrum", "fccee-z-2025", "--nodes", "-", input="88000\n91000\n94000\n")
    assert "Are they in GeV?" in done.stderr
    asked = "--scan", "88:94:10000", "--bins", "80:95:1000000"
    assert "the limit is 1e+08" in beamgrid("spectrum", "fccee-z-2025", *asked, status=2).stderr
