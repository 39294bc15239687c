"""What an input states is used, and an output is what its name says."""

import csv
import gzip
import json
import subprocess

import h5py
import numpy as np
import pytest
from les_houches import events_text, recovered, without_y

RANDOM = np.random.default_rng(1)
# Half of the leptons radiate, with a mean loss of 0.02.
ENERGIES = 250 * (1 - RANDOM.gamma(1 / 3, 0.06, (2, 200_000)) * (RANDOM.random((2, 200_000)) < 0.5))
ENERGIES = ENERGIES[:, ENERGIES.min(axis=0) > 1]


@pytest.fixture
def fit(beamgrid, tmp_path):
    def run(*arguments):
        done = beamgrid("fit", *arguments, "-o", tmp_path / "x.toml", "--json", status=None)
        assert done.returncode < 2, done.stderr
        report = json.loads(done.stdout)
        return report | {"loss": report["beams"]["minus"]["mean_loss"]["value"]}

    return run


def histogram(edges, energies=ENERGIES):
    return np.histogram2d(*energies, bins=[edges, edges])[0]


@pytest.mark.parametrize(
    ("last", "place", "option"), [(250, 1, "upper"), (250, 0, "lower"), (275, 0, "lower")]
)
def test_bin_edges_are_not_taken_for_centres(fit, tmp_path, last, place, option):
    edges = np.arange(0 if place else 50, last + 1, 2.5)
    at, counts = edges[:-1] + 2.5 * place, histogram(edges)
    rows = [f"{a},{b},{counts[i, j]}" for i, a in enumerate(at) for j, b in enumerate(at)]
    (tmp_path / "t.csv").write_text("E1,E2,lumi\n" + "\n".join(rows))
    assumed = fit(tmp_path / "t.csv", "--energy", 250)
    told = fit(tmp_path / "t.csv", "--energy", 250, "--bin-energy", option)
    assert assumed["loss"] == told["loss"] == pytest.approx(0.01, rel=0.04)
    assert "--bin-energy" in assumed["warnings"][-1] and "--bin-energy" not in str(told["warnings"])


def test_the_spread_of_a_summary_goes_into_the_card(fit, tmp_path):
    np.savetxt(tmp_path / "lumi.ee.out", ENERGIES.T[:20_000])
    (tmp_path / "summary").write_text(
        "lumi_ee = 1e34\ndo_isr = 0 do_espread = 1\n"
        "espread.1 = 0.003 which_espread.1 = 3 espread.2 = 0.002 which_espread.2 = 1\n"
    )
    beams = fit(tmp_path, "--energy", 250)["beams"]
    assert (beams["minus"]["spread"]["value"], beams["minus"]["spread_kind"]) == (0.003, "gaussian")
    assert beams["plus"]["spread"]["value"] == pytest.approx(1.7 * 0.002 / 3**0.5)


def test_cain_with_a_range_above_zero_and_a_spectrum_in_w(fit, tmp_path):
    edges = np.linspace(50, 250.025, 101)
    printed, counts = ((edges[1:] + edges[:-1]) / 2 - 50) * 1e9, histogram(edges)
    lines = [" +++++ dL/dW (e-e+) /cm^2/sec/bin", " 5.0D+09 0.0D+00", " +++++ dL/dE1dE2 (e-e+)"]
    lines += 2 * [" beam Energy range (eV) [ 5.0D+10 2.50025D+11] Number of bins 100 equal space"]
    lines += [
        f" {a:.5e} {b:.5e} {counts[i, j]}"
        for j, b in enumerate(printed)
        for i, a in enumerate(printed)
    ]
    (tmp_path / "cain").write_text("\n".join(lines))
    assert fit(tmp_path / "cain", "--energy", 250)["loss"] == pytest.approx(0.01, rel=0.04)


def write_warpx(folder, top, energies):
    folder.mkdir()
    with h5py.File(folder / "openpmd_000080.h5", "w") as file:
        counts = histogram(np.linspace(0, top, 129), energies[:, energies.max(axis=0) < top])
        mesh = file.create_dataset("data/80/meshes/d2L_dE1_dE2", data=counts)
        mesh.attrs["axisLabels"] = np.array([b"E1", b"E2"])
        mesh.attrs["gridGlobalOffset"], mesh.attrs["gridSpacing"] = [0.0, 0.0], [top / 128e-9] * 2
    return folder


def test_warpx_names_its_channel_in_the_folder(beamgrid, fit, tmp_path):
    photons = np.stack([ENERGIES[0, :50_000], 250 * RANDOM.random(50_000) ** 3 / 4])
    ee = write_warpx(tmp_path / "lumi_ee", 256, ENERGIES)
    report = fit(ee, write_warpx(tmp_path / "lumi_eg", 256, photons), "--energy", 250)
    assert report["loss"] == pytest.approx(0.01, rel=0.04)
    assert report["channels"]["eg"]["luminosity"] == pytest.approx(0.25, rel=1e-3)
    unnamed = write_warpx(tmp_path / "diag", 256, photons)
    done = beamgrid("fit", ee, unnamed, "--energy", 250, "-o", tmp_path / "x.toml", status=2)
    assert "other particles" in done.stderr
    cut = fit(write_warpx(tmp_path / "cut", 250, ENERGIES), "--energy", 250)
    assert "WarpX drops" in str(cut["warnings"])


def test_a_pair_is_named_or_refused(beamgrid):
    line = "xsec", "isronlyll", "--sigma", 1, "--sqrt-s", 100, "--json", "--spread"
    spread = json.loads(beamgrid(*line, "minus=0.1%,plus=0.002").stdout)["spread"]
    assert (spread["minus"], spread["plus"]) == (0.001, 0.002)
    assert "decimal comma" in beamgrid(*line, "0,1%", status=2).stderr
    assert "meant for both" in beamgrid(*line, "0.05,0.07%", status=2).stderr


def test_one_beams_spread_is_removed_from_a_list(beamgrid, tmp_path):
    settings = "--set", "beams.spread=[0.001,0.002]", "--set", "beams.spread.minus="
    beamgrid("build", "isronlyll", *settings, "-o", tmp_path / "g.h5")
    with h5py.File(tmp_path / "g.h5") as file:
        assert list(file.attrs["spread_sigma"]) == [0.001, 0]


def test_the_centre_of_a_folded_spread_is_no_loss(beamgrid, tmp_path):
    shape = "beams.spread={factor=[0.995,0.998,1.001],density=[0,1,0]}"
    grid = tmp_path / "g.h5"
    beamgrid(
        "build",
        "isronlyll",
        "--set",
        "beams.energy=50",
        "--set",
        shape,
        "--fold-spread",
        "-o",
        grid,
    )
    assert json.loads(beamgrid("info", grid, "--json").stdout)["mean_loss"]["plus"] == 0


def test_an_output_is_what_its_name_says(beamgrid, program, tmp_path):
    assert (
        "end it in .svg" in beamgrid("plot", "fcce240ll", "-o", tmp_path / "a.pdf", status=2).stderr
    )
    beamgrid("build", "isronlyll", "-o", tmp_path / "a.h5.gz", status=2)
    assert list(tmp_path.iterdir()) == []
    beamgrid("sample", "fcce240ll", "-n", 5, "-o", tmp_path / "s.csv.gz")
    with gzip.open(tmp_path / "s.csv.gz", "rt") as file:
        assert len(list(csv.DictReader(file))) == 5
    with open("/dev/full", "w") as full:
        for word in ("list", "--help"):
            assert (
                subprocess.run([program, word], stdout=full, stderr=subprocess.DEVNULL).returncode
                == 2
            )


PLAIN = events_text(np.array([1, 0.9, 0.999]), np.array([0.99, 1, 0.95]))
MARKUP = {
    "joined": PLAIN.replace("</event>\n", "</event>"),
    "grouped": PLAIN.replace("<event n", "<eventgroup><event n").replace(
        "</event>", "</event></eventgroup>"
    ),
    "comments": PLAIN.replace("</event>", "</event> <!-- </event> -->").replace(
        "</header>", "</header> <!-- x -->"
    ),
    "cdata": PLAIN.replace("<header>", "<header><![CDATA[ </header> <init> a < b ]]> it's < 1"),
    "a tag over lines": PLAIN.replace('<event npLO=" -1 ">', '<event\n cut="x > 1"\n>'),
}


@pytest.mark.parametrize("form", MARKUP)
def test_events_are_read_as_markup(beamgrid, form):
    written = beamgrid("lhe", "fcce240ll", "-", "-o", "-", input=MARKUP[form]).stdout
    assert without_y(written) == MARKUP[form]
    assert np.array_equal(
        recovered(written),
        recovered(beamgrid("lhe", "fcce240ll", "-", "-o", "-", input=PLAIN).stdout),
    )


def test_y_may_stand_outside_the_tag(beamgrid):
    written = beamgrid("lhe", "fcce240ll", "-", "-o", "-", "--y-element", input=PLAIN).stdout
    assert written.count('<event npLO=" -1 ">') == written.count("<beamgrid y_plus=") == 3


def test_events_of_another_origin(beamgrid):
    line = "lhe", "fcce240ll", "-", "-o", "-", "--photons"
    assert "do not follow" in beamgrid(*line, input=events_text(np.ones(100), np.ones(100))).stderr
    photon = "22 1 1 0 0 0 0 0 9 9 0 0 9\n<rwgt>"
    radiated = PLAIN.replace(" 4 1 +1", " 5 1 +1").replace("<rwgt>", photon)
    assert "need no `beamgrid lhe`" in beamgrid(*line, input=radiated, status=2).stderr
    # MadGraph's boost can take a lepton past its beam.
    boosted = events_text(np.array([1.0]), np.array([0.01]), shift=3e-3)
    assert recovered(beamgrid(*line, input=boosted).stdout).max() <= 1


@pytest.mark.parametrize(
    ("line", "right"),
    [
        ("fcce240ll --sigma-lr asymmetry.csv --sigma-rl 0", 50.16),
        ("fcce240ll --sigma scaled-unit.csv", 200.65),
        ("ISR --sigma r-ratio.txt --sqrt-s 3.5", 16.956),
        ("ISR --sigma star-comments.dat --sqrt-s 2", 2.0227),
        ("ISR --sigma repeated-energy.txt --sqrt-s 4.25", 39.335),
    ],
)
def test_the_shared_tables(beamgrid, shared, tmp_path, line, right):
    beamgrid("build", "isronlyll", "--set", "isr.alpha=1/137.036", "-o", tmp_path / "isr.h5")
    words = line.replace("ISR", str(tmp_path / "isr.h5")).split()
    done = beamgrid("xsec", *words, "--json", cwd=shared / "faults/sigma")
    assert json.loads(done.stdout)["full"] == pytest.approx(right, rel=5e-4)
