"""Tables of cross sections and lists of points, as people and programs write them."""

import csv
import json
import re

import numpy as np
import pytest
from scipy.special import ndtr

ROWS = [(200, 0), (220.5, 1.5), (250, 0.32)]
FORMULA = "sqrt(s) < 220.5 ? 1.5*(sqrt(s)-200)/20.5 : 1.5 - 0.04*(sqrt(s)-220.5)"


def table(head, row, foot=""):
    """`row` is a format in E (GeV), its half B, each in other units, sigma and the index n."""
    rows = [
        row.format(
            E=e, B=e / 2, MeV=e * 1e3, TeV=e / 1e3, low=e - 1, high=e + 1, sigma=s, twice=2 * s, n=n
        )
        for n, (e, s) in enumerate(ROWS, 1)
    ]
    return "\n".join([head, *rows, foot]) + "\n"


HEPDATA = (
    "#: table_doi: none\n#: description: Sigma of a process, at 3 beam energies.\n"
    "#: keyword cmenergies: 200.0-250.0\n#: RE,,,E+ E- --> {}\n"
    "SQRT(S) [GEV],SQRT(S) [GEV] LOW,SQRT(S) [GEV] HIGH,SIG [NB],stat +,stat -,"
    '"sys,lumi +","sys,lumi -"'
)
HEPDATA_ROW = "{E},{low},{high},{sigma},0.1,-0.1,2%,-2%"
WHIZARD = "#" * 79 + "\n# Plot:  {}\n{}#            x                   y       yerr       xerr"
WHIZARD_ROW = "   {E:.12E}  {sigma:.12E}  1.0E-03  0.0E+00"
WHIZARD_FOOT = "\n# Summary:\nn_entries = 3\n"
LABELS = 'title       = "Scan"\nx_label     = "$\\sqrt s$/TeV"\ny_label     = "$\\sigma$/fb"\n'
TWO_PLOTS = table(WHIZARD.format("isr", ""), "{E} {n} 0 0", WHIZARD_FOOT) + table(
    WHIZARD.format("born", ""), WHIZARD_ROW, WHIZARD_FOOT
)
TWO_REACTIONS = table(HEPDATA.format("X"), HEPDATA_ROW) + table(
    HEPDATA.format("Y"), "{MeV},0,0,{n},0,0,0,0"
)

NOT_SIGMA = ["Rb", "AFB", "A_LR", "|F|^2", "sigma/sigma_0", "sigma ratio", "dsigma/dcos [pb]"]
NOT_SIGMA += ["A_FB", "A_{fb}", "L [1/fb]", "L [/pb]", "L (pb-1)", "log10(sigma)", "s*sigma [nb]"]

# The text, the unit of the result, and the options.
CLEAN = {
    "beam energy": (table("# Ebeam [GeV]  sigma [pb]", "{B} {sigma}"), "pb", ""),
    "MeV": (table("# sqrt(s) [MeV]  sigma [fb]", "{MeV} {sigma}"), "fb", ""),
    "TeV in LaTeX": (table(r"$\sqrt{s}$ (TeV),$\sigma$ ($\mu$b)", "{TeV},{sigma}"), "ub", ""),
    "split words": (table("Sqrt S [Me V],Sigma", "{MeV},{sigma}"), None, ""),
    "symbols": (table("σ / nb\t√s / GeV", "{sigma}\t{E}"), "nb", ""),
    "words": (table("# cross section in fb   beam energy in GeV", "{sigma} {B}"), "fb", ""),
    "units in names": (table("# err_pb xsec_pb EcmMeV", "9 {sigma} {MeV}"), "pb", ""),
    "a row of units": (table("sqrt_s;sigma\nTeV;fb", "{TeV};{sigma}"), "fb", ""),
    "a comment of units": (table("# ecm sigma\n# [MeV] [ab]", "{MeV} {sigma}"), "ab", ""),
    "units in prose": (
        table(
            "# width = 4.1 MeV\n# The energies are in TeV, and the cross sections in fb",
            "{TeV} {sigma}",
        ),
        "fb",
        "",
    ),
    "prose and a header": (table("# units: MeV, nb\nsqrt_s,sigma", "{MeV},{sigma}"), "nb", ""),
    "a footer": (table("sqrt_s,sigma", "{MeV},{sigma}", "All energies are in MeV"), None, ""),
    "listed columns": (
        table("# column 1: sigma [fb]\n# column 2: energy per beam [GeV]", "{sigma} {B}"),
        "fb",
        "",
    ),
    "numbered columns": (table("# 1:run 2:E_cm 3:sigma", "{n} {E} {sigma}"), None, ""),
    "a title": (table("# sigma vs sqrt(s)", "{E} {sigma} 0.01"), None, ""),
    "unnamed errors": (table("# sigma sqrt(s)", "{sigma} {E} 0.01"), None, ""),
    "HEPData": (table(HEPDATA.format("X"), HEPDATA_ROW), "nb", ""),
    "HEPData bins": (
        table("'W [GEV] LOW','W [GEV] HIGH','SIG(Q) IN PB'", "{low},{high},{sigma}"),
        "pb",
        "",
    ),
    "HEPData reactions": (TWO_REACTIONS, "nb", "--table 1"),
    "MadGraph": (
        table("#run_name run_card#ebeam1 run_card#ebeam2 cross error", "r{n} {B} {B} {sigma} 1e-3"),
        "pb",
        "",
    ),
    "unequal beams": (
        table("ebeam1 ebeam2 cross(pb)", "{E} {B} {sigma}")
        .replace(" 100.0 ", " 50 ")
        .replace(" 110.25 ", " 55.125 ")
        .replace(" 125.0 ", " 62.5 "),
        "pb",
        "",
    ),
    "WHIZARD": (table(WHIZARD.format("a", ""), WHIZARD_ROW, WHIZARD_FOOT), None, ""),
    "WHIZARD's labels": (table(WHIZARD.format("a", LABELS), "{TeV} {sigma} 0 0"), "fb", ""),
    "WHIZARD's plots": (TWO_PLOTS, None, "--table 2"),
    "a factor in the unit": (table("ecm,sigma [1e-3 pb]", "{E},{sigma}"), "fb", ""),
    "a power in the unit": (table("ecm,sigma (10^{-33} cm^2)", "{E},{sigma}"), "nb", ""),
    "a factor under the names": (table("ecm,sigma\nGeV,1e-3 pb", "{E},{sigma}"), "fb", ""),
    "a factor in a comment": (table("# sigma in units of 10^-3 pb", "{E} {sigma}"), "fb", ""),
    "units in the rows": (table("", "{TeV} TeV {sigma} +- 0.01 fb"), "fb", ""),
    "a luminosity beside it": (table("ecm,L [1/fb],ZH [fb],A_FB", "{E},5,{sigma},0.1"), "fb", ""),
    "a product with a ratio": (table("ecm,sigma*BR [fb]", "{E},{sigma}"), "fb", ""),
    "a unit to convert": (table("ecm,sigma [nb]", "{E},{sigma}e-3"), "pb", "--sigma-unit pb"),
    "an asymmetry beside it": (table("ecm,sigma,A_LR", "{E},{sigma},0.1"), None, ""),
    "a title of sigma": (table("# Born cross section", "{E} {sigma}"), None, ""),
    "a reaction": (table("# e+e- -> Z H, cross section in fb", "{E} {sigma}"), "fb", ""),
    "a title of energy": (table("# Energy scan", "{E} {sigma}"), None, ""),
    "stars": (table("*****\n*  E(cm)  sigma(nb)\n*----", "{E} {sigma}"), "nb", ""),
    "an unknown name": (table("ecm,Rb", "{E},{sigma}"), None, "--sigma-column 2"),
    "joined files": (2 * table("# ecm sigma", "{E} {sigma}"), None, ""),
    "by name": (table("ecm,xs_lo,xs_nlo", "{E},7,{sigma}"), None, "--sigma-column xs_nlo"),
    "by number": (
        table("", "{n} {sigma} {B}"),
        "fb",
        "--energy-column 3 --sigma-column 2 --energy-is beam --sigma-unit fb",
    ),
    "options over the header": (table("ecm [GeV],xs", "{MeV},{sigma}"), None, "--energy-unit MeV"),
}


@pytest.fixture(scope="module")
def run(beamgrid, root):
    def command(grid, *options, **more):
        return beamgrid("xsec", root / "grids" / f"{grid}.h5", *options, **more)

    return command


@pytest.fixture(scope="module")
def xsec(run):
    def command(*arguments, **more):
        result = run(*arguments, "--json", **more)
        report = json.loads(result.stdout)
        assert all(warning in result.stderr for warning in report["warnings"])
        assert result.stderr.count("warning:") == len(report["warnings"])
        return report

    return command


@pytest.fixture(scope="module")
def expected(xsec):
    return xsec("fcce240ll", "--sigma", FORMULA, "--min-mass", 200)["full"]


# Of those, the readings that are not certain.
GUESSED = {"units in prose", "prose and a header", "a footer", "listed columns", "a title"}
GUESSED |= {"unnamed errors", "HEPData bins", "WHIZARD", "WHIZARD's labels", "WHIZARD's plots"}
GUESSED |= {"units in the rows", "a luminosity beside it"}


def confirmed(xsec, text, result, *options):
    """The result with the options that the one warning of a guess advises."""
    (warning,) = result["warnings"]
    assert "The columns are 1" in warning or "the first row is" in warning
    advice = re.fullmatch(r".* is a guess: .* confirm it with (--.*)", warning)[1]
    return xsec("fcce240ll", "--sigma", "-", *options, *advice.split(), input=text)


@pytest.mark.parametrize("form", CLEAN)
def test_what_a_table_states_is_obeyed(xsec, expected, form):
    text, unit, options = CLEAN[form]
    result = xsec("fcce240ll", "--sigma", "-", *options.split(), input=text)
    assert result["full"] == pytest.approx(expected, rel=1e-9)
    if form in GUESSED:
        result = confirmed(xsec, text, result, *options.split())
        assert result["full"] == pytest.approx(expected, rel=1e-9)
    assert (result["unit"], result["warnings"]) == (unit, [])


@pytest.mark.parametrize(
    ("head", "row", "advice"),
    [
        ("E [TeV],sigma", "{TeV},{sigma}", "--energy-is sqrt_s"),
        ("M_ll [GeV],sigma", "{E},{sigma}", "--energy-is sqrt_s"),
        ("# sigma against the beam energy", "{B} {sigma}", "--energy-is beam"),
        ("#run_name ebeam1 cross", "r{n} {B} {sigma}", "--energy-is beam --energy-column 2"),
        ("", "{E} {sigma} 0.001", "--energy-column 1 --sigma-column 2"),
        ("# foo bar", "{E} {sigma}", "--energy-column 1 --sigma-column 2"),
        ("# ZH production, cross section in fb", "{E} {sigma}", "--energy-column 1"),
        ("sqrt_s sigma", "{E} {sigma} 0.001", "--energy-column 1 --sigma-column 2"),
        ("sqrt_s,total", "{E},{sigma}", "--sigma-column 2"),
        ("# made with steps in MeV", "{E} {sigma}", "--energy-unit GeV"),
    ],
)
def test_a_guess_names_the_options_that_confirm_it(xsec, expected, head, row, advice):
    text = table(head, row)
    result = xsec("fcce240ll", "--sigma", "-", input=text)
    assert result["warnings"][0].endswith(advice)
    again = confirmed(xsec, text, result)
    assert [result["full"], again["full"]] == pytest.approx([expected] * 2, rel=1e-9)
    assert again["warnings"] == []


def test_too_few_names_name_no_column(run, xsec, expected):
    text = table("# W,GeV  pipi  KK  ppbar", "{E} 9 1 {sigma} 0.1 7 1")
    refused = run("fcce240ll", "--sigma", "-", "--sigma-column", "KK", input=text, status=2)
    assert "No header names all 7 columns" in refused.stderr
    result = xsec("fcce240ll", "--sigma", "-", "--sigma-column", 4, input=text)
    assert result["full"] == pytest.approx(expected, rel=1e-9)


@pytest.mark.parametrize("name", ["R_Born", "Born R", "R_dressed", "Rhad (vis)"])
def test_a_name_that_may_be_r_is_never_read_as_sigma(run, xsec, name):
    text = f"sqrt_s,{name},error\n200,2,0.1\n250,2,0.1\n"
    options = "fcce240ll", "--min-mass", 200, "--sigma"
    assert "--sigma-column" in run(*options, "-", input=text, status=2).stderr
    assert "--sigma-is R" in run(*options, "-", "--sigma-column", name, input=text, status=2).stderr
    result = xsec(*options, "-", "--sigma-column", name, "--sigma-is", "R", input=text)
    assert result["full"] == pytest.approx(xsec(*options, "2*86.8545/s")["full"], rel=1e-8)


@pytest.mark.parametrize(
    ("text", "guessed"),
    [
        ("mass [GeV]\n200,5\n210,25\n220,0\n245,5\n", False),
        ("# sqrt(s)\n200,5\n210,25\n220\n245,5\n", False),
        ("200.5\n210.25\n220\n245.5\n", False),
        ("n,mass\n1,200.5\n2,210.25\n3,220\n4,245.5\n", False),
        ("n,W\n1,200.5\n2,210.25\n3,220\n4,245.5\n", True),
        ("E\n200.5\n210.25\n220\n245.5\n", True),
        ("# masses in MeV below\n200500\n210250\n220000\n245500\n", True),
    ],
)
def test_nodes_have_the_same_two_tiers(beamgrid, text, guessed):
    result = beamgrid("spectrum", "isronlyll", "--sqrt-s", 240, "--nodes", "-", input=text)
    nodes = [float(row["node"]) for row in csv.DictReader(result.stdout.split())]
    assert nodes == [200.5, 210.25, 220, 245.5]
    assert ("is a guess" in result.stderr) == guessed


@pytest.mark.parametrize("text", ["", "mass [GeV]\n"])
def test_a_file_without_nodes_is_refused(beamgrid, text):
    result = beamgrid("spectrum", "fccee-zh-2025", "--nodes", "-", input=text, status=2)
    assert "holds no masses" in result.stderr


@pytest.mark.parametrize(
    ("head", "row", "option"),
    [
        ("ecm,sigma_LR", "{E},{sigma}", "--sigma-lr"),
        ("ecm,sigma_vis [nb]", "{E},{sigma}", "count twice"),
        (HEPDATA.format("X") + "\n230,229,231,-,,,,", HEPDATA_ROW, "1 of its rows have a dash"),
        ("ecm,sigma", "{E},0\n{E},{sigma}\n{E},{sigma}\n{E},{twice}", "plain mean"),
    ],
)
def test_what_may_be_a_slip_draws_a_warning(xsec, expected, head, row, option):
    result = xsec("fcce240ll", "--sigma", "-", input=table(head, row))
    assert result["full"] == pytest.approx(expected, rel=1e-9)
    assert option in "".join(result["warnings"])


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (table("ecm,xs_lo,xs_nlo", "{E},1,{sigma}"), "--sigma-column"),
        *((table(f"ecm,{name}", "{E},{sigma}"), "--sigma-column") for name in NOT_SIGMA),
        (table("ecm,sigma x 10^3 [pb]", "{E},{sigma}"), "--sigma-unit"),
        (table("ecm,1000*sigma [pb]", "{E},{sigma}"), "--sigma-unit"),
        (table("# R ratio vs energy", "{E} {sigma}"), "--sigma-is"),
        ("200 0 fb\n220 1500 fb\n250 0.32 pb\n", ":3: column 3: the unit"),
        (table("foo,bar", "{E},{sigma}"), "--energy-column"),
        (table("#run_name mass#25 cross", "r{n} {E} {sigma}"), "--energy-column"),
        (table("pT [GeV],sigma", "{E},{sigma}"), "--energy-column"),
        (table("sqrt_s [furlong],sigma", "{E},{sigma}"), "--energy-column"),
        (table("", "{n} {E} {sigma}"), "--energy-column"),
        (table("", "{B} {B} {sigma}"), "--energy-column"),
        (table("s [GeV],sigma", "{E},{sigma}"), "--energy-is"),
        (table("# sigma against sqrt(s) or the beam energy", "{E} {sigma}"), "--energy-is"),
        (table("# energy in MeV\n# energy in TeV", "{E} {sigma}"), "two units"),
        (table("ecm,sigma [pb/GeV]", "{E},{sigma}"), "differential"),
        (table("# sigma in pb, sqrt(s) in GeV", "{E} {sigma}"), "--sigma-column"),
        (TWO_PLOTS, "2 tables: choose one with --table"),
        (TWO_REACTIONS, "E+ E- --> Y"),
        (table("# ecm sigma", "{E} {n}") + table("# ecm/MeV sigma", "{MeV} 1"), "--table"),
        ("dependent_variables:\n- header: {name: SIG}\n", "as CSV"),
    ],
)
def test_doubt_is_refused_by_name(run, text, cause):
    result = run("fcce240ll", "--sigma", "-", input=text, status=2)
    assert cause in result.stderr
    assert result.stdout == ""


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("sqrt_s,R\n200,2\n250,2\n", ""),
        ("200 2\n250 2\n", "--sigma-is R"),
        (
            "* 2 points\n*  E(cm)  E(cm)_bin  R  +stat  'ShortCode  '  'comment  '\n"
            " 200.0  199.0  201.0  2.0  +0.1  'A 1  '  +0.1 'Two words  '\n"
            "                                         +0.2 'and 2 more  '\n"
            " 250.0  249.0  251.0  2.0  +0.1  'B 22 '  +0.1 '           '\n",
            "--energy-column 1 --sigma-column 4",
        ),
    ],
)
def test_the_ratio_r_becomes_a_cross_section(xsec, text, options):
    result = xsec("fcce240ll", "--sigma", "-", "--min-mass", 200, *options.split(), input=text)
    exact = xsec("fcce240ll", "--sigma", "2*86.8545/s", "--min-mass", 200)
    assert (result["unit"], result["full"]) == ("nb", pytest.approx(exact["full"], rel=1e-8))


def test_a_scan_is_read_back_as_a_table(run, xsec):
    scan = run("isronlyll", "--process", "zh", "--scan", "216:241:501", "--mu", 240).stdout
    options = "isronlyll", "--sqrt-s", 240
    direct = xsec(*options, "--process", "zh")["full"]
    assert xsec(*options, "--sigma", "-", input=scan)["full"] == pytest.approx(direct, rel=1e-4)


def test_a_table_that_starts_above_zero_cuts_the_integral(xsec):
    options = "isronlyll", "--sigma", "-", "--scan", "240:245:3"
    text = "230 1\n250 1\n"
    assert "the table cuts the integral" in xsec(*options, input=text)["warnings"][0]
    assert xsec(*options, "--min-mass", 230, input=text)["warnings"] == []


def test_a_table_may_end_a_few_sigma_past_the_spread(run, xsec):
    def options(top):
        return "isronlyll", "--sigma", "-", "--sqrt-s", 250 - top, "--spread", "500MeV"

    text = "200 0\n250 1\n"
    for pull, warns in [(6, False), (4.4, False), (3, True)]:
        result = xsec(*options(pull / 2), input=text)
        whole = xsec(*options(pull / 2), input=text + "300 2\n")
        assert abs(result["full"] - whole["full"]) <= min(result["full_error"], 1e-5)
        assert result["full_error"] < 1e-7 + ndtr(-pull)
        assert bool(result["warnings"]) == warns
    assert "Extend the table to 252" in run(*options(0), input=text, status=2).stderr


def test_a_long_table_under_a_spread_equals_its_formula(xsec):
    masses = np.linspace(230, 250, 50_000)
    # The ripple averages out within two rows.
    sigmas = (masses - 230) ** 2 * (1 + 0.1 * (-1) ** np.arange(masses.size))
    text = "".join(f"{mass} {sigma}\n" for mass, sigma in zip(masses, sigmas, strict=True))
    options = "fcce240ll", "--spread", 0.002, "--min-mass", 230, "--sigma"
    result, exact = xsec(*options, "-", input=text), xsec(*options, "(sqrt(s)-230)^2")
    assert result["full"] == pytest.approx(exact["full"], rel=1e-7)
    assert result["beamstrahlung_only"] == pytest.approx(result["born"], rel=0.02)


def test_the_shared_tables(beamgrid, xsec, shared, tmp_path):
    faults = shared / "faults"
    for path in [*faults.glob("sigma-header-ignored/*"), *faults.glob("sigma-ordinary-headers/*")]:
        result = xsec("fcce240ll", "--sigma", path)
        right = 0.2006139 if path.name == "s-gev2.dat" else 0.2006538
        guessed = path.stem in ("three-columns", "whizard-style")
        assert (round(result["full"], 7), len(result["warnings"])) == (right, guessed), path
    grid, folder = tmp_path / "spread.h5", faults / "sigma-eight-sigma"
    beamgrid("build", folder / "spread.toml", "-o", grid)
    options = "--sigma", folder / "to-350.txt", "--scan", "345:348:4", "--json"
    scan = json.loads(beamgrid("xsec", grid, *options).stdout)["scan"]
    right = [0.4860197599, 0.46455813, 0.45973491, 0.4644805]
    assert [point["full"] for point in scan] == pytest.approx(right, rel=2e-7)


@pytest.mark.parametrize(
    "text",
    [
        "x,mu [TeV]\n0.25,0.5\n",
        "# mu (MeV)  x\n5e5 0.25\n",
        "x;mu^2 [TeV^2]\n0,25;0,25\n",
        "# scales in TeV\nx,mu\n0.25,0.5\n",
        "x\tmu\n-\tMeV\n0.25\t5e5\n",
        "1-x,mu_GeV\n0.75,500\n",
        "x,μ²\n0.25,250000\n",
    ],
)
def test_points_obey_their_units(beamgrid, root, text):
    result = beamgrid("eval", root / "grids" / "isronlyll.h5", "--points", "-", input=text)
    row = next(csv.DictReader(result.stdout.split()))
    assert (float(row["x"]), float(row["mu2"])) == (0.25, 250000)
    assert ("is a guess" in result.stderr) == text.startswith("# scales")


@pytest.mark.parametrize("head", ["x,mu [GeV^2]", "x,mu2 [GeV]", "x [%],mu", "x,mu/mz"])
def test_points_in_doubt_are_refused(beamgrid, root, head):
    grid = root / "grids" / "isronlyll.h5"
    result = beamgrid("eval", grid, "--points", "-", input=f"{head}\n0.5,100\n", status=2)
    assert "does not fit" in result.stderr or "must name a column" in result.stderr
