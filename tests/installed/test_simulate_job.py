"""beamgrid.simulate, and the scan that the manual shows."""

import json
import signal
import sys
import time

import numpy as np
import pytest

SMALL = {"simulation.runs": 2, "simulation.macroparticles": 10_000}


def test_simulate_is_the_commands(bg, beamgrid, root, tmp_path):
    changes = SMALL | {"particles": [1e11, 2e11]}
    sets = [f"--set={key}={value}" for key, value in changes.items()]
    options = "--engine=builtin", "--seed=7", "--json", "-o", tmp_path / "card.toml"
    report = json.loads(beamgrid("simulate", "fccee-top-2025", *sets, *options).stdout)
    path = root / "grids/machines/fccee-top-2025.toml"
    for machine in (path, path.read_text()):
        result = bg.simulate(machine, changes, seed=7, engine="builtin")
        assert vars(result) == report | {"card": (tmp_path / "card.toml").read_text()}


def test_its_messages_name_keywords(bg):
    with pytest.raises(bg.ArgumentError, match='engine="guineapig"'):
        bg.simulate("clic-380-2018", {"emittance_y": "50 um"}, engine="builtin")
    with pytest.warns(UserWarning, match="left the mesh"):
        bg.simulate("fccee-top-2025", SMALL | {"simulation.half_width_x": 2}, engine="builtin")


def test_it_heeds_ctrl_c(bg):
    old = signal.signal(signal.SIGALRM, signal.default_int_handler)
    start = time.monotonic()
    signal.setitimer(signal.ITIMER_REAL, 0.3)
    with pytest.raises(KeyboardInterrupt):
        bg.simulate("ilc-250-2017", {"simulation.runs": 256}, engine="builtin", threads=2)
    signal.signal(signal.SIGALRM, old)
    assert time.monotonic() - start < 30


@pytest.mark.slow
def test_the_manual_shows_the_scan_of_the_charge(run, python_package, root, tmp_path):
    example = root / "examples/python/charge_scan.py"
    printed = run(
        sys.executable, example, "scan.svg", cwd=tmp_path, env={"PYTHONPATH": python_package}
    ).stdout
    shown = (root / "docs/guides/simulating.md").read_text().split("charge_scan.py scan.svg\n")[1]
    ours, manual = (np.loadtxt(text.splitlines()[1:5]) for text in (printed, shown))
    # Another processor rounds otherwise, and then its bunches kink as with another seed.
    assert ours == pytest.approx(manual, rel=0.08) and (tmp_path / "scan.svg").exists()
