"""What Python's jobs make of their arguments: each value keeps its type and its meaning."""

import sys
from pathlib import Path

import numpy as np
import pytest

pytestmark = pytest.mark.filterwarnings("error")

GRID = "fccee-zh-2025"


def root(mass):
    return np.sqrt(np.maximum(1 - (230 / mass) ** 2, 0))


def scalar_root(mass):
    return 0 if mass < 230 else float(root(mass))


@pytest.mark.parametrize(
    "sigma",
    [
        np.vectorize(scalar_root),
        lambda m: 1.0 * np.vectorize(scalar_root)(m),
        lambda m: np.ma.sqrt(1 - (230 / m) ** 2),
    ],
    ids=["vectorize", "vectorize inside", "masked"],
)
def test_sigma_that_is_0_below_a_threshold(bg, sigma):
    exact = bg.xsec(GRID, root, min_mass=230).full
    assert bg.xsec(GRID, sigma, min_mass=200).full == pytest.approx(exact, rel=1e-6)


@pytest.mark.parametrize("height", [1, 1e4])
def test_sigma_that_is_0_outside_a_narrow_window(bg, height):
    def bump(mass):
        return height * np.maximum(0.03**2 - (mass - 220) ** 2, 0)

    exact = bg.xsec(GRID, bump, min_mass=200).full
    found = bg.xsec(GRID, np.vectorize(lambda m: float(bump(m)) or 0), min_mass=200).full
    assert exact > 0 and found == pytest.approx(exact, rel=1e-6)


def test_a_fit_leaves_masked_events_out(bg):
    random = np.random.default_rng(1)
    minus, plus = 100 - 20 * random.beta(1 / 3, 4, (2, 4000)) * (random.random((2, 4000)) < 0.5)
    hidden = np.ma.masked_less(np.append(minus, np.full(500, 30)), 50)
    options = {"energy": 100, "model": "paper"}
    masked = bg.fit(minus=hidden, plus=np.append(plus, np.full(500, 100)), **options)
    assert masked.card == bg.fit(minus=minus, plus=plus, **options).card


def test_a_masked_point_is_refused(bg):
    with pytest.raises(bg.ArgumentError, match="nodes has masked"):
        bg.response(GRID, 240, np.ma.masked_equal([200, 220, 250], 220))
    with pytest.raises(bg.ArgumentError, match="x has masked"):
        bg.Grid(GRID).phi(-1, 11, x=np.ma.masked_less([0.1, 0.5], 0.2), mu=10)


@pytest.mark.parametrize("name", ["hadrons", "s"])
def test_a_path_is_a_file(bg, tmp_path, monkeypatch, name):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(bg.NotFoundError):
        bg.xsec(GRID, Path(name))
    Path(name).write_text("sqrt_s,sigma\n200,7\n250,7\n")
    assert bg.xsec(GRID, Path(name), min_mass=200).born == pytest.approx(7)


def test_a_function_is_no_built_in_process(bg):
    def mumu(mass):
        return 1 / mass

    assert bg.xsec("muon-3000-2023", mumu, min_mass=2900).warnings == []


def test_a_number_is_a_constant_sigma(bg):
    given = {"min_mass": 200, "pol_minus": -0.8}
    found = bg.xsec(GRID, sigma_lr=2, sigma_rl=0, **given)
    assert found.full == pytest.approx(bg.xsec(GRID, sigma_lr="2", sigma_rl="0", **given).full)


def test_text_in_a_setting_stays_text(bg):
    changes = {"citations": ["A, B", "[1] 'C'"], "note": '"quoted"', "nodes.mu": np.array([9, 10])}
    metadata = bg.build("isronlyll", changes).metadata
    assert metadata.citations.splitlines()[-2:] == ["A, B", "[1] 'C'"]
    assert (metadata.note, metadata.mu2_max) == ('"quoted"', 100)


def test_a_list_of_spreads_is_not_taken_for_the_beams_in_silence(bg):
    with pytest.warns(UserWarning, match=r"read as \(plus, minus\).*spreads"):
        bg.spectrum(GRID, [230, 250], sqrt_s=[239, 240], spread=[1e-3, 4e-3])
    with pytest.raises(bg.ArgumentError, match="spreads"):
        bg.spectrum(GRID, [230, 250], sqrt_s=[238, 239, 240], spread=[1e-3, 2e-3, 4e-3])


def test_a_cut_and_a_spread_for_each_energy(bg):
    energies, cuts, spreads = [236, 240], [231, 235], [0.2, 0.9]
    lists = {"min_mass": cuts, "spreads": spreads}
    alone = [
        bg.xsec(GRID, root, sqrt_s=e, min_mass=cut, spread=f"{spread} GeV").full
        for e, cut, spread in zip(energies, cuts, spreads, strict=True)
    ]
    assert bg.xsec(GRID, root, sqrt_s=energies, **lists).full == pytest.approx(alone, rel=1e-8)
    nodes = np.linspace(230.5, 250, 400)
    assert bg.response(GRID, energies, nodes, **lists) @ root(nodes) == pytest.approx(alone, 1e-6)
    for name, values in lists.items():
        with pytest.raises(bg.ArgumentError, match=f"{name} is a list of length 1"):
            bg.xsec(GRID, root, sqrt_s=energies, **{name: values[:1]})


@pytest.mark.parametrize(
    "call",
    [
        "grid.phi(-1, 11, x=x, mu=100)",
        "beamgrid.xsec(grid, lambda m: np.exp(x).mean() / m, min_mass=100)",
        "beamgrid.validate(grid, points=100_000, threads=2)",
    ],
)
def test_python_exits_while_a_daemon_thread_works(run, python_package, call):
    code = f"""if True:
        import threading, time, beamgrid, numpy as np
        grid, x, _ = beamgrid.Grid("fcce240ll"), np.full(20_000, 0.5), beamgrid.xsec
        def work():
            while True:
                {call}
        class SlowExit:
            def __del__(self, sleep=time.sleep):
                sleep(0.2)
        slow = SlowExit()
        threading.Thread(target=work, daemon=True).start()
        time.sleep(0.2)
    """
    assert run(sys.executable, "-c", code, env={"PYTHONPATH": python_package}).stderr == ""


def test_a_list_of_pairs_is_summed(bg, beamgrid):
    def luminosity(partons):
        return bg.spectrum("clic-380-2018", [100, 300], partons=partons, no_isr=True)[0]

    both = luminosity((22, 11)) + luminosity((-11, 22))
    assert luminosity([("a", "e-"), "e+,photon"]) == pytest.approx(both, rel=1e-9)
    asked = "--bins", "100:300:1", "--no-isr", "--partons", "a,e-", "--partons", "e+,22"
    row = beamgrid("spectrum", "clic-380-2018", *asked).stdout.splitlines()[1]
    assert float(row.split(",")[3]) == pytest.approx(both, rel=1e-9)
    with pytest.raises(bg.ArgumentError, match="helicity -1, 0 or"):
        luminosity("w+:2,w-:0")


def test_a_break_must_be_a_node(bg):
    with pytest.raises(bg.ArgumentError, match="node"):
        bg.response(GRID, 240, [200, 220, 250], breaks=[230])
