"""Sampling from Python."""

import csv
import dataclasses
import pickle
import sys
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from grids import SHIPPED


@pytest.fixture(scope="module")
def grid(bg, root):
    return bg.Grid(root / "tests/frozen/v1/grid.h5")


@pytest.fixture(scope="module")
def draws(bg, grid):
    """Each draw, as a function of 5 random numbers and one other argument between 0 and 1."""
    mapping, recovery = bg.Mapping(grid, mu=240), bg.Recovery(grid)
    return [
        lambda r, v: mapping.endpoint(r[..., :3], tau0=v),
        lambda r, v: mapping.adapted(r[..., :3], tau0=v),
        lambda r, v: mapping.resonant(r[..., :4], tau0=0.01, mass=91, width=v, sqrt_s=200 + v),
        lambda r, v: recovery.draw(r[..., :3], x_plus=v, omx_minus=0.01, mu=100 * v + 10),
        lambda r, v: recovery.draw(
            r[..., :3], x_plus=0.9, x_minus=0.8, mu=99, component=1 + (v > 0.5)
        ),
        lambda r, v: bg.BeamSpectrum(grid).draw(r + 0 * np.expand_dims(v, -1)),
    ]


def table(results):
    return np.stack(dataclasses.astuple(results), axis=-1)


def test_broadcasting_gives_what_single_points_give(draws):
    random = np.random.default_rng(1).random((5, 4)).T[:, None]
    values = np.array([0.2, 0.6, 0.9])
    for draw in draws:
        singles = [[table(draw(r, v)) for v in values] for r in random[:, 0]]
        np.testing.assert_array_equal(table(draw(random, values)), singles)
        assert np.isscalar(draw(random[0, 0], values[0]).component)
        assert draw(random[:0], values).component.shape == (0, 3)


def test_samplers_pickle_with_their_partons(bg, grid):
    r = np.full(5, 0.4)
    for sampler, draw in [
        (bg.Mapping(grid, 22, mu=100, gamma=0.95), lambda s: s.endpoint(r[:3], tau0=0.1)),
        (bg.Recovery(grid, 22), lambda s: s.draw(r[:3], x_plus=0.5, x_minus=0.5, mu=100)),
        (bg.BeamSpectrum(grid, 22), lambda s: s.draw(r)),
    ]:
        assert draw(sampler).component == 4
        assert (table(draw(pickle.loads(pickle.dumps(sampler)))) == table(draw(sampler))).all()


def test_bad_arguments(bg, grid):
    mapping, recovery = bg.Mapping(grid, mu=240), bg.Recovery(grid)
    r = np.full((2, 3), 0.5)
    point = {"x_plus": 0.5, "x_minus": 0.5, "mu": 100}
    for kind, cause, call in [
        (bg.ArgumentError, "last axis of 3", lambda: mapping.endpoint(r.T, tau0=0.5)),
        (bg.ArgumentError, "last axis of 5", lambda: bg.BeamSpectrum(grid).draw(0.5)),
        (bg.ArgumentError, "do not broadcast", lambda: mapping.endpoint(r, tau0=[0.1] * 3)),
        (bg.ArgumentError, "random number is 1.5", lambda: mapping.endpoint(3 * r, tau0=0.5)),
        (bg.RangeError, r"tau0 = 2 .*point 1", lambda: mapping.endpoint(r, tau0=[0.5, 2])),
        (bg.ArgumentError, "one scale", lambda: bg.Mapping(grid, mu=[100, 200])),
        (bg.ArgumentError, "gamma is 0.5", lambda: bg.Mapping(grid, mu=100, gamma=0.5)),
        (bg.ArgumentError, "beam is 0", lambda: mapping.gamma(0)),
        (bg.ArgumentError, "parton 13", lambda: bg.Recovery(grid, 13)),
        (bg.ArgumentError, "no component 7", lambda: recovery.draw(r, **point, component=7)),
        (bg.ArgumentError, "too large", lambda: recovery.draw(r, **point, component=2**32)),
        (TypeError, "integers", lambda: recovery.draw(r, **point, component=1.5)),
        (TypeError, "x_minus", lambda: recovery.draw(r, x_plus=0.5, mu=100)),
        (bg.RangeError, "outside", lambda: bg.integral_below(grid, 1, -11, x=0, mu=100)),
    ]:
        with pytest.raises(kind, match=cause):
            call()


def test_another_thread_runs_during_a_draw(bg, grid):
    # With the GIL held, this thread would not wake while the other uses nearly all of its time.
    recovery = bg.Recovery(grid)
    random = np.random.default_rng(2).random((100_000, 3))

    def draw():
        start = time.process_time()
        recovery.draw(random, x_plus=0.9, x_minus=0.9, mu=100, component=3)
        return time.process_time() - start

    clock = [time.process_time()]
    with ThreadPoolExecutor(1) as pool:
        work = pool.submit(draw)
        while not work.done():
            time.sleep(1e-4)
            clock.append(time.process_time())
    clock.append(time.process_time())
    assert np.diff(clock).max() < work.result() / 2


def test_monte_carlo_against_the_reference(bg, shared):
    with open(shared / "reference/xsec.csv") as file:
        rows = list(csv.DictReader(file))
    assert rows
    random = np.random.default_rng(3).random((200_000, 4))
    for row in rows:
        sqrt_s = float(row["sqrt_s"])
        tau0 = (float(row["min_mass"]) / sqrt_s) ** 2
        mapping = bg.Mapping(bg.Grid(row["grid"]), mu=sqrt_s)
        for points in (
            mapping.endpoint(random[:, :3], tau0=tau0),
            mapping.resonant(random, tau0=tau0, mass=91.1876, width=2.4952, sqrt_s=sqrt_s),
        ):
            names = {"s": points.x_plus * points.x_minus * sqrt_s**2, "sqrt": np.sqrt}
            terms = points.weight * eval(row["sigma"].replace("^", "**"), names)
            assert abs(terms.mean() - float(row["full"])) < 4 * terms.std() / len(terms) ** 0.5, row


@pytest.mark.slow
def test_types(run, python_package, root, tmp_path):
    sources = [root / "tests/frozen/consumers/sampling.py"]
    env = {"PYTHONPATH": python_package}
    run(sys.executable, "-m", "mypy", "--strict", *sources, env=env, cwd=tmp_path)


@pytest.mark.parametrize("name", [name for name in SHIPPED if name[-4:].isdigit()])
def test_adapted_weights_are_nearly_equal_on_every_design(bg, name):
    grid = bg.Grid(name)
    sqrt_s = 2 * np.sqrt(grid.metadata.energy[+1] * grid.metadata.energy[-1])
    grids = [grid]
    if grid.metadata.spread_correlation == 0:
        narrow = {"nodes.mu": [0.9 * sqrt_s, 1.1 * sqrt_s]}
        grids.append(bg.build(grid, narrow, fold_spread=True, tolerance=1e-6, threads=1))
    random = np.random.default_rng(1).random((50_000, 3))
    for one in grids:
        mapping = bg.Mapping(one, mu=sqrt_s)
        weights = [mapping.adapted(random, tau0=tau0).weight for tau0 in (1e-4, 0.1, 0.9)]
        efficiency = min(weight.mean() / weight.max() for weight in weights)
        print(f"{name}: the mean weight is {efficiency:.3f} of the largest")
        assert efficiency >= 0.3
