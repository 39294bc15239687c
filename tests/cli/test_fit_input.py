"""What `beamgrid fit` makes of each kind of file. What a file states is obeyed, or refused."""

import gzip
import json

import h5py
import numpy as np
import pytest
import spectra
from spectra import paper_spectrum, read_card, write_events


@pytest.fixture
def fit(beamgrid, tmp_path):
    """Returns the report and the card."""

    def run(*arguments, **options):
        result = beamgrid("fit", *arguments, "-o", tmp_path / "card.toml", "--json", **options)
        report = json.loads(result.stdout)
        assert all(warning in result.stderr for warning in report["warnings"])
        assert len(report["warnings"]) == result.stderr.count("warning: ")
        return report, read_card(tmp_path / "card.toml")

    return run


@pytest.fixture
def refusal(beamgrid, tmp_path):
    return lambda *arguments: (
        beamgrid("fit", *arguments, "-o", tmp_path / "no.toml", status=2).stderr
    )


@pytest.fixture(scope="module")
def many():
    """Rows of (y-, y+). The beams differ, so that an exchange shows."""
    rng = np.random.default_rng(3)
    return rng.permutation(paper_spectrum("ilc500").draw(200_000, rng) ** [1, 2])


@pytest.fixture(scope="module")
def few(many):
    return many[:5000]


def losses(card):
    return spectra.card_spectrum(card).mean_loss()


def table(path, header, columns, separator=" "):
    np.savetxt(path, columns, "%.6g", separator, header=header, comments="")
    return path


def photons(n):
    return -np.expm1(-np.random.default_rng(4).gamma(1 / 3, 0.2, n))


@pytest.mark.parametrize(
    ("header", "unit", "order"),
    [
        ("E1(eV) E2(eV)", 250e9, 1),
        ("# E+ [MeV] E- [MeV]", 250e3, -1),
        ("E(e+)/TeV E(e-)/TeV", 0.25, -1),
        ("E1 E2\nkeV keV", 250e6, 1),
        ("# energies in MeV", 250e3, 1),
        ("# a 3 TeV machine\npositron_energy electron_energy", 250, -1),
        ("y_plus y_minus", 1, -1),
        ("", 1, 1),
    ],
)
def test_a_header_gives_the_unit_and_the_order(fit, tmp_path, few, header, unit, order):
    _, card = fit(table(tmp_path / "t", header, unit * few[:, ::order]), "--energy", 250)
    assert card["beams"]["energy"] == 250
    assert losses(card) == pytest.approx(1 - few.mean(axis=0), rel=0.01)


def test_a_fitted_card_has_the_catalogues_alpha(fit, tmp_path, few):
    _, card = fit(table(tmp_path / "t", "", 250 * few), "--energy", 250)
    assert card["isr"] == {"model": "ll", "alpha": "1/137.035999"}


@pytest.mark.parametrize(
    ("header", "row", "columns"),
    [
        ("", "BOTH {e[0]:.8g} {e[1]:.8g}", "2,3"),
        ("# n kind x1 x2 y1 y2", "{n} 3 {y[0]:.8f} {y[1]:.8f} 1 1", "x1,x2"),
        ("n;kind;Pos [MeV];Ele [MeV]", "{n};a;{m[1]:.8g};{m[0]:.8g}", "ele,pos"),
    ],
)
def test_an_option_names_the_energies(fit, refusal, tmp_path, few, header, row, columns):
    rows = (row.format(n=n, y=y, e=250 * y, m=250e3 * y) for n, y in enumerate(few, 1))
    file = tmp_path / "t"
    file.write_text("\n".join([header, *rows]) + "\n")
    assert "--energy-columns" in refusal(file, "--energy", 250)
    report, card = fit(file, "--energy", 250, "--energy-columns", columns)
    assert losses(card) == pytest.approx(1 - few.mean(axis=0), rel=0.01)
    assert "guess" not in str(report["warnings"])
    for wrong in ("2,9", "2,absent", "2,2", "2"):
        assert "--energy-columns" in refusal(file, "--energy", 250, "--energy-columns", wrong)


@pytest.mark.parametrize(
    ("name", "header", "width", "confirmation"),
    [
        ("t", "", 2, ""),
        ("t", "E1 E2 weight", 3, ""),
        ("lumi.ee.out", "", 6, ""),
        ("t", "", 17, ""),
        ("t", "", 3, "--energy-columns 1,2 --weight-column 3"),
        ("t", "electron positron x y", 4, "--energy-columns 1,2"),
        ("t", "E1 E2", 4, "--energy-columns 1,2"),
        ("t", "E1 E2 counts", 3, "--weight-column 3"),
    ],
)
def test_a_guess_at_the_columns_says_how_to_confirm_it(
    fit, tmp_path, few, name, header, width, confirmation
):
    rows = np.column_stack([250 * few, np.ones((len(few), width - 2))])
    file = table(tmp_path / name, header, rows)
    report, card = fit(file, "--energy", 250)
    guesses = [text.split("confirm it with ")[1] for text in report["warnings"] if "guess" in text]
    assert guesses == ([confirmation] if confirmation else [])
    if confirmation:
        confirmed, same = fit(file, "--energy", 250, *confirmation.split())
        assert same == card and "guess" not in str(confirmed["warnings"])


def test_a_header_names_muons(fit, refusal, tmp_path, few):
    file = table(tmp_path / "t", "E_mu- E_mu+", 250 * few)
    assert fit(file, "--energy", 250)[1]["beams"]["lepton"] == "muon"
    assert "muons" in refusal(file, "--energy", 250, "--lepton", "electron")


@pytest.mark.parametrize("form", [["--beams-only", "--format", "whizard"], []])
def test_what_sample_writes_is_read(fit, beamgrid, root, tmp_path, form):
    beamgrid("sample", root / "grids/ilc500-circe.h5", "-n", 20000, *form, "-o", tmp_path / "s")
    _, card = fit(tmp_path / "s", "--energy", 250)
    assert losses(card) == pytest.approx([0.022] * 2, abs=0.0015)


def test_an_unlucky_seed_is_no_poor_fit(fit, beamgrid, root, tmp_path):
    grid = root / "grids/ilc500-circe.h5"
    for seed in range(1, 5):
        beamgrid("sample", grid, "-n", "1e5", "--beams-only", "--seed", seed, "-o", tmp_path / "s")
        assert fit(tmp_path / "s", "--energy", 250)[0]["verdict"] == "good"


def test_a_run_folder_may_hold_much_else(fit, tmp_path, few):
    clean, _ = fit(write_events(tmp_path / "alone", 250 * few), "--energy", 250)
    run = tmp_path / "run"
    run.mkdir()
    (run / "lumi.ee.out.gz").write_bytes(
        gzip.compress((tmp_path / "alone").read_bytes()) + bytes(70_000)
    )
    (run / "lumi_ee.png").write_bytes(b"\x89PNG\r\n\x1a\n" + bytes(50))
    (run / "plot_lumi_eg.py").write_text("import numpy\n")
    for name in ("lumi.ee.out.dLdW.fne", "lumi.ee.out.bak", "lumi.ee.out~", "beam1.dat"):
        (run / name).write_text("100 1e30\n200 3e31\n")
    assert fit(run, "--energy", 250)[0] == clean
    (run / "lumi_ee_spectrum.txt").write_text("100 1e30\n200 3e31\n")
    report, _ = fit(run, "--energy", 250)
    assert report["beams"] == clean["beams"]
    assert "lumi_ee_spectrum.txt is left out" in report["warnings"][0]


def test_photon_weights_leave_out_the_rows_that_the_fit_does(fit, refusal, tmp_path, few):
    eg = 250 * np.column_stack([few[:, 0], photons(len(few))])
    eg[::10, 0] = -20
    write_events(tmp_path / "lumi.eg.out", eg)
    write_events(tmp_path / "lumi.ee.out", np.vstack([250 * few, [[-20, 250]] * 200]))
    summary = "energy.1=250;energy.2=250;\nlumi_ee=8;lumi_eg=4;\n"
    (tmp_path / "result.out").write_text(summary)
    _, card = fit(tmp_path)
    assert spectra.card_spectrum(card, "eg").weights.sum() == pytest.approx(0.45, rel=1e-5)
    report, _ = fit(tmp_path, "--luminosity", "0.5,0,0.2")
    assert report["channels"]["eg"]["luminosity"] == 0.5
    assert "gg, but no file holds it" in report["warnings"][0]
    (tmp_path / "result.out").write_text(summary + "charge_sign=1\n")
    assert "charge_sign" in refusal(tmp_path)


def test_real_photon_weights(fit, shared):
    report, _ = fit(shared / "beams/guineapig/clic3000")
    # The summary's lumi[0][2], lumi[2][1] and lumi[2][2] over its lumi[0][1].
    for channel, ratio in (("eg", 0.85263), ("ge", 0.85520), ("gg", 4.11159 / 4.84441)):
        assert report["channels"][channel]["luminosity"] == pytest.approx(ratio, rel=1e-3)


def other_kinds(few):
    noise = np.random.default_rng(5).normal(size=(len(few), 5))
    root_s = np.linspace(1, 500, 200)
    bins = " ".join(f"[{k + 2}]bin{k + 1}={w:g}e9(eV)" for k, w in enumerate(root_s))
    return {
        "spent beam": ("", np.column_stack([250 * few[:, 0], noise]), "no luminosity file"),
        "photon list": (
            "",
            np.column_stack([photons(len(few)), noise[:, :2]]),
            "no luminosity file",
        ),
        "bare dL/dW": ("", np.column_stack([root_s, root_s**4]), "dL/d√s"),
        "named dL/dW": ("sqrt(s) dL", np.column_stack([root_s**2 / 500, root_s]), "dL/d√s"),
        "WarpX in √s": (f"#[0]step() [1]time(s) {bins}", np.ones((3, 202)), "Luminosity2D"),
        "matrix": ("", np.outer(root_s, root_s), "one row for each bin"),
    }


@pytest.mark.parametrize("energy", [[], ["--energy", 250]])
def test_files_of_other_kinds_are_called_what_they_are(refusal, tmp_path, few, energy):
    for kind, (header, columns, message) in other_kinds(few).items():
        assert message in refusal(table(tmp_path / "t", header, columns), *energy), kind


def test_a_missing_unit_or_channel_is_not_blamed_on_the_energy(refusal, tmp_path, few):
    assert "give its unit" in refusal(table(tmp_path / "t", "", 250e3 * few), "--energy", 250)
    eg = 250 * np.column_stack([few[:, 0], photons(len(few))])
    assert "lumi.eg.out" in refusal(table(tmp_path / "t", "", eg), "--energy", 250)


def test_a_name_that_no_card_takes_is_refused_first(refusal, tmp_path):
    assert "--name" in refusal(tmp_path / "missing", "--name", "x" * 201)


def test_few_events_get_no_verdict(fit, tmp_path, few):
    events = 250 * few[:600] * np.random.default_rng(6).normal(1, 0.002, (600, 2))
    report, card = fit(write_events(tmp_path / "t", events), "--energy", 250)
    assert (report["verdict"], report["passed"]) == ("untested", None)
    assert "untested" in report["warnings"][-1]
    assert "untested" in card["note"]


def test_the_warning_of_a_poor_fit_is_in_the_report(fit, tmp_path, few):
    events = 250 * few * np.random.default_rng(6).normal(1, 0.003, (len(few), 1))
    report, _ = fit(write_events(tmp_path / "t", events), "--energy", 250, status=1)
    assert "the fit is poor" in report["warnings"][-1]


def histogram(y, edges):
    """Rows of E1_low, E2_low, E1_high, E2_high and the count, at 250 GeV."""
    counts = np.histogram2d(*y.T, [edges, edges])[0]
    ends = [np.meshgrid(e, e, indexing="ij") for e in (250 * edges[:-1], 250 * edges[1:])]
    return np.column_stack([a.ravel() for a in (*ends[0], *ends[1], counts)])


def by_centres(bins):
    return np.column_stack([(bins[:, :2] + bins[:, 2:4]) / 2, bins[:, 4]])


def check_bins(card, y, edges):
    """The card fills the table's bins as the events do."""
    drawn = spectra.draw_from_card(card, 400_000, np.random.default_rng(7))
    for beam in (0, 1):
        ours, theirs = (np.histogram(a[:, beam], edges)[0] / len(a) for a in (drawn, y))
        assert np.abs(np.cumsum(ours - theirs)).max() < 0.004


@pytest.mark.parametrize(
    "edges",
    [np.linspace(0, 1, 101), np.linspace(0, 1.024, 257), np.linspace(0.0025, 1.0075, 202)],
    ids=["ends at 1", "has an edge at 1", "has a centre at 1"],
)
def test_a_histogram_gives_the_spectrum_of_its_events(fit, tmp_path, many, edges):
    bins = by_centres(histogram(many, edges)) * [1e9, 1e9, 3.7e27]
    file = table(tmp_path / "t", " Luminosity per bin\n E1(eV) E2(eV) Unpolarized", bins)
    report, card = fit(file, "--energy", 250)
    assert report["verdict"] == "good"
    assert report["channels"]["ee"]["all"]["events"] == pytest.approx(len(many), rel=0.5)
    assert "spread" not in card["beams"]
    assert losses(card) == pytest.approx(1 - many.mean(axis=0), rel=0.02)
    assert "bins at the peak" in report["warnings"][0]


def test_the_layout_of_a_histogram_does_not_matter(fit, refusal, tmp_path, many):
    bins = histogram(many, np.linspace(0, 1.02, 52))
    centres = by_centres(bins)
    expected = losses(fit(table(tmp_path / "t", "E1,E2,lumi", centres, ","), "--energy", 250)[1])
    filled = np.random.default_rng(8).permutation(centres[centres[:, 2] > 0])
    for header, columns in (
        ("", filled),
        ("", bins[:, [0, 1, 4]]),
        ("E1_max E2_max counts", bins[:, 2:]),
        ("dL/dE1dE2 E2[MeV] E1[MeV]", centres[:, ::-1] * [0.01, 1e3, 1e3]),
        ("E1_low E2_low E1_high E2_high lumi", bins),
    ):
        _, card = fit(table(tmp_path / "t", header, columns), "--energy", 250)
        assert losses(card) == pytest.approx(expected, rel=0.005), header
    assert "--weight-column" in refusal(
        table(tmp_path / "t", "", centres[:, [0, 1, 2, 2]]), "--energy", 250
    )
    assert "--energy wrong" in refusal(table(tmp_path / "t", "", centres), "--energy", 280)


def test_uneven_bins_need_their_edges(fit, refusal, tmp_path, many):
    edges = np.r_[1 - np.linspace(1, 0.1, 40) ** 3, 1.001]
    bins = histogram(many, edges)
    assert "E1_low" in refusal(table(tmp_path / "t", "", by_centres(bins)), "--energy", 250)
    bins[:, 4] /= (bins[:, 2:4] - bins[:, :2]).prod(axis=1)
    file = table(tmp_path / "t", "E1_low E2_low E1_high E2_high dL/dE1dE2", bins)
    assert losses(fit(file, "--energy", 250)[1]) == pytest.approx(1 - many.mean(axis=0), rel=0.01)


def test_a_histogram_of_the_top_of_a_spectrum_says_so(fit, beamgrid, tmp_path, many):
    y = many * np.random.default_rng(9).normal(1, [0.0019, 0.0015], many.shape)
    edges = np.linspace(0.8, 1.0112, 67)
    report, card = fit(table(tmp_path / "t", "", by_centres(histogram(y, edges))), "--energy", 250)
    inside = y[(y > 0.8).all(axis=1)]
    assert "starts at y = 0.8" in str(report["warnings"])
    assert card["beams"]["spread"] == pytest.approx([0.0015, 0.0019], rel=0.05)
    assert losses(card) == pytest.approx(1 - inside.mean(axis=0), rel=0.02)
    check_bins(card, inside, edges)
    beamgrid("build", tmp_path / "card.toml", "-o", tmp_path / "grid.h5", "--tolerance", 1e-5)


def test_the_last_step_of_a_warpx_histogram_is_read(fit, refusal, tmp_path, many):
    folder = tmp_path / "DifferentialLuminosity2d"
    folder.mkdir()
    edges = [np.linspace(0.1, 1.02, 129), np.linspace(0, 1.05, 161)]
    for step, y in ((40, many**0.1), (80, many)):
        with h5py.File(folder / f"openpmd_{step:06}.h5", "w") as file:
            counts = np.histogram2d(*y.T, edges)[0]
            mesh = file.create_dataset(f"data/{step}/meshes/d2L_dE1_dE2", data=3e8 * counts.T)
            mesh.attrs["axisLabels"] = np.array([b"E2", b"E1"])
            mesh.attrs["gridGlobalOffset"] = [250e9 * e[0] for e in edges[::-1]]
            mesh.attrs["gridSpacing"] = [250e9 * (e[1] - e[0]) for e in edges[::-1]]
    _, card = fit(folder, "--energy", 250)
    assert losses(card) == pytest.approx(1 - many.mean(axis=0), rel=0.02)
    with h5py.File(tmp_path / "fields.h5", "w") as file:
        file["data/0/meshes/E"] = [1.0]
    assert "no mesh d2L_dE1_dE2" in refusal(tmp_path / "fields.h5")


def circe2(path, channels, support="averaged"):
    """Each channel is "pid1 pol1 pid2 pol2 lumi" and its rows of fractions."""
    text = f"CIRCE2 FORMAT#1\ndesign\n'LC' 500\nchannels\n{len(channels)} '{support}'\n"
    for head, y in channels:
        t = np.linspace(0, 1, 121) ** 3
        codes = head.split()[:3:2]
        edges = [t if code == "22" else np.r_[1 - t[:0:-1], 1 - 1e-9, 1] for code in codes]
        # Independent beams, so that few events give a smooth table.
        first, second = (np.histogram(y[:, k], edges[k])[0] / len(y) for k in (0, 1))
        text += f"pids\n{head}\nbins\n{len(first)} {len(second)} F\n"
        text += "".join("x\n" + "".join(f"{x:.12f} 0 1 0 0 1 1\n" for x in e) for e in edges)
        text += "weights\n" + "".join(f"{w:g}\n" for w in np.outer(second, first).ravel())
    path.write_text(text + "ECRIC2\n")
    return path


def test_circe2_particles_are_obeyed_or_refused(fit, refusal, tmp_path, many):
    file = tmp_path / "c.circe"
    channels = [("13 -1 -13 1 9", many), ("13 1 -13 1 1", many), ("13 1 13 1 1", many)]
    report, card = fit(circe2(file, channels, "helicities"))
    assert card["beams"]["lepton"] == "muon"
    assert card["beams"]["polarisation"] == {"minus": -0.8, "plus": 1}
    assert "(13, 13). They are left out" in report["warnings"][0]
    assert "muons" in refusal(file, "--lepton", "electron")
    for pair in ("11, 11", "2212, 2212", "11, -13"):
        head = pair.replace(",", " 0") + " 0 1"
        assert f"({pair})" in refusal(circe2(file, [(head, many)]))


def test_circe2_with_one_file_a_channel(fit, refusal, tmp_path, many):
    # The positron is the first beam in both files.
    ee = circe2(tmp_path / "a.circe", [("-11 0 11 0 1e34", many)])
    pairs = np.column_stack([many[:, 0], photons(len(many))])
    ge = circe2(tmp_path / "b.circe", [("-11 0 22 0 1e34", pairs)])
    assert "--luminosity" in refusal(ee, ge)
    assert "give them all" in refusal(ge)
    _, card = fit(ge, ee, "--luminosity", "0,0.574,0")
    assert spectra.card_spectrum(card, "ge").weights.sum() == pytest.approx(0.574, rel=1e-5)
    assert losses(card) == pytest.approx(1 - many.mean(axis=0)[::-1], rel=0.02)
    assert "one file for each channel" in refusal(ee, circe2(ge, [("11 0 -11 0 1", many)]))


def test_the_steps_of_a_coarse_circe2_table_are_no_misfit(fit, shared):
    files = sorted(shared.glob("faults/circe2-file-per-channel/*.circe"))
    report, _ = fit(*files, "--luminosity", "0.568,0.574,0.433")
    assert (report["verdict"], list(report["channels"])) == ("good", ["ee", "eg", "ge", "gg"])
    assert all(c["all"]["cells"] <= 40 * 40 + 1 for c in report["channels"].values())
