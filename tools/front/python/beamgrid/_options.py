"""From the options of a job, as Python's users give them, to what the extension takes."""

import os
from collections.abc import Callable, Mapping, Sequence
from typing import Any, Literal, TypedDict

import numpy as np
from numpy.typing import ArrayLike

from ._arrays import Array, reals
from ._errors import ArgumentError

Sigma = Callable[[Array], ArrayLike] | str | os.PathLike[str]
BY_HELICITY = "sigma_ll", "sigma_lr", "sigma_rl", "sigma_rr"


class BeamOptions(TypedDict, total=False):
    """What is not given stays the grid's. A pair has the positive beam first, or names both."""

    isr: str
    """A model, such as "radiator", in place of the card's ISR. The grid is built in memory."""
    set: Mapping[str, object]
    """Changes to the card's keys, as for `build`. They follow `isr`."""
    partons: str | Sequence[int | str] | Mapping[str, int | str]
    """Each a PDG code, "lepton" or "photon"."""
    min_mass: ArrayLike
    """The cut on the mass: one for all energies, or one for each."""
    mu: float | Literal["shat"]
    """The scale of the ISR: sqrt(s) by default, and with "shat" each collision's own mass."""
    pol_minus: float
    pol_plus: float
    spread: float | str | Sequence[float] | Mapping[str, float]
    """The relative width of a Gaussian in each beam, or that of sqrt(s) with a unit, as "4 MeV"."""
    spreads: ArrayLike
    """The rms of sqrt(s) in GeV: one for all energies, or one for each."""
    spread_correlation: float
    threads: int


class SigmaOptions(BeamOptions, total=False):
    """`sigma_lr` is for a left-handed negative lepton. The last ones say how to read a table."""

    sigma_ll: Sigma
    sigma_lr: Sigma
    sigma_rl: Sigma
    sigma_rr: Sigma
    sigma_unit: Literal["mb", "ub", "nb", "pb", "fb", "ab"]
    energy_column: str | int
    sigma_column: str | int
    energy_is: Literal["sqrt_s", "s", "beam"]
    sigma_is: Literal["sigma", "R"]
    energy_unit: Literal["eV", "keV", "MeV", "GeV", "TeV"]
    table: int


def vector(values: ArrayLike, name: str) -> Array:
    """One or more numbers, in one dimension."""
    try:
        array = np.atleast_1d(reals(values, name))
    except (TypeError, ValueError) as error:
        raise ArgumentError(f"beamgrid: {name} must be real numbers") from error
    if array.ndim != 1 or array.size == 0:
        raise ArgumentError(
            f"beamgrid: {name} must be numbers in one row, and has the shape {array.shape}"
        )
    return np.ascontiguousarray(array)


def is_list(value: ArrayLike, name: str) -> bool:
    """Whether it is a list of numbers, even of one, and not a single number."""
    vector(value, name)
    return np.ndim(value) > 0


def number(value: ArrayLike, name: str, low: float = -np.inf, high: float = np.inf) -> float:
    array = vector(value, name)
    if array.size != 1 or not low <= array[0] <= high:
        limits = f" from {low:g} to {high:g}" if np.isfinite(low) else ""
        raise ArgumentError(f"beamgrid: {name} is {value!r}, and must be one number{limits}")
    return float(array[0])


def whole(value: ArrayLike, name: str, low: float, high: float) -> int:
    if not number(value, name, low, high).is_integer():
        raise ArgumentError(f"beamgrid: {name} is {value!r}, and must be a whole number")
    return int(np.asarray(value).item())


def choice(value: object, name: str, choices: Sequence[str]) -> str:
    """Without `choices`, any value passes, as text."""
    if choices and value not in choices:
        raise ArgumentError(f"beamgrid: {name} is {value!r}, and must be one of {list(choices)}")
    return str(value)


def toml(value: object) -> str:
    """As `set` takes it. None removes a key."""
    if value is None:
        return ""
    if isinstance(value, bool | np.bool_):
        return str(value).lower()
    if isinstance(value, Mapping):
        return "{" + ", ".join(f"{key} = {toml(item)}" for key, item in value.items()) + "}"
    if isinstance(value, list | tuple | np.ndarray):
        return "[" + ", ".join(map(toml, value)) + "]"
    return str(value)


def settings(changes: object) -> list[str]:
    """The changes to a card, each as KEY=VALUE."""
    if not isinstance(changes, Mapping):
        raise ArgumentError('beamgrid: set must be a dictionary, as {"beams.loss_scale": 1.1}')
    return [f"{key}={toml(value)}" for key, value in changes.items()]


def pair(value: object, name: str) -> tuple[object, ...]:
    """(plus, minus), from a pair in that order, a mapping with those keys, or one for both."""
    if isinstance(value, Mapping):
        named = {str(beam).lower(): item for beam, item in value.items()}
        if named.keys() != {"plus", "minus"}:
            raise ArgumentError(f"beamgrid: {name} must have the keys 'plus' and 'minus'")
        return named["plus"], named["minus"]
    if isinstance(value, list | tuple | np.ndarray) and np.size(value) == 2:
        return tuple(value)
    if name == "partons":
        raise ArgumentError(f"beamgrid: partons is {value!r}, and must be (plus, minus)")
    return value, value


class _Function:
    """The user's sigma, as a function of the squares of the masses."""

    def __init__(self, function: Callable[[Array], ArrayLike], name: str) -> None:
        self.function, self.parameter = function, name
        self.name = str(getattr(function, "__name__", name))

    def __call__(self, squares: Array) -> Array:
        masses = np.sqrt(squares)
        try:
            values = np.asarray(self.function(masses))
        except Exception as error:
            raise ArgumentError(
                f"beamgrid: {self.parameter}, given an array of masses, raised {error!r}"
            ) from error
        if values.shape != squares.shape or values.dtype.kind not in "fiub":
            raise ArgumentError(
                f"beamgrid: {self.parameter} must return a real number for each mass, in the shape "
                f"{squares.shape}, and returned {values.dtype} in the shape {values.shape}"
            )
        return np.ascontiguousarray(values, dtype=np.float64)


def _sigma(value: object, name: str) -> object:
    if isinstance(value, str | os.PathLike):
        return os.fspath(value)
    if callable(value):
        return _Function(value, name)
    raise ArgumentError(
        f"beamgrid: {name} must be a function of an array of masses, a formula in s, "
        "a table's path "
        f"or a process's name, and not {type(value).__name__}. For an array of values, use response"
    )


def read(options: Mapping[str, object], known: frozenset[str], **more: object) -> dict[str, Any]:
    """The options that are not None."""
    if unknown := sorted(options.keys() - known):
        raise TypeError(f"beamgrid: {unknown[0]} is no option here. These are: {sorted(known)}")
    given = {name: value for name, value in {**options, **more}.items() if value is not None}
    for name in given.keys() & {"sigma", *BY_HELICITY}:
        given[name] = _sigma(given[name], name)
    if "set" in given:
        given["set"] = settings(given["set"])
    return given
