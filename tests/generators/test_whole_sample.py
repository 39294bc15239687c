"""examples/ilc250/run.sh: from one grid through MadGraph and Pythia to HepMC3."""

import json
import os

import numpy as np
import pytest
from les_houches import read_text, records, weights_of
from madgraph import higgsstrahlung

pytestmark = pytest.mark.slow

EVENTS = 500
PARTS = ["ee-LR", "ee-RL", "ea-LR", "ea-RL", "ae-LR", "ae-RL", "aa-both"]


@pytest.fixture(scope="module")
def environment(generators, program, pythia_prefix):
    folders = [
        generators / "python/bin",
        generators / "madgraph/MG5_aMC/bin",
        pythia_prefix / "bin",
    ]
    return os.environ | {
        "PATH": os.pathsep.join(map(str, [os.path.dirname(program), *folders, os.environ["PATH"]])),
        "PYTHIA8DATA": str(pythia_prefix / "share/Pythia8/xmldoc"),
        "EVENTS": str(EVENTS),
    }


@pytest.fixture(scope="module")
def sample(call, environment, root, tmp_path_factory):
    """The script fails unless Pythia accepts every event, under its own check of the energy."""
    folder = tmp_path_factory.mktemp("sample")
    call(root / "examples/ilc250/run.sh", cwd=folder, env=environment)
    return folder


@pytest.fixture(scope="module")
def read_hepmc(call, pythia_prefix, root, tmp_path_factory):
    reader, lib = tmp_path_factory.mktemp("hepmc") / "read", pythia_prefix / "lib"
    flags = f"-I{pythia_prefix}/include", f"-L{lib}", f"-Wl,-rpath,{lib}", "-lHepMC3"
    call("c++", root / "tests/generators/read_hepmc.cc", *flags, "-o", reader)
    return lambda path: np.loadtxt(call(reader, path).splitlines())


@pytest.mark.parametrize("part", PARTS)
def test_hepmc3_reads_every_event_and_each_adds_up_to_what_collided(sample, read_hepmc, part):
    rows = read_hepmc(sample / f"{part}.hepmc")
    text = read_text(sample / f"{part}.lhe")
    incoming = np.array([event[:2] for event in records(text)])
    assert len(rows) == len(incoming) == EVENTS
    assert (rows[:, :2] == incoming[:, :, 0]).all()
    for total in (rows[:, 2:6], rows[:, 6:10]):
        np.testing.assert_allclose(total, incoming[:, :, 6:10].sum(axis=1), atol=1e-4)
    # The electron runs along +z, and a photon comes from ISR or from beamstrahlung.
    for side, lepton in enumerate((11, -11)):
        assert set(rows[:, side]) - {22} == {lepton}
        assert part != "aa-both" or 22 in rows[:, side]
    stated = float(text.split("<init>\n")[-1].splitlines()[1].split()[0])
    assert rows[-1, -1] == pytest.approx(stated, rel=1e-2)


def test_a_reweighted_polarisation_agrees_with_xsec(beamgrid, call, environment, sample):
    commands = (sample / "ee-LR/commands.txt").read_text().replace("_events LR", "_events many")
    (sample / "many.txt").write_text(commands.replace("done", "set nevents 20000\ndone"))
    call("ee/bin/madevent", "many.txt", cwd=sample, env=environment)
    grid, other = sample / "ilc250.h5", sample / "other.h5"
    events = sample / "ee/Events/many/unweighted_events.lhe.gz"
    beamgrid("build", grid, "--set", "beams.polarisation={minus=0.3,plus=0}", "-o", other)
    written = beamgrid("lhe", grid, events, "--reweight", other, "-o", "-").stdout
    weights = weights_of(written)["other"] / float(
        written.split("<event ")[1].split("\n")[1].split()[2]
    )

    def xsec(minus, plus):
        asked = "--sigma", higgsstrahlung(minus, plus), "--min-mass", 216.2, "--json"
        return json.loads(beamgrid("xsec", grid, *asked).stdout)["full"]

    error = weights.std() / np.sqrt(weights.size)
    print(
        f"{weights.mean():.4f} +- {error:.4f}, and xsec gives {xsec(0.3, 0) / xsec(-0.8, 0.3):.4f}"
    )
    assert error < 0.02 and abs(weights.mean() - xsec(0.3, 0) / xsec(-0.8, 0.3)) < 3 * error
