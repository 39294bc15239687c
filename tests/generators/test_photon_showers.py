"""Pythia, given examples/pythia/lhe.cmd alone, showers events with incoming photons."""

import re

import pytest
from les_houches import events_text, records, sampled

pytestmark = pytest.mark.slow


@pytest.mark.parametrize(
    ("grid", "energy", "partons"),
    [
        ("clic-380-2018", 190.0, (22, 11)),
        ("clic-380-2018", 190.0, (22, 22)),
        ("isronlynll", 120.0, (22, 22)),
    ],
)
def test_all_are_accepted_and_add_up(beamgrid, call, python, root, tmp_path, grid, energy, partons):
    options = "--partons", ",".join(map(str, partons)), "--mu", 2 * energy
    x = sampled(beamgrid, grid, 3000, "x_plus", "x_minus", options=options)
    x = x[:, (x.prod(axis=0) > 1e-4) & (x.max(axis=0) <= 1)][:, :300]
    text = events_text(*x, (energy, energy), plus_first=False, partons=partons)
    text = re.sub(r"(?s)<!--.*?-->\n", "", text)
    if 11 in partons:
        text = text.replace("-13 1 1 2", "22 1 1 2").replace("13 1 1 2", "11 1 1 2")
    path = tmp_path / "events.lhe"
    beamgrid("lhe", grid, "-", "--recoil", "-o", path, input=text)

    printed = call(python, root / "examples/pythia/shower.py", path)
    count = x.shape[1]
    assert count > 50 and f"accepted {count} of {count} " in printed
    assert float(re.search(r"imbalance (\S+) GeV", printed)[1]) < 1e-4
    collided = sum(event[:2, 9].sum() for event in records(path.read_text())) / count
    assert float(re.search(r"energy (\S+) GeV", printed)[1]) == pytest.approx(collided, abs=2e-3)
