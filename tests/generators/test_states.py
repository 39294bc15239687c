"""The states of the model `sm`, in MadGraph's hook for beams and in LHAPDF."""

import json
import os
import re

import numpy as np
import pytest
from export_cases import read
from les_houches import read_text, records
from madgraph import FERMI, MZ, PB, SIN2

pytestmark = pytest.mark.slow

MW, MH = MZ * np.sqrt(1 - SIN2), 125


@pytest.fixture(scope="module")
def muons(beamgrid, tmp_path_factory):
    path = tmp_path_factory.mktemp("states") / "muons.h5"
    settings = "isr={model='sm'}", "beams.spread=0", "nodes.mu=[200,3000]", "nodes.x_min=0.01"
    beamgrid("build", "muon-3000-2023", *(f"--set={setting}" for setting in settings), "-o", path)
    return path


def longitudinal_w_to_higgs_pair(mass):
    """In pb, from the four tree diagrams in the unitary gauge."""
    s, v2 = mass[:, None] ** 2, 1 / (np.sqrt(2) * FERMI)
    energy = np.sqrt(s) / 2
    p, k = np.sqrt(energy**2 - MW**2), np.sqrt(energy**2 - MH**2)
    # The forward and the backward peak are equal, and cos(theta) = tanh(eta) resolves them.
    nodes, weights = np.polynomial.legendre.leggauss(200)
    cosine, weights = np.tanh(6 * (nodes + 1)), 6 * weights / np.cosh(6 * (nodes + 1)) ** 2
    product = (p**2 + energy**2) / MW**2
    amplitude = product * (1 + 3 * MH**2 / (s - MH**2))
    for c in (cosine, -cosine):
        t = MW**2 + MH**2 - 2 * (energy**2 - p * k * c)
        amplitude = amplitude + 2 * (MW**2 * product + (energy * (p - k * c) / MW) ** 2) / (
            t - MW**2
        )
    square = (2 * MW**2 / v2 * amplitude) ** 2
    return (PB * k / p / (32 * np.pi * s) * square) @ weights


def test_longitudinal_w_at_the_scale_of_the_mass(beamgrid, muons, process, tmp_path):
    masses, table = np.linspace(900, 3001, 200), tmp_path / "sigma.csv"
    rows = np.transpose([masses, longitudinal_w_to_higgs_pair(masses)])
    np.savetxt(table, rows, delimiter=",", header="sqrt_s,sigma", comments="")
    partons = "w+:0,w-:0"

    def xsec(cut):
        asked = "--sigma", table, "--partons", partons, "--mu", "shat", "--min-mass", cut, "--json"
        return json.loads(beamgrid("xsec", muons, *asked).stdout)["full"]

    # The diagrams cancel strongly, and MadGraph's default channel weights then miss the tail.
    settings = f"mz {MZ}", "wz 0", "ww 0", "wh 0", "dsqrt_shat 1000", "sde_strategy 2"
    run = process("w+{0} w-{0} > h h", settings)
    value, error = run.cross_section(run.hook(muons, partons, "--mu", "shat"), 10_000)
    exact = xsec(1000)
    print(f"{value:.6g} +- {error:.2g}, and xsec gives {exact:.6g}")
    assert error < 0.01 * value and abs(value - exact) < 3 * error

    text = read_text(run.last_events)
    total = np.array([event[:2, 8:10].sum(axis=0) for event in records(text)])
    mass = np.sqrt(total[:, 1] ** 2 - total[:, 0] ** 2)
    for cut in (1200, 1600):
        share = xsec(cut) / exact
        assert abs(np.mean(mass > cut) - share) < 3 * np.sqrt(share * (1 - share) / mass.size)
    scales = np.array(re.findall(r"<event>\n *\S+ +\S+ +\S+ +(\S+)", text), dtype=float)
    np.testing.assert_allclose(scales, mass, rtol=1e-5)

    assert "Cross-section" not in run.launch(run.hook(muons, "w+:0,w-:-1"), 100)
    assert "w-{L}" in re.sub(r"\s+", "", (run.folder / "error").read_text())


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (["--partons", "vm~,vm"], "vm~:1"),
        (["--partons", "za:1,a:1"], "interference"),
        (["--pol-minus", 0.5], "--isr sm"),
    ],
)
def test_what_madgraph_cannot_take_is_refused(beamgrid, muons, tmp_path, options, cause):
    line = "export", muons, "--format", "madgraph-beams", "-o", tmp_path, *options
    assert cause in beamgrid(*line, status=2).stderr


def test_lhapdf_reads_every_state(beamgrid, call, muons, python, tmp_path):
    beamgrid("export", muons, "--format", "lhapdf", "--name", "muons", "-o", tmp_path)
    points = [(x, 1 - x, mu2) for x in (0.02, 0.3, 0.7) for mu2 in (300.0**2, 2000.0**2)]
    tables = read(beamgrid, muons, points)
    minus = {parton: table[:, 2] for (_, beam, parton), table in tables.items() if beam < 0}
    states = [parton for parton in minus if abs(parton) > 10**7]
    assert len(states) == 59
    script = f"""
import lhapdf
lhapdf.setVerbosity(0)
minus, plus = lhapdf.mkPDF("muons_minus"), lhapdf.mkPDF("muons_plus")
for member, code in [(minus, code) for code in {[*states, -24]}] + [(plus, -10000024)]:
    print(*(member.xfxQ2(code, x, mu2) / x for x, _, mu2 in {points}))
"""
    printed = call(python, "-c", script, env={**os.environ, "LHAPDF_DATA_PATH": tmp_path})
    *found, summed, mirrored = np.loadtxt(printed.splitlines())
    for row, state in zip(found, states, strict=True):
        floor = 1e-6 * abs(minus[state]).max()
        np.testing.assert_allclose(row, minus[state], rtol=2e-3, atol=floor, err_msg=str(state))
    exact = sum(minus[-24 - (helicity + 2) * 10**7] for helicity in (-1, 0, 1))
    np.testing.assert_allclose(summed, exact, rtol=1e-3)
    np.testing.assert_allclose(mirrored, tables[0, 1, 30000024][:, 2], rtol=1e-3)
