"""From the options of a job, as Python's users give them, to what the extension takes."""

import json
import os
import warnings
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, Literal, TypedDict, cast

import numpy as np
from numpy.typing import ArrayLike

from ._arrays import Array, reals
from ._errors import ArgumentError
from ._sigma import Sigma, read_sigma

Partons = str | Sequence[int | str] | Mapping[str, int | str]
BY_HELICITY = "sigma_ll", "sigma_lr", "sigma_rl", "sigma_rr"


class BeamOptions(TypedDict, total=False):
    """What is not given stays the grid's. A pair has the positive beam first, or names both."""

    isr: str
    """A model, such as "radiator", in place of the card's ISR. The grid is built in memory."""
    set: Mapping[str, object]
    """Changes to the card's keys, as for `build`. They follow `isr`."""
    partons: Partons | Sequence[Partons]
    """Each a PDG code, a state, "lepton", "photon" or a name such as "w-:0". Pairs are summed."""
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
    except ArgumentError:
        raise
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


def _toml(value: object) -> str:
    if isinstance(value, bool | np.bool_):
        return str(value).lower()
    if isinstance(value, str | os.PathLike):
        return json.dumps(os.fspath(value), ensure_ascii=False)
    if isinstance(value, Mapping):
        return "{" + ", ".join(f"{key} = {_toml(item)}" for key, item in value.items()) + "}"
    if isinstance(value, list | tuple | range) or np.ndim(np.asarray(value)) > 0:
        return "[" + ", ".join(map(_toml, cast(Iterable[object], value))) + "]"
    return str(value)


def _setting(key: str, value: object) -> str:
    """None removes the key. A string is read as on the command line, unless the key holds text."""
    if value is None:
        return f"{key}="
    if key == "citations" and isinstance(value, str) and not value.startswith("["):
        value = [value]
    as_typed = isinstance(value, str) and key not in ("name", "description", "note")
    return f"{key}={value if as_typed else _toml(value)}"


def settings(changes: object) -> list[str]:
    """The changes to a card, each as KEY=VALUE."""
    if not isinstance(changes, Mapping):
        raise ArgumentError('beamgrid: set must be a dictionary, as {"beams.loss_scale": 1.1}')
    return [_setting(key, value) for key, value in changes.items()]


def pairs(value: object, name: str) -> list[object]:
    """The pairs of partons: those of a list of pairs, or else the value as the only one."""

    def is_pair(item: object) -> bool:
        return "," in item if isinstance(item, str) else isinstance(item, Iterable)

    if isinstance(value, list | tuple | np.ndarray) and np.iterable(value):
        items = list(value)
        if items and all(map(is_pair, items)):
            return items
    return [value]


def pair(value: object, name: str) -> tuple[object, ...]:
    """(plus, minus), from a pair in that order, a mapping with those keys, or one for both."""
    if isinstance(value, Mapping):
        named = {str(beam).lower(): item for beam, item in value.items()}
        if named.keys() != {"plus", "minus"}:
            raise ArgumentError(f"beamgrid: {name} must have the keys 'plus' and 'minus'")
        return named["plus"], named["minus"]
    if isinstance(value, list | tuple | np.ndarray) and np.iterable(value) and len(value) == 2:
        return tuple(value)
    if name == "partons":
        raise ArgumentError(f"beamgrid: partons is {value!r}, and must be (plus, minus)")
    return value, value


def _check_spread_list(length: int, energies: int) -> None:
    """A list may be meant to follow the energies. A tuple or a mapping is clearly of the beams."""
    advice = "For a value at each energy give spreads, the rms of sqrt(s) in GeV"
    if length > 2:
        raise ArgumentError(f"beamgrid: spread must be one number, or (plus, minus). {advice}")
    if energies == 2:
        warnings.warn(
            f"beamgrid: spread is read as (plus, minus), for both energies. {advice}. A tuple "
            "draws no warning",
            stacklevel=4,
        )


def read(options: Mapping[str, object], known: frozenset[str], **more: object) -> dict[str, Any]:
    """The options that are not None."""
    if unknown := sorted(options.keys() - known):
        raise TypeError(f"beamgrid: {unknown[0]} is no option here. These are: {sorted(known)}")
    given: dict[str, Any] = {
        name: value for name, value in {**options, **more}.items() if value is not None
    }
    for name in given.keys() & {"sigma", *BY_HELICITY}:
        given[name] = read_sigma(given[name], name)
    spread = given.get("spread")
    if isinstance(spread, list | np.ndarray) and np.size(spread) > 1:
        _check_spread_list(np.size(spread), np.size(given.get("sqrt_s", 0)))
    if "set" in given:
        given["set"] = settings(given["set"])
    return given
