"""`beamgrid fit` on spectra whose truth is known. With -s, the tests print what they measure.

BEAMGRID_FIT_EVENTS sets the size of the closure tests. docs/guides/fitting.md quotes them at 1e7.
"""

import gzip
import json
import os
import re
import xml.etree.ElementTree as ET

import numpy as np
import pytest
import spectra
from spectra import PAPER, paper_spectrum, read_card, write_events

CLOSURE_EVENTS = int(float(os.environ.get("BEAMGRID_FIT_EVENTS", "300000")))


@pytest.fixture
def rng():
    return np.random.default_rng(1)


@pytest.fixture
def fit(beamgrid, tmp_path):
    """Fits a file, or rows of energies. Returns the report and the card."""

    def run(events, *arguments, **options):
        if isinstance(events, np.ndarray):
            events = write_events(tmp_path / "events.dat", events)
        card = tmp_path / "card.toml"
        result = beamgrid("fit", events, "-o", card, "--json", *arguments, **options)
        return json.loads(result.stdout), read_card(card)

    return run


@pytest.fixture(scope="module")
def small():
    rng = np.random.default_rng(2)
    return rng.permutation(250 * paper_spectrum("ilc500").draw(3000, rng))


def pull(estimate, truth):
    return abs(estimate["value"] - truth) / estimate["error"]


def distance(card, energies, rng):
    nominal = np.flip(card["beams"]["energy"])
    return spectra.root_distance(energies, nominal * spectra.draw_from_card(card, 10**6, rng))


@pytest.mark.parametrize("collider", PAPER)
def test_closure_of_the_papers_model(fit, rng, collider):
    energy, form, peak, rows = PAPER[collider]
    truth = paper_spectrum(collider)
    events = energy * truth.draw(CLOSURE_EVENTS, rng)
    report, card = fit(events, "--energy", energy, "--model", "paper")
    paper, total = report["paper"], truth.weights.sum()
    assert (paper["form"], paper["unitary"], paper["symmetric"]) == (form, True, True)
    pulls = [pull(paper["parameters"]["11"]["f_hat"], peak / total)]
    for name, (f_hat, p, q) in zip(("01", "10", "00+", "00-"), rows, strict=True):
        row = paper["parameters"][name]
        scale = total if len(name) == 2 else np.sqrt(total)
        pulls += [pull(row["f_hat"], f_hat / scale), pull(row["p"], p), pull(row["q"], q)]
    miss = np.abs(spectra.card_spectrum(card).weights - truth.weights / total).max()
    rms = np.sqrt(np.mean(np.square(pulls)))
    print(f"{collider}: pulls {rms:.2f} rms, {max(pulls):.2f} at most; weights off by {miss:.1e}")
    assert max(pulls) < 4
    assert miss < 1e-3 * np.sqrt(1e7 / CLOSURE_EVENTS)


@pytest.mark.parametrize("collider", PAPER)
def test_closure_with_a_spread(fit, rng, collider):
    energy, truth, n = PAPER[collider][0], paper_spectrum(collider), CLOSURE_EVENTS
    events = energy * truth.draw(n, rng) * rng.normal(1, 0.0015, (n, 2))
    report, card = fit(events, "--energy", energy)
    spread, loss = np.array(card["beams"]["spread"]), spectra.card_spectrum(card).mean_loss()
    error = np.array([report["beams"][beam]["mean_loss"]["error"] for beam in ("minus", "plus")])
    pulls = (loss - truth.mean_loss()) / error
    print(f"{collider}: spread {spread / 0.0015}, loss {loss / truth.mean_loss()}, pulls {pulls}")
    assert spread == pytest.approx(0.0015, rel=0.02)
    assert np.abs(pulls).max() < 3
    assert distance(card, events, rng) < 0.004


@pytest.mark.parametrize("collider", ["fcce365", "ilc500"])
def test_the_papers_model_stays_tame_under_a_spread(fit, rng, collider):
    energy, form, _, rows = PAPER[collider]
    events = energy * paper_spectrum(collider).draw(300_000, rng)
    events *= rng.normal(1, 0.002, events.shape)
    report, _ = fit(events, "--energy", energy, "--model", "paper", "--form", form)
    for name, (_, p, _) in zip(("01", "10", "00+", "00-"), rows, strict=True):
        estimate = report["paper"]["parameters"][name]["p"]
        assert pull(estimate, p) < 3
        assert estimate["error"] < 2 * abs(p)


def test_unlike_beams_break_the_symmetry(fit, rng):
    y = paper_spectrum("ilc250").draw(50_000, rng) ** [1, 1.5]
    report, _ = fit(125 * y, "--energy", 125, "--model", "paper", "--form", "circular")
    assert not report["paper"]["symmetric"]


@pytest.mark.parametrize(
    "factors",
    [
        lambda rng, size: rng.uniform(0.995, 1.005, size),
        lambda rng, size: 0.996 + rng.gamma(2, 0.002, size),
        lambda rng, size: rng.normal(rng.choice([0.997, 1.003], size), 0.0007),
    ],
    ids=["flat", "skew", "two humps"],
)
def test_a_spread_that_is_not_gaussian_is_tabulated(fit, rng, factors):
    factor = factors(rng, (300_000, 2))
    events = 1500 * paper_spectrum("clic3000").draw(len(factor), rng) * factor
    report, card = fit(events, "--energy", 1500)
    for beam in report["beams"].values():
        assert beam["spread_kind"] == "tabulated"
        assert beam["spread"]["value"] == pytest.approx(factor.std(), rel=0.02)
    assert distance(card, events, rng) < 0.004


def test_a_spread_that_the_beams_share_is_a_poor_fit(fit, small, rng):
    report, _ = fit(small * rng.normal(1, 0.003, (len(small), 1)), "--energy", 250, status=1)
    assert "√(y+y-)" in report["faults"][0]


def test_a_given_spread_is_added_or_folded_in(fit, small, rng):
    _, plain = fit(small, "--energy", 250)
    _, added = fit(small, "--energy", 250, "--spread", "0.1%,0.002")
    assert "spread" not in plain["beams"]
    assert added["beams"]["spread"] == [0.002, 0.001]
    assert added["profile"] == plain["profile"]
    _, folded = fit(small * rng.normal(1, 0.002, small.shape), "--energy", 250, "--spread", 0.002)
    assert folded["beams"]["spread"] == [0.002, 0.002]
    assert folded["component"][0]["weight"] == pytest.approx(0.5, abs=0.05)


def test_correlation_takes_more_components_than_the_paper_has(fit, rng):
    events = 250 * spectra.correlated(500_000, rng)
    report, card = fit(events, "--energy", 250)
    assert report["channels"]["ee"]["held_out"]["passed"]
    assert len(card["component"]) > 4
    fresh = 250 * spectra.correlated(10**6, rng)
    good = distance(card, fresh, rng)
    report, card = fit(events, "--energy", 250, "--model", "paper", status=1)
    assert not report["channels"]["ee"]["held_out"]["passed"]
    assert "poor" in card["note"]
    poor = distance(card, fresh, rng)
    print(f"distance from fresh events: {good:.4f}, and {poor:.4f} for the paper's model")
    assert good < 0.004 < poor


def test_unequal_beams_reach_a_valid_grid(fit, beamgrid, tmp_path, rng):
    y = paper_spectrum("ilc500").draw(100_000, rng) ** [0.2, 1]
    events = y * rng.normal(1, [0.004, 0.001], y.shape) * [500, 31.25]
    _, card = fit(events, "--energy", "500,31.25", "--plot", tmp_path / "fit.svg")
    assert card["beams"]["spread"] == pytest.approx([0.001, 0.004], rel=0.02)
    assert card["beams"]["energy"] == [31.25, 500]
    assert spectra.card_spectrum(card).mean_loss() == pytest.approx(1 - y.mean(axis=0), rel=0.02)
    assert "events / fit" in "".join(ET.parse(tmp_path / "fit.svg").getroot().itertext())
    beamgrid("build", tmp_path / "card.toml", "-o", tmp_path / "grid.h5")
    beamgrid("validate", tmp_path / "grid.h5", "--points", 200)


@pytest.mark.parametrize("energy", [45.59375, 100])
def test_losses_below_the_last_digit_are_recovered(fit, rng, energy):
    loss = rng.gamma(1 / 3, 1e-4, (200_000, 2)) * (rng.random((200_000, 2)) < 0.2)
    _, card = fit(energy * (1 - loss), "--energy", energy)
    assert card["component"][0]["weight"] == pytest.approx(0.64, abs=0.02)
    assert spectra.card_spectrum(card).mean_loss() == pytest.approx([0.2e-4 / 3] * 2, rel=0.03)


def test_repeated_events_count_once(fit, rng):
    events = 250 * paper_spectrum("ilc500").draw(20_000, rng)
    once, _ = fit(events, "--energy", 250)
    often, card = fit(np.tile(events, (30, 1)), "--energy", 250)
    assert once["warnings"] == []
    assert "times in the input" in often["warnings"][0]
    assert often["channels"]["ee"]["all"]["events"] == pytest.approx(20_000, rel=0.5)
    assert len(card["component"]) == 4


def test_weights_count(fit, rng):
    y = paper_spectrum("ilc500").draw(100_000, rng)
    weight = 1e-6 * y[:, 0] ** -4
    _, card = fit(np.column_stack([250 * y, weight]), "--energy", 250)
    expected = 1 - np.average(y, axis=0, weights=weight)
    assert spectra.card_spectrum(card).mean_loss() == pytest.approx(expected, rel=0.01)


def test_a_folder_gives_photon_channels(fit, tmp_path, small, rng):
    def photons(scale):
        return -250 * np.expm1(-rng.gamma(1 / 3, scale, len(small)))

    run = tmp_path / "run"
    run.mkdir()
    files = {
        "ee": np.vstack([small, [[-3, 250]] * 7]),
        "eg": np.column_stack([small[:, 0], photons(0.2)]),
        "gg": np.column_stack([photons(0.02), photons(0.2)]),
    }
    for channel, events in files.items():
        write_events(run / f"lumi.{channel}.out", events)
    (run / "out").write_text("energy.1=250;energy.2=250;\nlumi_ee=8;lumi_eg=4;lumi_gg=1;\n")
    report, card = fit(run)
    assert report["channels"]["ee"]["pair_produced"] == 7
    for channel, ratio in (("ee", 1), ("eg", 0.5), ("gg", 0.125)):
        assert spectra.card_spectrum(card, channel).weights.sum() == pytest.approx(ratio, rel=1e-4)
        drawn = spectra.six_digits(250 * spectra.draw_from_card(card, 100_000, rng, channel))
        for beam in (0, 1):
            assert (
                spectra.kolmogorov(spectra.six_digits(files[channel][:, beam]), drawn[:, beam])
                < 0.02
            )


def test_beams_that_do_not_radiate(fit, rng):
    _, card = fit(np.full((1000, 2), 250.0), "--energy", 250)
    assert card["component"] == [{"weight": 1, "plus": "delta", "minus": "delta"}]
    report, card = fit(rng.normal(250, 0.25, (20_000, 2)), "--energy", 250)
    assert "hides its beamstrahlung" in report["warnings"][0]
    assert len(card["component"]) == 1
    assert card["beams"]["spread"] == pytest.approx([0.001, 0.001], rel=0.02)


def test_files_as_people_save_them(fit, tmp_path, small):
    clean, _ = fit(small, "--energy", 250)
    rows = [f"{a:g} {b:g}" for a, b in small]
    fortran = "\r\n".join(f" {a:.5E}\t{b:.5E}".replace("E", "D") for a, b in small)
    sheet = "Run 7\nE1 (GeV);E2 (GeV)\n" + "\n;\n".join(rows).replace(" ", ";").replace(".", ",")
    for content in (gzip.compress(fortran.encode()), sheet.encode("utf-16")):
        (tmp_path / "saved").write_bytes(content)
        assert fit(tmp_path / "saved", "--energy", 250)[0] == clean
    first = write_events(tmp_path / "first", small[:1000])

    assert fit(first, "-", "--energy", 250, input="\n".join(rows[1000:]))[0] == clean


@pytest.mark.parametrize(
    ("change", "arguments", "message"),
    [
        (lambda e: e[:100], ["--energy", 250], "too few ee events: 100"),
        (lambda e: e[:0], ["--energy", 250], "too few ee events: 0"),
        (lambda e: e, ["--energy", 500], "at 250 GeV"),
        (lambda e: e, ["--energy", 249.99], "Is --energy wrong?"),
        (lambda e: e * np.linspace(0.998, 1.002, len(e))[:, None], ["--energy", 253], "--energy"),
        (lambda e: np.vstack([e, [[2500, 250]]]), ["--energy", 250], "events.dat:3001"),
        (lambda e: e * [2, 0.125], ["--energy", "31.25,500"], "beam 1 peaks or ends at 500 GeV"),
        (lambda e: e, [], "give --energy"),
        (lambda e: e, ["--energy", "250,250,250"], "one value for both beams, or MINUS,PLUS"),
        (lambda e: e, ["--energy", 250, "--spread", 0.15], "--spread"),
        (lambda e: e, ["--energy", 250, "--form", "ilc500"], "--model paper"),
    ],
)
def test_bad_input_is_named_and_loses_nothing(
    beamgrid, tmp_path, small, change, arguments, message
):
    events = write_events(tmp_path / "events.dat", change(small))
    card = tmp_path / "card.toml"
    card.write_text("older")
    assert message in beamgrid("fit", events, "-o", card, *arguments, status=2).stderr
    assert card.read_text() == "older"


@pytest.mark.parametrize("energy", [4950, 5050])
def test_a_faint_peak_still_shows_a_wrong_energy(beamgrid, tmp_path, rng, energy):
    y = np.exp(-rng.gamma(rng.poisson(5, (20_000, 2)) / 3, 0.6))
    events = write_events(tmp_path / "events.dat", 5000 * y)
    result = beamgrid("fit", events, "--energy", energy, "-o", tmp_path / "card.toml", status=2)
    assert "at 5000 GeV" in result.stderr


def test_no_output_replaces_an_input(beamgrid, tmp_path, small):
    events = write_events(tmp_path / "events.dat", small)
    before, card = events.read_bytes(), tmp_path / "card.toml"
    for outputs in (["-o", events], ["-o", card, "--plot", events], ["-o", card, "--plot", card]):
        beamgrid("fit", events, "--energy", 250, *outputs, status=2)
    assert events.read_bytes() == before


def check_channel(card, channel, events, rng):
    """Compares a card with a real spectrum."""
    energy = card["beams"]["energy"]
    if channel == "ee":
        loss = spectra.card_spectrum(card).mean_loss() / (1 - events.mean(axis=0) / energy)
        root = distance(card, events, rng)
        print(f"{len(events)} events: distance {root:.4f}, loss {loss}")
        assert root < 0.004
        assert "spread" in card["beams"] or loss == pytest.approx(1, rel=0.02)
        return
    drawn = spectra.six_digits(energy * spectra.draw_from_card(card, 200_000, rng, channel))
    worst = max(spectra.kolmogorov(spectra.six_digits(events[:, b]), drawn[:, b]) for b in (0, 1))
    print(f"  {channel}: distance {worst:.4f}")
    assert worst < 0.01


@pytest.mark.parametrize(
    "run",
    [
        "ilc500",
        "ilc500-c",
        "ilc500-spread",
        "clic3000",
        "clic3000-tracked",
        "fcc365",
        "fcc365-spread",
        "npqed",
    ],
)
@pytest.mark.slow
def test_real_guineapig_runs(fit, beamgrid, shared, tmp_path, rng, run):
    folder = shared / "beams" / "guineapig" / run
    _, card = fit(folder)
    summary = next(f for f in folder.iterdir() if "lumi" not in f.name).read_text()
    luminosity = dict(re.findall(r"^lumi_(\w\w) ?= ?([\d.e+]+)", summary, re.MULTILINE))
    for file in sorted(folder.glob("lumi.*")):
        channel, events = file.name[5:7], np.loadtxt(file, usecols=(0, 1))
        kept = (events >= 0).all(axis=1)
        check_channel(card, channel, events[kept], rng)
        # The summary's own table of charges shows that lumi_eg and lumi_ge count pair-produced
        # leptons, which the card leaves out, and that lumi_ee does not.
        share = 1 if channel == "ee" else kept.mean()
        assert spectra.card_spectrum(card, channel).weights.sum() == pytest.approx(
            share * float(luminosity[channel]) / float(luminosity["ee"]), rel=1e-5
        )
    beamgrid("build", tmp_path / "card.toml", "-o", tmp_path / "grid.h5")
    beamgrid("validate", tmp_path / "grid.h5", "--points", 20)


@pytest.mark.parametrize("name", ["cepc240.circe", "ilc_ee_500_polavg.circe"])
def test_real_circe2_files(fit, beamgrid, shared, tmp_path, rng, name):
    file = shared / "beams" / "circe2" / name
    energy, channels = spectra.read_circe2(file)
    _, card = fit(file)
    events = energy * spectra.draw_from_circe2(*channels["ee"][1:], 10**6, rng)
    check_channel(card, "ee", events, rng)
    beamgrid("build", tmp_path / "card.toml", "-o", tmp_path / "grid.h5")
    beamgrid("validate", tmp_path / "grid.h5", "--points", 20)


@pytest.mark.parametrize("collider", ["ilc250", "ilc350", "ilc500"])
def test_real_spectra_match_the_shipped_cards(root, shared, rng, collider):
    energy, channels = spectra.read_circe2(shared / "beams" / "circe2" / f"{collider}.circe.gz")
    card = read_card(root / "grids" / f"{collider}-circe.toml")
    for channel, (luminosity, axes, weights) in channels.items():
        size = 10**6 if channel == "ee" else 200_000
        events = energy * spectra.draw_from_circe2(axes, weights, size, rng)
        check_channel(card, channel, events, rng)
        assert spectra.card_spectrum(card, channel).weights.sum() == pytest.approx(
            luminosity / channels["ee"][0], rel=1e-5
        )


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("c3_550_misscaled.circe.gz", "y = 0.4545"),
    ],
)
def test_real_files_that_no_card_describes(beamgrid, shared, tmp_path, name, message):
    file = shared / "beams" / "circe2" / name
    assert message in beamgrid("fit", file, "-o", tmp_path / "card.toml", status=2).stderr
