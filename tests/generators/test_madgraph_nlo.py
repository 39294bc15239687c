"""MadGraph's NLO code, unedited, on folded grids of the catalogue, against `xsec`."""

import json
import math
import os
import re

import numpy as np
import pytest
from les_houches import read_text, records
from madgraph import ALPHA, MZ, NO_CUTS, PB, SIN2, VECTOR, WIDTH, Z_BOSON, fermion_pairs

pytestmark = pytest.mark.slow

TOP = 173.0
BETA = f"sqrt(1-{4 * TOP**2}/s)"
PHOTONS_TO_TOPS = (
    f"{PB * 3 * (2 / 3) ** 4 * 2 * math.pi * ALPHA**2}/s"
    f"*((3-{BETA}^4)*log((1+{BETA})/(1-{BETA}))-2*{BETA}*(2-{BETA}^2))"
)
TOPS = fermion_pairs(2 / 3, 0.5, 3, TOP)
# A cut on the mass of the first two outgoing particles. It reads its bounds from a file, so that
# one compilation serves several runs.
WINDOW = """      logical function dummy_cuts(p, istatus, ipdg)
      implicit none
      include 'nexternal.inc'
      integer istatus(nexternal), ipdg(nexternal)
      double precision p(0:4, nexternal), q(0:3), m2, bounds(2)
      integer unit
      data bounds /2*0d0/
      if (bounds(2) .eq. 0d0) then
        open (newunit=unit, file='{}')
        read (unit, *) bounds
        close (unit)
      endif
      q = p(0:3, 3) + p(0:3, 4)
      m2 = q(0)**2 - sum(q(1:3)**2)
      dummy_cuts = m2 .gt. bounds(1)**2 .and. m2 .lt. bounds(2)**2
      end
"""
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


def relaunch(madgraph, folder, commands, option=""):
    return madgraph(folder, f"launch {option}\n{commands}done\n", folder / "process/bin/aMCatNLO")


def agree(beamgrid, printed, grid, sigma, *options):
    value, error = result(printed)
    exact = xsec(beamgrid, grid, sigma, *options)
    print(f"{value:.6g} +- {error:.2g}, and xsec gives {exact:.6g}")
    assert error < 0.003 * value and abs(value - exact) < 3 * error


def through_emela(export, process, commands="", launch="launch.txt"):
    return (
        (export / "configure.txt").read_text()
        + f"generate {process}\noutput process -nojpeg\n"
        + f"launch\nfixed_order=ON\norder=LO\n{SETTINGS}"
        + (export / launch).read_text()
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


def neutrino_pairs(beamgrid, grid, sqrt_s, low, high):
    """The closed form of [real=QED] between two masses, in Delta with mu = Q_ES = sqrt_s."""

    def born(s):
        couplings = (VECTOR**2 + 0.25) / 2 / (4 * SIN2 * (1 - SIN2)) ** 2
        return (
            PB * 4 * np.pi * ALPHA**2 / 3 * couplings * s / ((s - MZ**2) ** 2 + (MZ * WIDTH) ** 2)
        )

    step = (high - low) / round(8000 * (high - low) / sqrt_s)  # Both cuts are edges of bins.
    count = int((1.02 * sqrt_s - low) / step)
    table = beamgrid("spectrum", grid, "--bins", f"{low}:{low + count * step}:{count}").stdout
    bins = np.loadtxt(table.splitlines()[1:], delimiter=",")
    s = bins[:, 1:3].mean(axis=1) ** 2
    inside, log = born(s) * (s < high**2), np.log(s / sqrt_s**2)
    # The integral over the z that leave the mass inside the cuts, in ln z.
    nodes, weights = np.polynomial.legendre.leggauss(400)
    first, last = np.log(low**2 / s)[:, None], np.minimum(np.log(high**2 / s), 0)[:, None]
    z = np.exp(first + (last - first) * (1 + nodes) / 2)
    emission = ((1 + z**2) * born(z * s[:, None]) - 2 * inside[:, None]) / (1 - z)
    integral = (emission * z * (last - first) / 2) @ weights + 2 * inside * np.log(1 - low**2 / s)
    soft = 3 * log / 2 + np.pi**2 / 3 - 2 - (np.pi**2 - 8 - log**2 + 3 * log) / 2
    return bins[:, 3] @ (inside + ALPHA / np.pi * ((log - 1) * integral + inside * soft))


def real_emission(beamgrid, madgraph, folder, name, sqrt_s, process):
    """Gives a function of two masses, which compares a run between them with the closed form."""
    grid, export = folder / "nll.h5", folder / "emela"
    changes = "isr.model=dglap", "isr.renormalisation=gmu", f"nodes.mu=[{sqrt_s / 2},{2 * sqrt_s}]"
    beamgrid("build", name, *(f"--set={c}" for c in changes), "--tolerance", 1e-5, "-o", grid)
    beamgrid("export", grid, "--format", "emela", "-o", export)
    madgraph(
        folder,
        (export / "configure.txt").read_text()
        + f"generate {process} [real=QED]\noutput process -nojpeg\n",
    )
    cuts, bounds = folder / "window.f", folder / "bounds.txt"
    cuts.write_text(WINDOW.format(bounds))
    settings = (
        f"fixed_order=ON\norder=NLO\n{SETTINGS}{(export / 'launch.txt').read_text()}"
        "set photons_from_lepton False\nset fixed_qes_scale True\n"
        f"set qes_ref_fixed {sqrt_s}\nset req_acc_fo 0.004\nset custom_fcts {cuts}\n"
    )

    def compare(low, high):
        option = "--nocompile" if bounds.exists() else ""
        bounds.write_text(f"{low} {high}\n")
        value, error = result(relaunch(madgraph, folder, settings, option))
        exact = neutrino_pairs(beamgrid, grid, sqrt_s, low, high)
        print(f"from {low} to {high} GeV: {value:.5g} +- {error:.2g}, for {exact:.5g}")
        assert error < 0.005 * value and abs(value - exact) < 3 * error

    return compare


def test_neutrino_pairs_with_the_return_to_the_z(beamgrid, madgraph, tmp_path):
    compare = real_emission(beamgrid, madgraph, tmp_path, "fccee-zh-2025", 240, "e+ e- > vm vm~")
    for masses in (50, 300), (86, 96), (150, 200):
        compare(*masses)


def test_muon_beams(beamgrid, madgraph, tmp_path):
    real_emission(beamgrid, madgraph, tmp_path, "muon-3000-2023", 3000, "mu+ mu- > ve ve~")(
        150, 4000
    )


def test_a_rapidity_cut_at_halhf_agrees_with_the_hook(beamgrid, madgraph, process, tmp_path):
    """With the electron along +z. An untested version of MadGraph is not mended, and stops."""
    name, export = "halhf-250-2025", tmp_path / "emela"
    beamgrid("export", name, "--format", "emela", "-o", export)
    commands = through_emela(
        export,
        "e- e+ > mu+ mu- [LOonly=QED]",
        "set mll_sf 50\nset etal 1\nset req_acc_fo 0.005\n",
        "launch_minus_first.txt",
    )
    value, error = result(madgraph(tmp_path, commands))
    hook = process("e+ e- > mu+ mu-", (*NO_CUTS, "mmll 50")).through_hook(
        name, 5000, "set etal 1\n"
    )
    print(f"{value:.5g} +- {error:.2g}, and the hook gives", hook)
    assert error < 0.01 * value and abs(value - hook[0]) < 3 * math.hypot(error, hook[1])

    (tmp_path / "process/SubProcesses/MGVersion.txt").write_text("3.5.70")
    (tmp_path / "process/Source/run_card.inc").unlink()
    assert "Total cross section" not in relaunch(madgraph, tmp_path, "fixed_order=ON\norder=LO\n")
    assert "Use MadGraph 3.5.7" in (tmp_path / "process/error").read_text()


def test_tops_at_nlo_in_qcd(beamgrid, madgraph, folded, tmp_path):
    """The fixed order goes through `pdlabel`, and the events go through eMELA's place."""
    name, folder = "ilc-500-2013", tmp_path / "process/Source/PDF/lep_densities/ilc"
    beamgrid("export", name, "--format", "emela", "-o", export := tmp_path / "emela")
    madgraph(
        tmp_path,
        (export / "configure.txt").read_text()
        + "import model loop_sm\ngenerate e+ e- > t t~ [QCD]\noutput process -nojpeg\n",
    )
    beamgrid("export", folded(name), "--format", "madgraph", "-o", folder)
    settings = (folder / "launch_nlo.txt").read_text() + SETTINGS
    born = relaunch(madgraph, tmp_path, f"fixed_order=ON\norder=LO\n{settings}")
    agree(beamgrid, born, name, TOPS, "--min-mass", 2 * TOP)
    fixed = result(
        relaunch(madgraph, tmp_path, f"fixed_order=ON\norder=NLO\n{settings}set req_acc_fo 0.01\n")
    )
    (tmp_path / "process/lib/libpdf.a").unlink()
    settings = (export / "launch.txt").read_text() + "set nevents 4000\n"
    matched = result(
        relaunch(madgraph, tmp_path, f"fixed_order=OFF\nshower=OFF\norder=NLO\n{settings}")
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
