"""beamgrid plot."""

import re
import shutil
from xml.etree import ElementTree

import numpy as np
import pytest
from export_cases import AWKWARD, grid_fixture, read  # noqa: F401

SVG = "{http://www.w3.org/2000/svg}"
SHAPES = {SVG + tag for tag in ("svg", "g", "clipPath", "rect", "path", "circle", "text", "tspan")}


@pytest.fixture
def plot(beamgrid, tmp_path):
    def make(*arguments):
        assert beamgrid("plot", *arguments, "-o", tmp_path / "plot.svg").stdout == ""
        figure = ElementTree.parse(tmp_path / "plot.svg").getroot()
        assert {element.tag for element in figure.iter()} <= SHAPES
        assert not any(re.search("nan|inf", path.get("d")) for path in figure.iter(SVG + "path"))
        return figure

    return make


def texts(figure):
    return ["".join(text.itertext()) for text in figure.iter(SVG + "text")]


def test_one_grid(plot):
    labels = texts(plot("fcce240ll"))
    assert {"1 − x", "10−6", "sum", "share", "ISR alone", "ratio to ISR"} <= set(labels)
    assert sum(label.startswith("n = ") for label in labels) == 4
    assert "μ = 240 GeV" in labels[0]


def test_the_curve_is_the_density(beamgrid, plot):
    figure = plot("isronlyll", "--show", "densities", "--mu", 50, "--omx-min", 1e-30)
    left, width = (float(figure.find(f"{SVG}clipPath/{SVG}rect").get(k)) for k in ("x", "width"))
    steps = figure.find(f"{SVG}g/{SVG}path").get("d")
    x, y = np.array(re.findall(r"[ML](\S+) ([^ML]+)", steps), dtype=float)[:150].T
    omx = 1e-30 ** (1 - (x - left) / width)
    phi = read(beamgrid, "isronlyll", [(1 - w, w, 2500.0) for w in omx.tolist()])[0, 1, -11][:, 2]
    # The height is linear in the logarithm, to the digits of the SVG.
    slope, offset = np.polyfit(np.log10(omx * phi), y, 1)
    assert abs(slope * np.log10(omx * phi) + offset - y).max() < 0.05
    decades = [
        float(text.get("transform").split()[1][:-1]) - 5
        for text in figure.iter(SVG + "text")
        if "".join(text.itertext()) == "0.01" and text.get("text-anchor") == "end"
    ]
    assert decades[0] == pytest.approx(offset - 2 * slope, abs=0.2)


def histogram(figure, index=0):
    """The edges and heights of a curve, with the frame's width as 1 and in pixels."""
    left, width = (float(figure.find(f"{SVG}clipPath/{SVG}rect").get(k)) for k in ("x", "width"))
    steps = figure.findall(f"{SVG}g/{SVG}path")[index].get("d")
    x, y = np.array(re.findall(r"[ML](\S+) ([^ML]+)", steps), dtype=float).T
    return (x - left) / width, y


def test_the_spectrum_of_a_spread_is_its_gaussian(plot):
    figure = plot("muon-3000-2023", "--no-isr", "--z-min", 0.998)
    assert {"μ+μ− collision energy, without ISR", "√s of the collision [GeV]"} <= set(texts(figure))
    x, y = histogram(figure)
    # On a log axis it is a parabola. Its top is at the nominal √s, 0.002 from the left end.
    parabola = np.polyfit(x, y, 2)
    assert abs(np.polyval(parabola, x) - y).max() < 0.02 * np.ptp(y)
    top = -parabola[1] / (2 * parabola[0])
    heights = {
        "".join(text.itertext()): float(text.get("transform").split()[1][:-1])
        for text in figure.iter(SVG + "text")
        if text.get("text-anchor") == "end"
    }
    pixels_an_e_fold = (heights["10−2"] - heights["10−1"]) / np.log(10)
    sigma = 0.002 / top * np.sqrt(pixels_an_e_fold / (2 * parabola[0]))
    assert sigma == pytest.approx(0.001 / np.sqrt(2), rel=0.01)


def test_the_spectrum_with_and_without_isr(beamgrid, plot, tmp_path):
    assert {"with ISR", "without ISR", "(1/L) dL/d√s [1/GeV]"} <= set(texts(plot("ilc-250-2017")))
    labels = texts(plot("ilc500ll", "fcce240ll", "isronlyll", "--show", "spectrum"))
    assert {"e+e− collision energy, with ISR", "z, √s over the nominal one"} <= set(labels)
    bare = tmp_path / "bare.h5"
    beamgrid("build", "ilc500ll", "--set", "isr.model=none", "-o", bare)
    assert histogram(plot(bare))[1] == pytest.approx(
        histogram(plot("ilc500ll", "--no-isr"))[1], abs=0.1
    )
    refusal = beamgrid("plot", bare, "--show", "both", "-o", tmp_path / "no.svg", status=2)
    assert "--show spectrum" in refusal.stderr


def test_more_than_twelve_grids_get_a_panel_each(plot):
    labels = texts(plot(*["ilc500ll"] * 12, "muon-3000-2023", "--no-isr"))
    assert (labels.count("ilc500ll"), labels.count("√s of the collision [GeV]")) == (12, 13)


def test_several_grids(plot, grid):
    labels = texts(plot(grid("two"), grid("muons"), grid("many"), grid("spread"), "--beam", "-"))
    assert {"two, μ = 240 GeV", "muons, μ = 2449.49 GeV", "ratio to 1st"} <= set(labels)
    assert any("without energy spread" in label for label in labels)


def test_a_component_that_the_first_grid_lacks_is_set_against_the_next(plot):
    labels = texts(plot("isronlyll", "fcce240ll", "ilc250ll", "--show", "densities"))
    assert (labels.count("ratio to 1st"), labels.count("ratio to 2nd")) == (2, 3)


def test_many_components_and_photons(plot, grid):
    assert "3 others" in texts(plot(grid("many"), "--show", "densities"))
    assert "γ in the e− beam" in texts(plot(grid("photons"), "--parton", "photon", "--beam", "-"))


def test_the_density_leaves_out_collisions_with_beam_photons(plot, grid):
    def first_curve(name):
        return plot(grid(name), "--show", "densities").find(f"{SVG}g/{SVG}path").get("d")

    assert first_curve("photons") == first_curve("two") != first_curve("many")


def test_nll_and_the_frozen_grid(plot, grid):
    assert "e−e− luminosity spectrum" in texts(plot("fcce240nll", "--parton", "antilepton"))
    labels = texts(plot(grid("frozen"), "isronlynll", "--parton", "photon"))
    assert {"μ = 244.949 GeV", "γe− luminosity, without energy spread"} <= set(labels)


def test_text_stays_text(plot, grid):
    labels = texts(plot(grid("awkward"), "--title", "<b>x^{2}</b> &amp;", "--label", AWKWARD))
    assert labels[0] == "<b>x^{2}</b> &amp;"
    assert any(label.startswith("end */ int x;") for label in labels)


def test_bad_input_writes_nothing(beamgrid, grid, tmp_path):
    source = shutil.copy(grid("two"), tmp_path / "two.h5")
    for options, cause in [
        (("--mu", 0.5), "outside the grid two"),
        (("--parton", "photon"), "holds no photon"),
        (("--label", "a", "--label", "b"), "2 labels for 1"),
    ]:
        result = beamgrid("plot", source, "-o", tmp_path / "plot.svg", *options, status=2)
        assert cause in result.stderr
    assert "also the input" in beamgrid("plot", source, "-o", source, status=2).stderr
    by_name = beamgrid("plot", "two", "-o", source, env={"BEAMGRID_PATH": tmp_path}, status=2)
    assert "also the input" in by_name.stderr
    assert [path.name for path in tmp_path.iterdir()] == ["two.h5"]


def test_the_spectrum_of_a_sum_of_pairs(beamgrid, tmp_path):
    asked = "plot", "clic-380-2018", "--no-isr", "-o", tmp_path / "sum.svg"
    beamgrid(*asked, "--partons", "photon,lepton")
    one = (tmp_path / "sum.svg").read_text()
    beamgrid(*asked, "--partons", "photon,lepton", "--partons", "lepton,photon")
    both = (tmp_path / "sum.svg").read_text()
    assert "+ …" in both and "+ …" not in one
    assert "Beam + holds" in beamgrid(*asked, "--partons", "w+:0,w-:0", status=2).stderr
