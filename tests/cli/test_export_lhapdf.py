"""beamgrid export --format lhapdf, read with neopdf-hep."""

import json
import re

import numpy as np
import pytest
from export_cases import grid_fixture, read, sample  # noqa: F401
from scipy.integrate import simpson

PDF = pytest.importorskip("neopdf.pdf").PDF
ALIAS = -1
SETS = {1: "plus", -1: "minus"}


@pytest.fixture
def export(beamgrid, grid, tmp_path, monkeypatch):
    monkeypatch.setenv("NEOPDF_DATA_PATH", str(tmp_path))

    def make(name, *options):
        options = ("--format", "lhapdf", "-o", tmp_path, "--name", "set", *options)
        report = beamgrid("export", grid(name), *options).stdout
        # neopdf-hep 0.4 gives 0 for the code -11, so the antilepton goes by another.
        for path in tmp_path.glob("set_*/*"):
            path.write_text(re.sub(r"(?<=[ \[])-11(?=[ ,\]\n])", str(ALIAS), path.read_text()))
        return report

    return make


def largest_error(beamgrid, grid, name):
    """Over the points that lie clear of the floor in the measure of the error."""
    points = [(x, 1 - x, mu2) for x, omx, mu2 in sample(1500, 1e-12, name) if omx >= 1e-12]
    worst = 0
    for (n, beam, parton), table in read(beamgrid, grid, points).items():
        member = PDF.mkPDF(f"set_{SETS[beam]}", n)
        code = 22 if parton == 22 else ALIAS if beam * parton > 0 else abs(parton)
        phi = np.array([member.xfxQ2(code, x, mu2) / x for x, _, mu2 in points])
        if not table[:, 0].any():
            assert not phi.any()
            continue
        size = abs(table[:, 0])
        clear = size > 1e-5 * size[[x > 0.01 for x, _, _ in points]].max()
        worst = max(worst, abs(phi[clear] / table[clear, 2] - 1).max())
    return worst


@pytest.mark.parametrize(
    ("name", "tolerance"),
    [("fcce240ll", 1e-4), ("isronlynll", 1e-2), ("frozen", 1e-3), ("muons", 1e-3)],
)
def test_the_reported_error_is_that_of_another_reader(beamgrid, grid, export, name, tolerance):
    report = export(name, "--tolerance", tolerance, "--allow-loss")
    reported = max(map(float, re.findall(r"against the grid is (\S+)\.", report)))
    assert reported <= tolerance
    assert 0.3 * reported < largest_error(beamgrid, grid(name), name) < 1.1 * reported


def test_the_reported_share_is_what_the_set_lacks(beamgrid, grid, export):
    info = json.loads(beamgrid("info", grid("two"), "--json").stdout)
    weights = [component["weight"] for component in info["components"]]
    shares = re.findall(r"(\S+)% at mu = 240 GeV", export("two"))
    logit = np.linspace(np.log(1.001e-6), -np.log(1.001e-12), 4001)
    xs = 1 / (1 + np.exp(-logit))
    inside = sum(
        weight**0.5 * simpson([(1 - x) * member.xfxQ2(11, x, 240.0**2) for x in xs], x=logit)
        for weight, member in zip(weights, PDF.mkPDFs("set_plus"), strict=True)
    )
    # The LL density holds one lepton, to O(beta^3).
    assert float(shares[0]) / 100 == pytest.approx(1 - inside / sum(weights), abs=1.5e-3)


def test_card_text_stays_a_string(export):
    export("awkward", "--tolerance", 0.1)
    member = PDF.mkPDF("set_minus")
    assert member.x_min() == 1e-6
    assert (
        '#error "\\ --- XMin: [{&a <script>]]> \ufffd é μ @NAME@'
        in member.metadata().to_dict()["set_desc"]
    )


def test_members_of_an_older_export_go(export, tmp_path):
    export("many", "--tolerance", 0.1)
    assert len(PDF.mkPDFs("set_plus")) == 10
    export("paper", "--tolerance", 0.1)
    names = sorted(path.name for path in (tmp_path / "set_plus").iterdir())
    assert names == ["set_plus.info", "set_plus_0000.dat", "set_plus_0001.dat"]
