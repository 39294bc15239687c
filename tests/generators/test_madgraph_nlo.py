"""MadGraph's NLO code, unedited, on folded grids of the catalogue, against `xsec`."""

import json
import math
import os
import re

import numpy as np
import pytest
from les_houches import read_text, records
from madgraph import ALPHA, PB, Z_BOSON, fermion_pairs, muon_pairs

pytestmark = pytest.mark.slow

TOP = 173.0
BETA = f"sqrt(1-{4 * TOP**2}/s)"
PHOTONS_TO_TOPS = (
    f"{PB * 3 * (2 / 3) ** 4 * 2 * math.pi * ALPHA**2}/s"
    f"*((3-{BETA}^4)*log((1+{BETA})/(1-{BETA}))-2*{BETA}*(2-{BETA}^2))"
)
TOPS = fermion_pairs(2 / 3, 0.5, 3, TOP)
SETTINGS = "".join(f"set {line}\n" for line in (*Z_BOSON, "iseed 1", "req_acc_fo 0.0024"))


@pytest.fixture(scope="module")
def madgraph(call, python, generators):
    def run(folder, commands, program=generators / "madgraph/MG5_aMC/bin/mg5_aMC"):
        (folder / "commands").write_text(commands)
        path = f"{python.parent}{os.pathsep}{os.environ['PATH']}"
        return call(
            python, program, "commands", cwd=folder, status=None, env=os.environ | {"PATH": path}
        )

    return run


@pytest.fixture(scope="module")
def nll(beamgrid, tmp_path_factory):
    """A catalogue grid with all that an electroweak run needs, and its export."""
    folder = tmp_path_factory.mktemp("nll")
    settings = "model=dglap", "renormalisation=gmu", "resolved_photons=true"
    changes = [f"--set=isr.{setting}" for setting in settings] + ["--set=nodes.mu=[200,1000]"]
    beamgrid(
        "build",
        "ilc-500-2013",
        *changes,
        "--fold-spread",
        "--tolerance",
        1e-5,
        "-o",
        folder / "g.h5",
    )
    beamgrid("export", folder / "g.h5", "--format", "emela", "-o", folder / "emela")
    return folder / "g.h5", folder / "emela"


def result(printed):
    found = re.findall(r"Total cross section:\s+(\S+) \+- (\S+) pb", printed)
    assert found, printed[-3000:]
    return tuple(map(float, found[-1]))


def xsec(beamgrid, grid, sigma, *options):
    return json.loads(beamgrid("xsec", grid, "--sigma", sigma, *options, "--json").stdout)["full"]


def relaunch(madgraph, folder, commands):
    return madgraph(folder, f"launch\n{commands}done\n", folder / "process/bin/aMCatNLO")


def agree(beamgrid, printed, grid, sigma, *options):
    value, error = result(printed)
    exact = xsec(beamgrid, grid, sigma, *options)
    print(f"{value:.6g} +- {error:.2g}, and xsec gives {exact:.6g}")
    assert error < 0.003 * value and abs(value - exact) < 3 * error


def through_emela(export, process, commands=""):
    return (
        (export / "configure.txt").read_text()
        + f"generate {process}\noutput process -nojpeg\n"
        + f"launch\nfixed_order=ON\norder=LO\n{SETTINGS}"
        + (export / "launch.txt").read_text()
        + f"{commands}done\n"
    )


@pytest.mark.parametrize(
    ("process", "sigma", "partons", "cut"),
    [("e+ e-", TOPS, "lepton,lepton", 480), ("a a", PHOTONS_TO_TOPS, "photon,photon", 400)],
    ids=["leptons", "photons"],
)
def test_tops_in_emelas_place(beamgrid, madgraph, nll, tmp_path, process, sigma, partons, cut):
    grid, export = nll
    printed = madgraph(tmp_path, through_emela(export, f"{process} > t t~ [LOonly=QED]"))
    agree(beamgrid, printed, grid, sigma, "--min-mass", 2 * TOP, "--partons", partons)
    above = relaunch(
        madgraph, tmp_path, f"fixed_order=ON\norder=LO\nset mxx_min_pdg {{6: {cut}}}\n"
    )
    agree(beamgrid, above, grid, sigma, "--min-mass", cut, "--partons", partons)


def test_the_return_to_the_z_is_right_at_born_or_stops(beamgrid, madgraph, tmp_path):
    name, sharp, export = "fccee-zh-2025", tmp_path / "sharp.h5", tmp_path / "emela"
    beamgrid("build", name, "--set", "beams.spread=0", "-o", sharp)
    beamgrid("export", sharp, "--format", "emela", "-o", export)
    printed = madgraph(
        tmp_path, through_emela(export, "e+ e- > mu+ mu- [real=QED]", "set mll_sf 50\n")
    )
    agree(beamgrid, printed, sharp, muon_pairs(), "--min-mass", 50)

    def stops(commands):
        printed = relaunch(madgraph, tmp_path, f"fixed_order=ON\n{commands}")
        assert "Total cross section" not in printed
        return (tmp_path / "process/error").read_text()

    assert "Cut the mass" in stops("order=NLO\nset iseed 2\n")
    assert "the grid needs" in stops("order=LO\nset ebeam1 121\n")
    beamgrid("export", name, "--format", "emela", "-o", export)
    assert "beams.spread=0" in stops("order=LO\n" + (export / "launch.txt").read_text())


def test_tops_at_nlo_in_qcd(beamgrid, madgraph, folded, tmp_path):
    name, folder = "ilc-500-2013", tmp_path / "process/Source/PDF/lep_densities/ilc"
    madgraph(
        tmp_path, "import model loop_sm\ngenerate e+ e- > t t~ [QCD]\noutput process -nojpeg\n"
    )
    beamgrid("export", folded(name), "--format", "madgraph", "-o", folder)
    settings = (folder / "launch_nlo.txt").read_text() + SETTINGS
    born = relaunch(madgraph, tmp_path, f"fixed_order=ON\norder=LO\n{settings}")
    agree(beamgrid, born, name, TOPS, "--min-mass", 2 * TOP)
    fixed, matched = (
        result(relaunch(madgraph, tmp_path, f"{mode}order=NLO\n{settings}{more}"))
        for mode, more in (
            ("fixed_order=ON\n", "set req_acc_fo 0.01\n"),
            ("fixed_order=OFF\nshower=OFF\n", "set nevents 4000\n"),
        )
    )
    print("with QCD:", fixed, "and with events:", matched)
    assert 1.06 < fixed[0] / result(born)[0] < 1.2
    assert abs(matched[0] - fixed[0]) < 3 * math.hypot(matched[1], fixed[1])

    # Far above the threshold, QCD is a nearly constant factor.
    text = read_text(next((tmp_path / "process/Events").glob("*/events.lhe.gz")))
    masses = np.array([2 * np.sqrt(event[0, 9] * event[1, 9]) for event in records(text)])
    signs = np.sign(np.array(re.findall(r"<event.*>\s*\S+ +\S+ +(\S+)", text), dtype=float))
    top = signs[masses > 450].sum()
    exact = np.divide(*(xsec(beamgrid, name, TOPS, "--min-mass", mass) for mass in (495, 450)))
    error = np.sqrt(exact * (1 - exact) * np.sum(masses > 450)) / top
    print(f"a share of {signs[masses > 495].sum() / top:.4f}, and xsec gives {exact:.4f}")
    assert abs(signs[masses > 495].sum() / top - exact) < 3 * error
