"""A process folder of MadGraph, and Born cross sections with the couplings of its model `sm`."""

import math
import re

# The mass and width of the Z that `beamgrid xsec` uses.
Z_BOSON = ("mz 91.1876", "wz 2.4952")
NO_CUTS = (*Z_BOSON, "ptl 0", "etal -1", "drll 0")

ALPHA, FERMI, MZ, WIDTH, PB = 1 / 132.507, 1.16639e-5, 91.1876, 2.4952, 3.89379304e8
SIN2 = 0.5 - math.sqrt(0.25 - math.pi * ALPHA / (math.sqrt(2) * FERMI * MZ**2))
VECTOR = 2 * SIN2 - 0.5
DENOMINATOR = f"((s-{MZ}^2)^2+({MZ}*{WIDTH})^2)"


def fermion_pairs(charge, isospin, colours, mass):
    """e+e- to a fermion pair. Like those below, it gives a formula for `xsec --sigma`, in pb."""
    scale, v = 1 / (4 * SIN2 * (1 - SIN2)), isospin - 2 * charge * SIN2
    square = f"{scale**2 * (VECTOR**2 + 0.25)}*s^2/{DENOMINATOR}"
    mixed = f"({-2 * charge * VECTOR * v * scale})*s*(s-{MZ}^2)/{DENOMINATOR}"
    b2 = f"(1-{4 * mass**2}/s)"
    terms = f"(3-{b2})/2*({charge**2}+{mixed}+{v**2}*{square})+{b2}/4*{square}"
    return f"{PB * colours * 4 * math.pi * ALPHA**2 / 3}/s*sqrt({b2})*({terms})"


def muon_pairs():
    return fermion_pairs(-1, -0.5, 1, 0)


def higgsstrahlung(minus=0, plus=0):
    left, right = (VECTOR - 0.5) ** 2, (VECTOR + 0.5) ** 2
    coupling = ((1 - minus) * (1 + plus) * left + (1 + minus) * (1 - plus) * right) / 2
    kallen = f"(1-{MZ + 125}^2/s)*(1-{125 - MZ}^2/s)"
    factor = PB * (FERMI * MZ**2) ** 2 / (24 * math.pi) * coupling
    return f"{factor}*s*sqrt({kallen})*({kallen}+12*{MZ}^2/s)/{DENOMINATOR}"


def gamma_gamma(pt):
    """Two photons to two massless leptons, above this transverse momentum."""
    c = f"sqrt(1-{4 * pt**2}/s)"
    return f"{PB * 4 * math.pi * ALPHA**2}/s*(log((1+{c})/(1-{c}))-{c})"


def gamma_lepton(pt):
    """Compton scattering above this transverse momentum."""
    c = f"sqrt(1-{4 * pt**2}/s)"
    return f"{PB * 2 * math.pi * ALPHA**2}/s*(log((1+{c})/(1-{c}))+{c}/2)"


class Process:
    """A process folder, into which each grid is exported."""

    def __init__(self, tools, folder, process, settings):
        self.beamgrid, self.call, self.python, madgraph = tools
        self.folder, self.settings, self.runs = folder / "process", settings, 0
        self.results, self.events = {}, {}
        (folder / "commands").write_text(f"generate {process}\noutput process -nojpeg\n")
        self.call(self.python, madgraph, "commands", cwd=folder)

    def launch(self, commands, events):
        """Returns what MadGraph printed."""
        self.runs += 1
        settings = (*self.settings, f"nevents {events}", "iseed 1")
        script = self.folder.with_name("commands")
        script.write_text(
            f"generate_events run{self.runs}\n"
            + "".join(f"set {setting}\n" for setting in settings)
            + f"{commands}done\n"
        )
        return self.call(
            self.python, self.folder / "bin/madevent", script, status=None, cwd=script.parent
        )

    def cross_section(self, commands, events):
        (self.folder / "lib/libpdf.a").unlink(missing_ok=True)
        printed = self.launch(commands, events)
        found = re.search(r"Cross-section :\s+(\S+) \+- (\S+) pb", printed)
        assert found, printed[-4000:]
        return tuple(map(float, found.groups()))

    def export(self, grid, label):
        folder = self.folder / "Source/PDF/lep_densities" / label
        self.beamgrid("export", grid, "--format", "madgraph", "-o", folder)
        return (folder / "launch.txt").read_text()

    def full(self, grid, events):
        if grid not in self.results:
            found = self.cross_section(self.export(grid, f"grid-{self.runs}"), events)
            self.results[grid] = found
            self.events[grid] = self.last_events
        return self.results[grid]

    def hook(self, grid, partons="lepton,lepton", *options, launch="launch.txt"):
        """Exports the grid as madgraph-beams, and returns the `set` commands of its launch.txt."""
        folder = self.folder.with_name("Beams")
        self.beamgrid(
            "export",
            grid,
            "--format",
            "madgraph-beams",
            "--partons",
            partons,
            "-o",
            folder,
            *options,
        )
        return (folder / launch).read_text()

    def through_hook(self, grid, events, commands="", partons="lepton,lepton"):
        return self.cross_section(self.hook(grid, partons) + commands, events)

    @property
    def last_events(self):
        return self.folder / f"Events/run{self.runs}/unweighted_events.lhe.gz"
