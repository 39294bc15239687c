"""A card's scales, `xsec --vary`, `spectrum`, and the weights that `lhe` adds."""

import csv
import json
import re
import xml.etree.ElementTree as ET

import numpy as np
import pytest
from les_houches import events_text, weights_of
from scipy.special import beta

CARD = """
name = "powers"
beams = { energy = 100, spread = 0.01 }
isr.model = "none"
[[component]]
weight = 0.3
plus = "delta"
minus = "delta"
[[component]]
weight = 0.01
plus = { kappa = -0.5, f = "y^3" }
minus = "delta"
[[component]]
weight = 0.2
plus = { particle = "photon", kappa = 1, f = "y" }
minus = { kappa = -0.5, f = "y^3" }
"""


@pytest.fixture(scope="module")
def xsec(beamgrid):
    return lambda *arguments: json.loads(beamgrid("xsec", *arguments, "--json").stdout)


@pytest.mark.parametrize(("loss", "emission"), [(0.5, 1), (1, 3), (2.5, 0.4)])
def test_the_scales_against_moments(beamgrid, xsec, tmp_path, loss, emission):
    scales = f"loss_scale={loss}", f"emission_scale={emission}", "spread_scale=2"
    grid = tmp_path / "g.h5"
    beamgrid("build", "-", *(f"--set=beams.{scale}" for scale in scales), "-o", grid, input=CARD)
    beamgrid("validate", grid, "--points", 20)
    norm = beta(4, 0.5)
    weights = np.array([0.3, 0.01 * norm * emission])
    weights *= (0.3 + 0.01 * norm) / weights.sum()
    moment, spread = beta(4 + 2 * loss, 0.5) / norm, (1 + 0.02**2) ** 2
    sigma = "--sigma", "(s/200^2)^2"
    assert xsec(grid, *sigma)["full"] == pytest.approx(weights @ [1, moment] * spread, rel=1e-7)
    photons = xsec(grid, *sigma, "--partons", "photon,lepton")["full"]
    assert photons == pytest.approx(0.2 * beta(4, 2) * norm * moment * spread, rel=1e-7)


def test_vary_gives_each_source_and_no_total(beamgrid, xsec, tmp_path):
    asked = "ilc-250-2017", "--process", "zh"
    shifts = xsec(*asked, "--vary", "--size", "loss=20%")["variations"]
    assert {name.split("_")[0] for name in shifts} == {"scale", "isr", "spread", "loss", "emission"}
    beamgrid("build", asked[0], "--set", "beams.loss_scale=0.8", "-o", tmp_path / "g.h5")
    assert shifts["loss_down"]["full"] == xsec(tmp_path / "g.h5", *asked[1:])["full"]
    assert shifts["scale_up"]["full"] == xsec(*asked, "--mu", 2 * xsec(*asked)["sqrt_s"])["full"]
    asked = "isronlyll", "--process", "mumu", "--sqrt-s", 91.2
    own = xsec(*asked, "--spread", "100MeV", "--vary")["variations"]["spread_up"]["full"]
    assert own == pytest.approx(xsec(*asked, "--spread", "105MeV")["full"], rel=1e-10)
    assert "not uncertainties" in beamgrid("xsec", *asked, "--vary").stdout
    assert "loss" in beamgrid("xsec", *asked, "--vary", "--size", "los=1", status=2).stderr
    assert "one number" in beamgrid("xsec", *asked, "--vary", "--size=loss=.1,.2", status=2).stderr


@pytest.mark.parametrize(
    ("name", "partons"),
    [
        ("ilc-500-2013", "lepton,lepton"),
        ("ilc250nll", "photon,lepton"),
        ("muon-3000-2023", "lepton,lepton"),
    ],
)
def test_a_scan_agrees_with_each_energy_alone(xsec, name, partons):
    asked = name, "--sigma", "1/((sqrt(s)-300)^2+1)", "--min-mass", 50, "--partons", partons
    for result in xsec(*asked, "--scan", "60:600:82")["scan"][::9]:
        assert result["full"] == pytest.approx(
            xsec(*asked, "--sqrt-s", result["sqrt_s"])["full"], rel=3e-8
        )


@pytest.mark.parametrize(
    "text",
    [
        "150\n200\n250\n260\n",
        "150 200 250 260\n",
        "n,mass [TeV]\n1,.15\n2,.2\n3,.25\n4,.26\n",
        "My scan\nmass [TeV],\n0.15,\n0.2,\n0.25,\n0.26\n",
    ],
)
def test_spectrum_prints_weights_and_bins(beamgrid, xsec, text):
    def column(name, *options):
        rows = csv.DictReader(
            beamgrid("spectrum", "ilc-250-2017", *options, input=text).stdout.split()
        )
        return np.array([float(row[name]) for row in rows])

    weights = column("weight", "--nodes", "-")
    exact = xsec("ilc-250-2017", "--sigma", "s", "--min-mass", 150)["full"]
    assert weights @ np.square([150, 200, 250, 260]) == pytest.approx(exact, rel=1e-7)
    assert 2 * column("density", "--bins", "150:260:55").sum() == pytest.approx(
        weights.sum(), rel=1e-9
    )


@pytest.mark.parametrize("head", ["Ebeam", "# s", "mass\nn/a", "about 150"])
def test_nodes_in_doubt_are_refused(beamgrid, head):
    done = beamgrid("spectrum", "fcce240ll", "--nodes", "-", input=f"{head}\n200\n250\n", status=2)
    assert "mass [GeV]" in done.stderr


def sample_events(beamgrid, grid, count):
    energy = json.loads(beamgrid("info", grid, "--json").stdout)["energy"]
    rows = list(csv.DictReader(beamgrid("sample", grid, "-n", count).stdout.split()))
    x = np.array([[float(row[f"x_{beam}"]) for row in rows] for beam in ("plus", "minus")])
    mass = 2 * np.sqrt(x.prod(axis=0) * energy["plus"] * energy["minus"])
    kept = mass > 100
    return events_text(*x[:, kept], energy=(energy["plus"], energy["minus"]), pdfrwt=True), mass[
        kept
    ]


@pytest.mark.parametrize("folded", [False, True])
@pytest.mark.slow
def test_reweighted_events_agree_with_xsec(beamgrid, xsec, tmp_path, folded):
    grid, other = tmp_path / "own.h5", tmp_path / "other.h5"
    change = ["--fold-spread"] if folded else ["--set", "beams.spread=0"]
    beamgrid("build", "ilc-250-2017", *change, "-o", grid)
    beamgrid("build", "ilc250-circe", "--set", f"beams.spread={0.0014 * folded}", "-o", other)
    text, mass = sample_events(beamgrid, grid, 60_000)
    done = beamgrid("lhe", grid, "-", "-o", "-", "--vary", "--reweight", other, input=text)
    assert "warning" not in done.stderr and "effective events" in done.stderr
    weights = weights_of(done.stdout)
    assert len(weights) == (11 if folded else 9)
    for cut in (100, 245, 249.9):
        asked = "--sigma", 1, "--min-mass", cut
        exact = xsec(grid, *asked, "--vary")
        exact["variations"]["other"] = xsec(other, *asked)
        for name, own in weights.items():
            ratios = own[mass > cut]
            error = ratios.std() / np.sqrt(ratios.size)
            assert (
                abs(ratios.mean() - exact["variations"][name]["full"] / exact["full"]) < 3 * error
            ), (name, cut)


def test_it_warns_where_the_sample_does_not_cover(beamgrid, tmp_path):
    narrow, wide = tmp_path / "narrow.h5", tmp_path / "wide.h5"
    for path, spread in ((narrow, 0.0005), (wide, 0.003)):
        beamgrid(
            "build", "fcce240ll", "--set", f"beams.spread={spread}", "--fold-spread", "-o", path
        )
    text = sample_events(beamgrid, narrow, 100)[0]
    assert (
        "does not cover"
        in beamgrid("lhe", narrow, "-", "-o", "-", "--reweight", wide, input=text).stderr
    )
    assert (
        "--any-energy"
        in beamgrid(
            "lhe", narrow, "-", "-o", "-", "--reweight", "ilc500ll", input=text, status=2
        ).stderr
    )


@pytest.mark.parametrize(
    "without",
    ["", "<rwgt>.*?</rwgt>|<initrwgt>.*?</initrwgt>", "<rwgt>.*?</rwgt>|<header>.*?</header>"],
)
def test_the_weights_stand_beside_the_files_own(beamgrid, without):
    text = re.sub(without, "", events_text(np.array([0.9]), np.array([0.8])), flags=re.S)
    twice = ["--reweight", "cepc240ll"] * 2
    tree = ET.fromstring(beamgrid("lhe", "fcce240ll", "-", "-o", "-", *twice, input=text).stdout)
    ids = ["1"] * (not without) + ["beamgrid_cepc240ll", "beamgrid_cepc240ll_2"]
    assert [weight.get("id") for weight in tree.findall("header/initrwgt//weight")] == ids
    assert [weight.get("id") for weight in tree.findall("event/rwgt/wgt")] == ids
