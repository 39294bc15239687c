"""MadGraph's NLO code, unedited, on folded grids of the catalogue, against `xsec`."""

import json
import math
import os
import re

import numpy as np
import pytest
from les_houches import read_text, records
from madgraph import ALPHA, NO_CUTS, PB, Z_BOSON, fermion_pairs, gamma_gamma, muon_pairs
from real_emission import NeutrinoPairs

pytestmark = pytest.mark.slow

TOP = 173.0
BETA = f"sqrt(1-{4 * TOP**2}/s)"
PHOTONS_TO_TOPS = (
    f"{PB * 3 * (2 / 3) ** 4 * 2 * math.pi * ALPHA**2}/s"
    f"*((3-{BETA}^4)*log((1+{BETA})/(1-{BETA}))-2*{BETA}*(2-{BETA}^2))"
)
TOPS = fermion_pairs(2 / 3, 0.5, 3, TOP)
# Cuts on the mass of the outgoing neutrinos or dressed muons, and on their transverse momenta. The
# bounds come from a file, so that one compilation serves several runs.
WINDOW = """      logical function dummy_cuts(p, istatus, ipdg)
      implicit none
      include 'nexternal.inc'
      integer istatus(nexternal), ipdg(nexternal)
      double precision p(0:4, nexternal), q(0:3), m2, bounds(3)
      double precision dressed(0:4, nexternal)
      integer i, unit, codes(nexternal)
      data bounds /3*0d0/
      if (bounds(2) .eq. 0d0) then
        open (newunit=unit, file='{}')
        read (unit, *) bounds
        close (unit)
      endif
      call recombine_momenta_notagph(0.1d0, -1d0, .true., .true.,
     $     p, ipdg, dressed, codes)
      dummy_cuts = .false.
      q = 0
      do i = 3, nexternal
        if (abs(codes(i)) .lt. 12 .or. abs(codes(i)) .gt. 14) cycle
        if (sum(dressed(1:2, i)**2) .lt. bounds(3)**2) return
        q = q + dressed(0:3, i)
      enddo
      m2 = q(0)**2 - sum(q(1:3)**2)
      dummy_cuts = m2 .gt. bounds(1)**2 .and. m2 .lt. bounds(2)**2
      end
"""
PAIR_MASS = """      double precision function user_dynamical_scale(p)
      implicit none
      include 'nexternal.inc'
      double precision p(0:3, nexternal), q(0:3)
      q = p(0:3, 3) + p(0:3, 4)
      user_dynamical_scale = sqrt(q(0)**2 - sum(q(1:3)**2))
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


class RealEmission:
    """Runs of a process in [real=QED], on a catalogue design at NLL, beside their closed form."""

    def __init__(self, beamgrid, madgraph, folder, name, sqrt_s, process, *changes):
        self.beamgrid, self.madgraph, self.folder, self.sqrt_s = beamgrid, madgraph, folder, sqrt_s
        self.grid, export, self.last_commands = folder / "nll.h5", folder / "emela", None
        changes += "isr.model=dglap", "isr.renormalisation=gmu", f"nodes.mu=[40,{2 * sqrt_s}]"
        beamgrid(
            "build", name, *(f"--set={c}" for c in changes), "--tolerance", 1e-5, "-o", self.grid
        )
        beamgrid("export", self.grid, "--format", "emela", "-o", export)
        madgraph(
            folder,
            (export / "configure.txt").read_text()
            + "define ep = e+ a\ndefine em = e- a\n"
            + f"generate {process} [real=QED]\noutput process -nojpeg\n",
        )
        (folder / "user.f").write_text(WINDOW.format(folder / "bounds.txt") + PAIR_MASS)
        self.settings = (
            f"fixed_order=ON\norder=NLO\n{SETTINGS}{(export / 'launch.txt').read_text()}"
            "set photons_from_lepton False\nset fixed_qes_scale True\n"
            f"set qes_ref_fixed {sqrt_s}\nset req_acc_fo 0.004\nset custom_fcts {folder}/user.f\n"
        )

    def closed_form(self, low, high):
        return NeutrinoPairs(self.beamgrid, self.grid, self.sqrt_s, low, high)

    def run(self, low, high, commands="", pt=0):
        (self.folder / "bounds.txt").write_text(f"{low} {high} {pt}\n")
        option = "--nocompile" if commands == self.last_commands else ""
        if not option:
            (self.folder / "process/Source/run_card.inc").unlink(missing_ok=True)
        self.last_commands = commands
        return result(relaunch(self.madgraph, self.folder, self.settings + commands, option))

    def compare(self, low, high, exact=None, commands=""):
        """Returns MadGraph's error."""
        value, error = self.run(low, high, commands)
        exact = exact or self.closed_form(low, high).at_a_fixed_scale()
        print(f"from {low} to {high} GeV: {value:.5g} +- {error:.2g}, for {exact:.5g}")
        assert error < 0.005 * value and abs(value - exact) < 3 * error
        return error


def test_neutrino_pairs_with_the_return_to_the_z(beamgrid, madgraph, tmp_path):
    runs = RealEmission(beamgrid, madgraph, tmp_path, "fccee-zh-2025", 240, "e+ e- > vm vm~")
    for masses in (50, 300), (86, 96), (150, 200):
        runs.compare(*masses)


def test_muon_pairs_between_two_masses(beamgrid, madgraph, tmp_path):
    """Photons from the muons bring some 8% more pairs down from the peak than the Born term has.

    Unmended, the upper cut loses 60%. Unlike neutrinos, the muons have a lower cut that MadGraph
    knows, and a sector with an incoming photon whose bounds are not those of its Born term.
    """
    runs = RealEmission(beamgrid, madgraph, tmp_path, "fccee-zh-2025", 240, "e+ e- > mu+ mu-")
    value, error = runs.run(150, 200, "set mll_sf 150\nset req_acc_fo 0.01\n")
    above = [xsec(beamgrid, runs.grid, muon_pairs(), "--min-mass", mass) for mass in (150, 200)]
    print(f"{value:.4g} +- {error:.2g}, and the Born term is {above[0] - above[1]:.4g}")
    assert error < 0.02 * value and 1.03 < value / (above[0] - above[1]) < 1.13


def test_muon_pairs_with_photons_lose_their_dependence_on_the_scale(beamgrid, madgraph, tmp_path):
    """An incoming lepton takes the γγ Born term from a sector with another bound on the mass."""
    design = "fccee-zh-2025", 240, "ep em > mu+ mu-", "isr.factorisation=msbar"
    runs = RealEmission(beamgrid, madgraph, tmp_path, *design)
    commands = "set photons_from_lepton True\nset mll_sf 50\nset req_acc_fo 0.01\nset muf_ref_fixed"
    options = "--partons", "photon,photon", "--min-mass", 50, "--mu"
    born = [xsec(beamgrid, runs.grid, gamma_gamma(10), *options, mu) for mu in (60, 240)]
    nlo = [runs.run(50, 300, f"{commands} {mu}\n", pt=10)[0] for mu in (60, 240)]
    print("the Born term of two photons:", born, "and all at NLO:", nlo)
    assert abs(nlo[1] - nlo[0]) < (born[1] - born[0]) / 2

    with pytest.raises(AssertionError):
        runs.run(50, 300, f"{commands} 60\nset ptl 10\n")
    assert "goes down the beam pipe" in (tmp_path / "process/error").read_text()


def test_a_real_emission_that_add_process_counts_twice_stops_the_run(beamgrid, madgraph, tmp_path):
    """A run at LO has no real emission, and so goes on."""
    process = "e+ e- > mu+ mu- [real=QED]\nadd process a a > mu+ mu-"
    design = "fccee-zh-2025", 240, process, "isr.factorisation=msbar"
    runs = RealEmission(beamgrid, madgraph, tmp_path, *design)
    commands = "set photons_from_lepton True\nset mll_sf 50\nset req_acc_fo 0.01\n"
    with pytest.raises(AssertionError):
        runs.run(50, 300, commands, pt=10)
    assert "in one `generate`" in (tmp_path / "process/error").read_text()

    born = runs.settings.replace("order=NLO", "order=LO") + commands
    value, error = result(relaunch(madgraph, tmp_path, born, "--nocompile"))
    assert error < 0.02 * value


def test_muon_beams(beamgrid, madgraph, tmp_path):
    runs = RealEmission(beamgrid, madgraph, tmp_path, "muon-3000-2023", 3000, "mu+ mu- > ve ve~")
    runs.compare(150, 4000)


def test_a_dynamic_scale_and_photons(beamgrid, madgraph, tmp_path):
    """Each of them moves the result by far more than MadGraph's error."""
    design = "ilc-500-2013", 500, "e+ e- > vm vm~", "isr.resolved_photons=true"
    runs = RealEmission(beamgrid, madgraph, tmp_path, *design)
    pairs = runs.closed_form(50, 600)
    plain = pairs.at_a_fixed_scale()
    for exact, commands in (
        (pairs.at_the_pairs_mass(), "set fixed_fac_scale False\nset dynamical_scale_choice 10\n"),
        (plain + pairs.with_a_photon(), "set photons_from_lepton True\n"),
    ):
        assert abs(exact - plain) > 6 * runs.compare(50, 600, exact, commands)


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
