"""The command's jobs. Energies are in GeV, and a grid is a Grid, a name or a path.

They release the GIL, heed Ctrl-C, and warn with a UserWarning.
"""

import json
import os
import warnings
from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, Any, Literal, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._arrays import Array
from ._errors import ArgumentError
from ._grid import Grid
from ._jobs_extension import _tools
from ._options import (
    BY_HELICITY,
    BeamOptions,
    SigmaOptions,
    choice,
    number,
    read,
    settings,
    vector,
    whole,
)
from ._reports import Collisions, CrossSection, Fit, Simulation, Validation
from ._sigma import Sigma

if TYPE_CHECKING:
    from typing_extensions import Unpack

Result = TypeVar("Result")
GridLike = Grid | str | os.PathLike[str]


def _opened(grid: GridLike) -> _core.Grid:
    if not isinstance(grid, Grid):
        name, grid = os.fsencode(grid), Grid(grid)
        if text := _tools.shadowing(name, grid._core):
            warnings.warn(f"beamgrid: {text}", stacklevel=3)
    if "helicity" in grid._state:
        raise ArgumentError("beamgrid: a job takes the grid itself, and not its helicity densities")
    return grid._core


def _adopted(core: _core.Grid) -> Grid:
    grid = Grid.__new__(Grid)
    grid.__setstate__({"content": _tools.content(core), "clamp": False})
    return grid


def _threads(threads: int | None) -> int:
    return _tools.all_cores() if threads is None else whole(threads, "threads", 1, 1e4)


def _run(job: Callable[..., Result], *arguments: object) -> Result:
    """Calls a job of the extension, and passes its warnings on to the user's line."""
    result, texts = _tools.with_warnings(job, *arguments)
    for text in texts:
        warnings.warn(f"beamgrid: {text}", stacklevel=3)
    return result


def xsec(
    grid: GridLike,
    sigma: Sigma | None = None,
    *,
    sqrt_s: ArrayLike | None = None,
    vary: bool = False,
    sizes: Mapping[str, float] | None = None,
    **options: "Unpack[SigmaOptions]",
) -> CrossSection:
    """Folds a cross section with the grid.

    `sigma` is a function of an array of masses, a formula in s, the path of a table, or the name of
    a built-in process. `vary` adds the shift from each variation, whose `sizes` may be set by
    "scale", "spread", "loss" and "emission".
    """
    given = read(options, SigmaOptions.__optional_keys__, sigma=sigma, sqrt_s=sqrt_s)
    if (sigma is None) == given.keys().isdisjoint(BY_HELICITY):
        raise ArgumentError("beamgrid: give either sigma, or sigma_lr, sigma_rl and their like")
    if sizes and not vary:
        raise ArgumentError("beamgrid: sizes needs vary=True")
    report = json.loads(
        _run(_tools.xsec, _opened(grid), given, dict(sizes or {}) if vary else None)
    )
    if sqrt_s is not None and np.ndim(sqrt_s) > 0:
        scan = report.setdefault("scan", [dict(report)])
        for key, value in scan[0].items():
            if key == "variations":
                report[key] = {
                    name: shift
                    | {k: np.array([one[key][name][k] for one in scan]) for k in ("full", "shift")}
                    for name, shift in value.items()
                }
            elif isinstance(value, int | float) and (
                key != "min_mass" or np.ndim(given.get(key, 0))
            ):
                kind = bool if isinstance(value, bool) else float
                report[key] = np.array([one[key] for one in scan], dtype=kind)
    return CrossSection(**report)


def response(
    grid: GridLike,
    sqrt_s: ArrayLike,
    nodes: ArrayLike,
    *,
    degree: int = 3,
    breaks: ArrayLike | None = None,
    no_isr: bool = False,
    **options: "Unpack[BeamOptions]",
) -> Array:
    """The matrix W, with a row for each energy, such that `W @ sigma(nodes)` is xsec's `full`.

    `nodes` are rising masses. Sigma is 0 below the first, and between two the polynomial of this
    `degree` through the nearest ones. It warns if luminosity lies above the last. No polynomial
    reaches across one of the `breaks`, the nodes at which sigma has a step or a kink. Such a node
    takes the value of sigma from above.
    """
    given = read(options, BeamOptions.__optional_keys__, sqrt_s=sqrt_s)
    masses = vector(nodes, "nodes")
    steps = np.empty(0) if breaks is None or np.size(breaks) == 0 else vector(breaks, "breaks")
    degree = whole(degree, "degree", 1, 7)
    weights = _run(_tools.response, _opened(grid), given, masses, degree, not no_isr, steps)
    return weights.reshape(-1, masses.size)


def spectrum(
    grid: GridLike,
    edges: ArrayLike,
    *,
    sqrt_s: ArrayLike | None = None,
    no_isr: bool = False,
    **options: "Unpack[BeamOptions]",
) -> Array:
    """The luminosity in each bin of the mass, with a row for each `sqrt_s` of an array."""
    given = read(options, BeamOptions.__optional_keys__, sqrt_s=sqrt_s)
    weights = _run(_tools.spectrum, _opened(grid), given, vector(edges, "edges"), not no_isr)
    return weights if sqrt_s is None else weights.reshape(*np.shape(sqrt_s), -1)


def collisions(
    grid: GridLike,
    count: int,
    *,
    sqrt_s: float | None = None,
    no_isr: bool = False,
    **options: "Unpack[BeamOptions]",
) -> Collisions:
    """Weighted pairs of colliding energies, for a sigma that depends on the two apart.

    The points are quasi-random, hold the energy spread, and are the same in every call.
    """
    energy = None if sqrt_s is None else number(sqrt_s, "sqrt_s")
    given = read(options, BeamOptions.__optional_keys__, sqrt_s=energy)
    size = whole(count, "count", 1, 1e8)
    return Collisions(*_run(_tools.collisions, _opened(grid), given, size, not no_isr))


def build(
    card: GridLike | Fit | Simulation,
    set: Mapping[str, object] | None = None,
    *,
    isr: str | None = None,
    tolerance: float | None = None,
    fold_spread: bool = False,
    threads: int | None = None,
) -> Grid:
    """A grid in memory, from a card's name, path or text, or from that of a Grid or a report.

    `set` changes the card's keys, as {"beams.loss_scale": 1.1}. None removes one. `isr` first puts
    that model's defaults in the place of the card's ISR.
    """
    given = (
        card.metadata.card
        if isinstance(card, Grid)
        else card.card
        if isinstance(card, Fit | Simulation)
        else card
    )
    is_text = isinstance(given, str) and ("\n" in given or given is not card)
    changes = read({}, frozenset(), isr=isr, set=set)
    if tolerance is not None:
        tolerance = number(tolerance, "tolerance", 1e-12, 0.1)
    core = _run(
        _tools.build,
        os.fsencode(given),
        is_text,
        changes,
        tolerance,
        bool(fold_spread),
        _threads(threads),
    )
    return _adopted(core)


def variations(
    grid: GridLike,
    *,
    sizes: Mapping[str, float] | None = None,
    isr: str | None = None,
    set: Mapping[str, object] | None = None,
    threads: int | None = None,
) -> dict[str, Grid]:
    """The grids behind `xsec(vary=True)`, by name. The scale needs none: give another `mu`."""
    changes = read({}, frozenset(), isr=isr, set=set)
    core = _run(_tools.changed, _opened(grid), changes, _threads(threads))
    built = _run(_tools.variations, core, dict(sizes or {}), _threads(threads))
    return {name: _adopted(core) for name, core in built}


def validate(
    grid: GridLike,
    *,
    points: int = 1000,
    seed: int = 1,
    tolerance: float | None = None,
    isr: str | None = None,
    set: Mapping[str, object] | None = None,
    threads: int | None = None,
) -> Validation:
    """Compares the grid with direct integration, in every cell and at more `points` a table."""
    if tolerance is not None:
        tolerance = number(tolerance, "tolerance", 1e-20, 1e3)
    counts = whole(points, "points", 1, 1e6), whole(seed, "seed", 0, 2**63)
    changes = read({}, frozenset(), isr=isr, set=set)
    core = _run(_tools.changed, _opened(grid), changes, _threads(threads))
    report = _run(_tools.validate, core, *counts, tolerance, _threads(threads))
    return Validation(**json.loads(report))


def _of_both(values: ArrayLike, name: str, low: float, high: float) -> list[float]:
    pair = [number(value, name, low, high) for value in vector(values, name)]
    if len(pair) > 2:
        raise ArgumentError(f"beamgrid: {name} must be one number, or (minus, plus)")
    return [pair[0], pair[-1]]


def _unmasked(*columns: Any) -> tuple[Any, ...]:
    given = [column for column in columns if column is not None]
    if len({np.shape(column) for column in given}) > 1 or not any(map(np.ma.is_masked, given)):
        return columns
    kept = ~np.any([np.ma.getmaskarray(column) for column in given], axis=0)
    return tuple(None if column is None else np.asarray(column)[kept] for column in columns)


def fit(
    *,
    minus: ArrayLike,
    plus: ArrayLike,
    energy: ArrayLike,
    weights: ArrayLike | None = None,
    name: str = "fit",
    lepton: Literal["electron", "muon"] = "electron",
    model: Literal["spline", "paper"] = "spline",
    spread: ArrayLike | None = None,
    max_components: int = 16,
) -> Fit:
    """Fits a card to the energies of the negative and the positive lepton in simulated collisions.

    `energy` is the nominal one of a beam, and `spread` a Gaussian's relative width in place of a
    fitted one. Each is one number, or (minus, plus).
    An event that is masked in any array is left out.
    """
    minus, plus, weights = _unmasked(minus, plus, weights)
    report, card = _run(
        _tools.fit,
        vector(minus, "minus"),
        vector(plus, "plus"),
        None if weights is None else vector(weights, "weights"),
        _of_both(energy, "energy", 1e-6, 1e12),
        name,
        11 if choice(lepton, "lepton", ("electron", "muon")) == "electron" else 13,
        choice(model, "model", ("spline", "paper")) == "paper",
        None if spread is None else _of_both(spread, "spread", 0, 0.1),
        whole(max_components, "max_components", 4, 32),
    )
    return Fit(**json.loads(report) | {"card": card})


def simulate(
    machine: str | os.PathLike[str],
    set: Mapping[str, object] | None = None,
    seed: int = 1,
    *,
    engine: Literal["builtin", "guineapig"] | None = None,
    guineapig: str | os.PathLike[str] | None = None,
    keep: str | os.PathLike[str] | None = None,
    accelerator: str | None = None,
    parameters: str | None = None,
    threads: int | None = None,
) -> Simulation:
    """Collides the bunches of a machine's name, path or text, and fits a card to the collisions.

    `set` changes the machine file's keys, as {"machine.particles": 1e10}. The engine is GuineaPig
    where `guineapig` or `keep` is given or `guinea` is on the PATH, and otherwise the built-in one.
    `accelerator` and `parameters` choose the blocks of a GuineaPig deck.
    """
    report, card = _run(
        _tools.simulate,
        os.fsencode(machine),
        isinstance(machine, str) and "\n" in machine,
        [] if set is None else settings(set),
        accelerator or "",
        parameters or "",
        "" if engine is None else choice(engine, "engine", ("builtin", "guineapig")),
        os.fsencode(guineapig or ""),
        os.fsencode(keep or ""),
        whole(seed, "seed", 0, 2**63),
        _threads(threads),
    )
    return Simulation(**json.loads(report) | {"card": card})
