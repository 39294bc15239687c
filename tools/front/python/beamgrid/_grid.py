"""The reader. `beam` is +1 (the positive lepton) or -1, and `parton` is a PDG code.

A point is `x`, or `omx` = 1-x, or both, of which the smaller is the exact one. A scale is `mu` in
GeV or `mu2` in GeV^2. They broadcast, and are keywords so that none is mistaken.
"""

import os
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._arrays import Array, broadcast, fraction, output, reals, scale
from ._errors import ArgumentError
from ._metadata import Metadata


def search_path() -> list[Path]:
    """The folders in which a name is looked up: those of BEAMGRID_PATH, then the shipped grids'."""
    return [Path(os.fsdecode(folder)) for folder in _core.search_path()]


def available_grids() -> list[str]:
    """The names of the grids in those folders, sorted."""
    return [os.fsdecode(name) for name in _core.available_grids()]


def state(code: int, helicity: int) -> int:
    """A parton with the helicity -1, 0 or +1, as an integer that serves wherever a PDG code does.

    The density of the plain code is the sum over its states.
    """
    return _core.state(code, helicity)


class Grid:
    """An open grid. It is immutable, threads may share it, and a pickle holds its whole content.

    `name_or_path` is a file, or a name along `search_path()`. No file stays open. With `clamp`, a
    point outside the grid gives the value at its edge instead of a RangeError. "NAME@ID" opens NAME
    only if its `id` starts with ID.
    """

    def __init__(self, name_or_path: str | os.PathLike[str], *, clamp: bool = False) -> None:
        name = os.fsencode(name_or_path)
        if b"\0" in name:
            raise ArgumentError(f"beamgrid: {name_or_path!r} holds a null character")
        path = _core.find_grid(name)
        core = _core.open(path, bool(clamp))
        file = Path(os.fsdecode(path))
        content = file.read_bytes() if file.is_file() else None
        self._adopt(core, {"content": content, "clamp": bool(clamp)})

    def _adopt(self, core: _core.Grid, state: dict[str, Any]) -> None:
        self._core = core
        self._state = state
        self._metadata = Metadata(**core.describe())

    def __getstate__(self) -> dict[str, Any]:
        if self._state["content"] is None:
            raise TypeError("beamgrid: a grid that was read from a pipe can't be pickled")
        return self._state

    def __setstate__(self, state: dict[str, Any]) -> None:
        core = _core.open_content(state["content"], state["clamp"])
        self._adopt(core.helicity(*state["helicity"]) if "helicity" in state else core, state)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Writes the grid's file. An existing file is replaced only once the new one is whole."""
        from ._jobs_extension import _tools

        if self._state["content"] is None or "helicity" in self._state:
            raise ArgumentError(
                "beamgrid: a grid from a pipe, or of helicity densities, has no file"
            )
        _tools.save(os.fsencode(path), self._state["content"])

    def __repr__(self) -> str:
        return f"<beamgrid.Grid {self._metadata.name!r}, {self.components} components>"

    @property
    def metadata(self) -> Metadata:
        """What the grid says about itself."""
        return self._metadata

    @property
    def id(self) -> str:
        """A hash of all that affects a value, as 16 hexadecimal digits."""
        return self._core.id()

    @property
    def components(self) -> int:
        """The number of components, which is the length of the last axis of each density."""
        return len(self._metadata.components)

    def eval(
        self,
        beam: int,
        parton: int,
        *,
        x: ArrayLike | None = None,
        omx: ArrayLike | None = None,
        mu: ArrayLike | None = None,
        mu2: ArrayLike | None = None,
        out: tuple[Array, Array] | None = None,
    ) -> tuple[Array, Array]:
        """phi_bar and kappa_bar, in the shape of the points and then an axis of components.

        Both are 0 for a parton that is not held. `out` takes two arrays to fill in place.
        """
        shape, points = broadcast(*fraction(x, omx), scale(mu, mu2))
        shape += (self.components,)
        first, second = (None, None) if out is None else out
        phi_bar = output(first, shape, *points)
        kappa_bar = output(second, shape, phi_bar, *points)
        self._core.eval(beam, parton, *points, phi_bar=phi_bar, kappa_bar=kappa_bar)
        return phi_bar, kappa_bar

    def phi(
        self,
        beam: int,
        parton: int,
        *,
        x: ArrayLike | None = None,
        omx: ArrayLike | None = None,
        mu: ArrayLike | None = None,
        mu2: ArrayLike | None = None,
        out: Array | None = None,
    ) -> Array:
        """phi of each component. It is infinite at omx = 0 where kappa_bar > 0.

        `out` takes an array to fill in place.
        """
        shape, points = broadcast(*fraction(x, omx), scale(mu, mu2))
        phi = output(out, (*shape, self.components), *points)
        self._core.phi(beam, parton, *points, phi=phi)
        return phi

    def phi_all(
        self,
        beam: int,
        *,
        x: ArrayLike | None = None,
        omx: ArrayLike | None = None,
        mu: ArrayLike | None = None,
        mu2: ArrayLike | None = None,
        out: Array | None = None,
    ) -> Array:
        """phi of each parton or state of `metadata.partons[beam]`.

        The shape is that of the points, then an axis of partons, and then one of components.
        """
        if beam not in self._metadata.partons:
            raise ArgumentError(f"beamgrid: beam is {beam!r}, and must be +1 or -1")
        shape, points = broadcast(*fraction(x, omx), scale(mu, mu2))
        phi = output(out, (*shape, len(self._metadata.partons[beam]), self.components), *points)
        self._core.phi_all(beam, *points, phi=phi)
        return phi

    def phi_bar_for(
        self,
        gamma: ArrayLike,
        beam: int,
        parton: int,
        *,
        x: ArrayLike | None = None,
        omx: ArrayLike | None = None,
        mu: ArrayLike | None = None,
        mu2: ArrayLike | None = None,
    ) -> Array:
        """phi (1-x)**gamma of each component, for a gamma that is at least every kappa_bar."""
        shape, points = broadcast(*fraction(x, omx), scale(mu, mu2), reals(gamma, "gamma"))
        phi_bar = np.empty((*shape, self.components))
        self._core.phi_bar_for(beam, parton, *points, phi_bar=phi_bar)
        return phi_bar

    def luminosity(
        self,
        parton_plus: int,
        parton_minus: int,
        *,
        x_plus: ArrayLike | None = None,
        omx_plus: ArrayLike | None = None,
        x_minus: ArrayLike | None = None,
        omx_minus: ArrayLike | None = None,
        mu: ArrayLike | None = None,
        mu2: ArrayLike | None = None,
    ) -> Array:
        """The sum over components of phi+(x+) phi-(x-), in the shape of the points.

        As with NumPy's own functions, one point gives a scalar.
        """
        plus = fraction(x_plus, omx_plus, "_plus")
        minus = fraction(x_minus, omx_minus, "_minus")
        shape, points = broadcast(*plus, *minus, scale(mu, mu2))
        luminosity = np.empty(shape)
        self._core.luminosity(parton_plus, parton_minus, *points, luminosity=luminosity)
        return luminosity[()]

    def at(self, *, mu: float | None = None, mu2: float | None = None) -> "Slice":
        """The grid fixed at one scale, where it is fastest."""
        scales = scale(mu, mu2)
        if scales.size != 1:
            raise ArgumentError("beamgrid: a slice has one scale")
        return Slice(self, scales.item())

    def helicity(self, *, plus: bool = True, minus: bool = True) -> "Grid":
        """A grid whose every call gives the helicity density in place of phi, in these beams.

        That is the density with the beam lepton's helicity, less that with the opposite one. This
        costs as much as opening a grid, and needs `metadata.has_helicity`.
        """
        beams = (bool(plus), bool(minus))
        grid = Grid.__new__(Grid)
        grid._adopt(self._core.helicity(*beams), self._state | {"helicity": beams})
        return grid


class Slice:
    """A grid fixed at one scale, from `Grid.at`. It is immutable, and it pickles."""

    def __init__(self, grid: Grid, mu2: float) -> None:
        self._grid = grid
        self._mu2 = mu2
        self._core = grid._core.at(mu2)

    def __reduce__(self) -> tuple[type["Slice"], tuple[Grid, float]]:
        return Slice, (self._grid, self._mu2)

    def __repr__(self) -> str:
        return f"<beamgrid.Slice of {self._grid.metadata.name!r} at mu2 = {self._mu2!r}>"

    @property
    def components(self) -> int:
        """The number of components."""
        return self._grid.components

    def kappa_bar(self, beam: int, parton: int) -> Array:
        """kappa_bar of each component."""
        kappa_bar = np.empty(self.components)
        self._core.kappa_bar(beam, parton, kappa_bar)
        return kappa_bar

    def phi_bar(
        self,
        beam: int,
        parton: int,
        *,
        x: ArrayLike | None = None,
        omx: ArrayLike | None = None,
        out: Array | None = None,
    ) -> Array:
        """phi_bar, in the shape of the points and then an axis of components."""
        shape, points = broadcast(*fraction(x, omx))
        phi_bar = output(out, (*shape, self.components), *points)
        self._core.eval(beam, parton, *points, phi_bar=phi_bar)
        return phi_bar

    def luminosity(
        self,
        parton_plus: int,
        parton_minus: int,
        *,
        x_plus: ArrayLike | None = None,
        omx_plus: ArrayLike | None = None,
        x_minus: ArrayLike | None = None,
        omx_minus: ArrayLike | None = None,
    ) -> Array:
        """`Grid.luminosity` at this scale."""
        plus = fraction(x_plus, omx_plus, "_plus")
        shape, points = broadcast(*plus, *fraction(x_minus, omx_minus, "_minus"))
        luminosity = np.empty(shape)
        self._core.luminosity(parton_plus, parton_minus, *points, luminosity=luminosity)
        return luminosity[()]
