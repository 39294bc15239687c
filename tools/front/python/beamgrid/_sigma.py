"""A user's cross section, as the extension takes it."""

import numbers
import os
from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from ._arrays import Array
from ._errors import ArgumentError, NotFoundError

Sigma = Callable[[Array], ArrayLike] | str | os.PathLike[str] | float


class _Function:
    """The user's sigma, as a function of the squares of the masses. It is 0 where it is masked.

    np.vectorize gives a whole batch the type of its first value. If that is the 0 of `return 0`,
    all others are cut to integers. So a batch that starts with a whole number is evaluated again,
    behind a mass at which sigma is known not to be whole.
    """

    def __init__(self, function: Callable[[Array], ArrayLike], parameter: str, name: str) -> None:
        self.function, self.parameter, self.name = function, parameter, name
        self.leader: float | None = None

    def __call__(self, squares: Array) -> Array:
        masses = np.sqrt(squares)
        if masses.size == 0:
            return masses
        values = self.at(masses)
        if not values[0].is_integer():
            self.leader = masses[0]
        elif masses.size > 1:
            if self.leader is None:
                # Among zeros, any mass can hide a narrow peak that stays below 1.
                seen = masses[values != 0]
                trials = seen[:: -max(1, seen.size // 32)] if seen.size else masses[::-1]
                found = (m for m in trials if not self.at(np.array([m, m]))[0].is_integer())
                self.leader = next(found, None)
            if self.leader is not None:
                values = self.at(np.insert(masses, 0, self.leader))[1:]
        return values

    def at(self, masses: Array) -> Array:
        try:
            values = np.ma.filled(np.asanyarray(self.function(masses.copy())), 0)
        except Exception as error:
            raise ArgumentError(
                f"beamgrid: {self.parameter}, given an array of masses, raised {error!r}"
            ) from error
        if values.shape != masses.shape or values.dtype.kind not in "fiub":
            raise ArgumentError(
                f"beamgrid: {self.parameter} must return a real number for each mass, in the shape "
                f"{masses.shape}, and returned {values.dtype} in the shape {values.shape}"
            )
        return np.ascontiguousarray(values, dtype=np.float64)


def read_sigma(value: object, parameter: str) -> str | _Function:
    if isinstance(value, str):
        return value
    if isinstance(value, os.PathLike):
        path = os.fsdecode(value)
        if not os.path.exists(path):
            raise NotFoundError(f"beamgrid: {parameter} is the path {path!r}, and there is no file")
        # Without a folder, a name such as "hadrons" or "s" would be a process or a formula.
        return os.path.join(".", path) if path.isalnum() or path == "-" else path
    if isinstance(value, numbers.Real):
        return _Function(lambda masses: np.full_like(masses, value), parameter, str(value))
    if callable(value):
        return _Function(value, parameter, str(getattr(value, "__name__", parameter)))
    raise ArgumentError(
        f"beamgrid: {parameter} must be a function of an array of masses, a number, a formula in "
        f"s, a table's path or a process's name, and not {type(value).__name__}. For an array of "
        "values, use response"
    )
