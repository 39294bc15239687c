"""`lhe` takes from a file what the file states: its digits, its scale, its energies and groups."""

import json
import re
import xml.etree.ElementTree as ET

import numpy as np
import pytest
from les_houches import events_text, read_text, records, recovered, sampled, weights_of, with_card
from scipy.stats import ks_2samp

X = np.array([0.9982, 0.98, 0.7]), np.array([0.99995, 0.999, 0.99])


@pytest.fixture
def lhe(beamgrid):
    def run(grid, text, *options, status=0):
        return beamgrid("lhe", grid, "-", "-o", "-", *options, input=text, status=status)

    return run


def rounded(text, digits):
    return re.sub(r"[-+]?\d\.\d{10}e[-+]\d\d", lambda m: f"{float(m[0]):.{digits - 1}e}", text)


def ratio(done, name):
    return float(re.search(rf"beamgrid_{name}: (\S+) times", done.stderr)[1])


@pytest.mark.parametrize("digits", [6, 7, 9])
def test_few_digits_bias_neither_weights_nor_y(beamgrid, lhe, digits):
    *x, y = sampled(beamgrid, "fcce240ll", 5000, "x_plus", "x_minus", "y_plus")
    text = events_text(*x)
    whole, few = (
        lhe("fcce240ll", form, "--reweight", "isronlyll") for form in (text, rounded(text, digits))
    )
    assert "warning" not in few.stderr
    assert ratio(few, "isronlyll") == pytest.approx(ratio(whole, "isronlyll"), abs=4e-3)
    assert ks_2samp(recovered(few.stdout)[:, 0], y, method="asymp").pvalue > 0.01


NLO = "True = fixed_fac_scale", "250 = muF_ref_fixed", "2 = muF_over_ref"
STATEMENTS = {
    "fixed at NLO": lambda text: with_card(text, *NLO),
    "fixed at LO": lambda text: with_card(
        text, ".true. = fixed_fac_scale", "500 = dsqrt_q2fact1", "5d2\t= dsqrt_q2fact2"
    ),
    "muf2": lambda text: text.replace("<event n", "<event muf2 = '2.5e5' n"),
    "scales": lambda text: text.replace("<rwgt>", '<scales mur="9" muf=" 500"/>\n<rwgt>'),
    "scales over the card": lambda text: with_card(text, *NLO[:2]).replace(
        "<rwgt>", "<scales muf=500/>\n<rwgt>"
    ),
}


@pytest.mark.parametrize("statement", STATEMENTS)
def test_the_scale_is_the_stated_factorisation_scale(lhe, statement):
    def weights(text):
        return weights_of(lhe("ilc500ll", text, "--reweight", "isronlyll").stdout)["isronlyll"]

    text = events_text(*X, (250.0, 250.0))
    shower = text.replace("5.00000000e+02", "3.0e+01")
    assert weights(STATEMENTS[statement](shower)) == pytest.approx(weights(text), rel=1e-9)
    assert weights(shower) != pytest.approx(weights(text), rel=1e-2)


def test_a_dynamic_scale_at_nlo_is_half_the_transverse_masses(lhe):
    text = events_text(X[0][:1], X[1][:1], (250.0, 250.0))
    half = np.hypot(*next(records(text))[2, 6:8])
    found, expected = (
        weights_of(lhe("ilc500ll", form, "--reweight", "isronlyll").stdout)["isronlyll"]
        for form in (with_card(text, NLO[1]), text.replace("5.00000000e+02", str(half)))
    )
    assert found == pytest.approx(expected, rel=1e-9)


MARKUP = {
    "single quotes": lambda text: re.sub(r'beam="(\d)"', r"beam = '\1'", text),
    "a comment": lambda text: text.replace(
        '<pdfrwt beam="1">', '<!-- <pdfrwt beam="1"> 1 -11 0.5 9 y_plus= -->\n<pdfrwt beam="1">'
    ),
    "empty elements": lambda text: re.sub(r"<(initrwgt|rwgt)>.*?</\1>", r"<\1/>", text),
    "an empty header": lambda text: re.sub(r"<header>.*</header>", "<header />", text, flags=re.S),
    "a card in a comment": lambda text: text.replace(
        "<header>", "<header>\n<!-- <MGRunCard>\n 0 = lpp1 \n</MGRunCard> -->"
    ),
    "a remark in the card": lambda text: with_card(text, "# 0 = lpp1 ", "-3 = lpp1"),
}


@pytest.mark.parametrize("form", MARKUP)
def test_markup_in_any_form_gives_the_same_weights(lhe, form):
    text = events_text(*X, (250.0, 250.0), shift=2e-5, pdfrwt=True)
    plain, varied = (
        lhe("ilc500ll", each, "--reweight", "isronlyll").stdout
        for each in (text, MARKUP[form](text))
    )
    assert weights_of(varied)["isronlyll"].tolist() == weights_of(plain)["isronlyll"].tolist()
    tree = ET.fromstring(varied)
    assert len(tree.findall("header")) == len(tree.findall("header/initrwgt")) == 1
    assert len(tree.findall("event/rwgt")) == 3


def test_the_header_names_the_grid_and_the_seed(beamgrid, lhe):
    def header(*options):
        written = lhe("isronlyll", events_text(*X), *options).stdout
        return ET.fromstring(written).find("header/beamgrid_run").text

    pinned = "isronlyll@" + json.loads(beamgrid("info", "isronlyll", "--json").stdout)["id"]
    version = beamgrid("--version").stdout.split()[-1]
    assert all(part in header("--seed", 77) for part in (pinned, version, "seed 77"))
    changed = header("--set", "isr.alpha=0.0073")
    assert pinned not in changed and "alpha" in changed


def test_no_weight_changes_the_energy(beamgrid, lhe, tmp_path):
    text, angle = events_text(*X), tmp_path / "angle.h5"
    beamgrid("build", "fcce240ll", "--set", "beams.crossing_angle=0.03", "-o", angle)
    for own, other in (("isronlyll", "ilc500ll"), ("fcce240ll", angle)):
        assert "--any-energy" in lhe(own, text, "--reweight", other, status=2).stderr
        lhe(own, text, "--reweight", other, "--any-energy")


def test_photons_of_madgraphs_own_density_are_refused(lhe):
    text = events_text(X[0] / 9, X[1] / 9, (190.0, 190.0), partons=(22, 22))
    for lines in (["iww = pdlabel"], ["mixed = pdlabel", "edff = pdlabel1"]):
        assert "own density" in lhe("clic-380-2018", with_card(text, *lines), status=2).stderr


def test_ten_events_at_full_energy_draw_the_warning(lhe):
    text = events_text(np.ones(10), np.ones(10), (250.0, 250.0))
    assert "do not follow" in lhe("ilc500ll", text).stderr


def test_a_group_shares_one_draw(beamgrid, lhe):
    # With three events in each, some groups span two batches.
    x = np.repeat(sampled(beamgrid, "fcce240ll", 400, "x_plus", "x_minus"), 3, axis=1)
    group = "<eventgroup>\n\\g<0></eventgroup>\n"
    text = re.sub(r"(?s)(<event n.*?</event>\n){3}", group, events_text(*x))
    done = lhe("fcce240ll", text, "--recoil", "--reweight", "fcce240ll")
    events = re.findall(r"<event n.*?</event>", done.stdout, re.S)
    assert events[::3] == events[1::3] == events[2::3]
    assert len(set(events)) > 300
    assert "400 effective events" in done.stderr


@pytest.mark.slow
def test_variations_that_leave_photons_alone_are_named(lhe):
    text = events_text(X[0] / 9, X[1] / 9, (190.0, 190.0), partons=(22, 22))
    done = lhe("clic-380-2018", text, "--vary", "--set", "nodes.tolerance=1e-3")
    assert not weights_of(done.stdout)
    assert re.search("loss_up.*emission_down.*left out", done.stderr)


@pytest.mark.slow
def test_files_that_were_misread(beamgrid, lhe, shared, tmp_path):
    def run(grid, name, *options):
        return lhe(grid, read_text(shared / "faults/lhe" / name), *options)

    isr, flat = tmp_path / "isr.h5", tmp_path / "flat.h5"
    beamgrid("build", "isronlyll", "--set", "isr.alpha=1/137.036", "-o", isr)
    done = run(isr, "seven-digits.lhe.gz", "--vary")
    assert ratio(done, "scale_up") == pytest.approx(0.9986, abs=5e-4)
    done = run("ilc500ll", "mcatnlo.lhe.gz", "--reweight", "isronlyll")
    assert ratio(done, "isronlyll") == pytest.approx(0.94618, abs=1e-5)
    y4s, events = "superkekb-4s-2010", read_text(shared / "faults/lhe/y4s.lhe.gz")
    beamgrid("build", y4s, "--set", "beams.crossing_angle=0", "-o", flat)
    assert "No weight changes" in lhe(y4s, events, "--reweight", flat, status=2).stderr
    # A shift within the spread is part of the weight. The events follow this resonance.
    beamgrid("build", y4s, "--set", "beams.crossing_angle=0.07", "-o", flat)
    asked = "--sigma", "1/((s-10.5794^2)^2+(10.5794*0.0205)^2)", "--min-mass", 10.4, "--json"
    made, wanted = (json.loads(beamgrid("xsec", g, *asked).stdout)["full"] for g in (y4s, flat))
    weights = weights_of(lhe(y4s, events, "--reweight", flat).stdout)["flat"] / 5077.6076
    assert abs(weights.mean() - wanted / made) < 3 * weights.std() / np.sqrt(weights.size)
    done = run("ilc500ll", "five.lhe", "--reweight", "clic3000ll", "--any-energy")
    assert weights_of(done.stdout)["clic3000ll"][0] == pytest.approx(5.546314415e-02, rel=1e-9)


@pytest.mark.parametrize("plus_first", [True, False])
def test_a_change_of_polarisation_follows_the_helicities(beamgrid, lhe, tmp_path, plus_first):
    def polarised(minus, plus):
        return "--set", f"beams.polarisation={{minus={minus},plus={plus}}}"

    flipped = tmp_path / "flipped.h5"
    beamgrid("build", "isronlyll", *polarised(0.8, -0.3), "-o", flipped)
    unknown = events_text(*X, plus_first=plus_first)
    text = re.sub(r"( 11 -1 .*) 9.0", r"\1 -1", re.sub(r"(-11 -1 .*) 9.0", r"\1 1", unknown))
    percent = (30, -80)[:: 1 if plus_first else -1]
    stated = with_card(text, f"{percent[0]} = polbeam1", f"{percent[1]} = polbeam2")
    for events, options in ((text, polarised(-0.8, 0.3)), (stated, ())):
        found = weights_of(lhe("isronlyll", events, *options, "--reweight", flipped).stdout)
        assert found["flipped"] == pytest.approx(0.2 / 1.8 * 0.7 / 1.3, rel=1e-6)

    kept = lhe("isronlyll", stated, "--reweight", "isronlyll")
    assert weights_of(kept.stdout)["isronlyll"] == pytest.approx(1) and "keep" in kept.stderr
    assert "helicity" in lhe("isronlyll", unknown, "--reweight", flipped, status=2).stderr
    whole = polarised(-1, 0)
    assert "only one" in lhe("isronlyll", text, *whole, "--reweight", flipped, status=2).stderr
