"""Integrals over a grid, and events from it: sections 3 and 5 of arXiv:2108.10261.

`random` holds numbers that are uniform in [0, 1], those of one point along its last axis. Its other
axes broadcast with the other arguments, and give the shape of the results. A parton or particle of
None is the beam's own lepton. The samplers are immutable, threads may share them, and they pickle.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _core
from ._arrays import Array, Shape, broadcast, fraction, reals, scale
from ._errors import ArgumentError
from ._grid import Grid

Integers = NDArray[np.intc]


@dataclass(frozen=True, eq=False)
class MappedPoints:
    """Points of the integral of the luminosity times sigma, which is the mean of weight * sigma."""

    component: Integers
    x_plus: Array
    x_minus: Array
    omx_plus: Array
    omx_minus: Array
    log_omx_plus: Array
    """ln(1-x), which stays finite where 1-x underflows."""
    log_omx_minus: Array
    weight: Array
    """The densities times the Jacobian. It is negative where the luminosity is."""


@dataclass(frozen=True, eq=False)
class Recovered:
    """The beamstrahlung y and the ISR z behind x = yz, with their complements."""

    component: Integers
    y_plus: Array
    y_minus: Array
    omy_plus: Array
    omy_minus: Array
    z_plus: Array
    z_minus: Array
    omz_plus: Array
    omz_minus: Array
    weight: Array
    """Multiplies the event's weight. It is 1, except where densities change sign."""


@dataclass(frozen=True, eq=False)
class BeamFractions:
    """The energies of two colliding particles, as fractions of their beams' nominal ones."""

    component: Integers
    y_plus: Array
    """With the energy spread, which can take it above 1."""
    y_minus: Array
    omy_plus: Array
    omy_minus: Array
    spread_plus: Array
    """The factor by which the spread has multiplied y."""
    spread_minus: Array


class Mapping:
    """Changes of variables that cancel the divergence of the densities at x = 1, at one scale.

    `gamma` defaults to the natural exponent, the largest kappa_bar of each beam. Another must lie
    between that and 1.
    """

    def __init__(
        self,
        grid: Grid,
        parton_plus: int | None = None,
        parton_minus: int | None = None,
        *,
        mu: float | None = None,
        mu2: float | None = None,
        gamma: float | None = None,
    ) -> None:
        scales = scale(mu, mu2)
        if scales.size != 1:
            raise ArgumentError("beamgrid: a mapping has one scale")
        mu2 = float(scales.item())
        self._again = partial(Mapping, grid, parton_plus, parton_minus, mu2=mu2, gamma=gamma)
        self._core = _core.Mapping(grid._core, mu2, parton_plus or 0, parton_minus or 0, gamma)

    def __reduce__(self) -> tuple[Callable[[], "Mapping"], tuple[()]]:
        return self._again, ()

    def gamma(self, beam: int) -> float:
        """The exponent with which this beam is mapped."""
        return self._core.gamma(beam)

    def endpoint(self, random: ArrayLike, *, tau0: ArrayLike) -> MappedPoints:
        """Points with x+ x- >= tau0, from 3 random numbers each: x+, x- and the component."""
        shape, points = _with_random(random, 3, reals(tau0, "tau0"))
        return MappedPoints(*_fill(self._core.endpoint, shape, points, pairs=3))

    def adapted(self, random: ArrayLike, *, tau0: ArrayLike) -> MappedPoints:
        """The same with nearly equal weights. The numbers give tau, rapidity and component."""
        shape, points = _with_random(random, 3, reals(tau0, "tau0"))
        return MappedPoints(*_fill(self._core.adapted, shape, points, pairs=3))

    def favouring(
        self,
        *,
        tau0: float,
        mass: float = 0,
        width: float = 0,
        sqrt_s: float = 0,
        small_masses: bool = False,
    ) -> "Mapping":
        """A mapping whose `adapted` gives half its points to a resonance (GeV), or to 1/tau."""
        favoured = object.__new__(Mapping)
        favoured._again = partial(
            self.favouring,
            tau0=tau0,
            mass=mass,
            width=width,
            sqrt_s=sqrt_s,
            small_masses=small_masses,
        )
        favoured._core = self._core.favouring(tau0, mass, width, sqrt_s, small_masses)
        return favoured

    def resonant(
        self,
        random: ArrayLike,
        *,
        tau0: ArrayLike,
        mass: ArrayLike,
        width: ArrayLike,
        sqrt_s: ArrayLike,
    ) -> MappedPoints:
        """The same with half of the points on a resonance (GeV), from 4 random numbers each."""
        resonance = reals(mass, "mass"), reals(width, "width"), reals(sqrt_s, "sqrt_s")
        shape, points = _with_random(random, 4, reals(tau0, "tau0"), *resonance)
        return MappedPoints(*_fill(self._core.resonant, shape, points, pairs=3))

    def weight_at(
        self, points: MappedPoints, *, mu: ArrayLike | None = None, mu2: ArrayLike | None = None
    ) -> Array:
        """The weights of points of this mapping, with their densities taken at another scale."""
        given = {name: reals(values, name) for name, values in vars(points).items()}
        shape, (scales, *_) = broadcast(scale(mu, mu2), *given.values())

        def pair(name: str) -> Array:
            sides = [np.broadcast_to(given[name + side], shape) for side in ("_plus", "_minus")]
            return np.stack(sides, axis=-1)

        weight = np.empty(shape)
        self._core.weight_at(
            _whole(_components(points.component), shape),
            *map(pair, ("x", "omx", "log_omx")),
            _whole(given["weight"], shape),
            scales,
            weight,
        )
        return weight[()]


class Recovery:
    """Tells beamstrahlung from ISR in an event of which only x+ and x- are known."""

    def __init__(
        self, grid: Grid, parton_plus: int | None = None, parton_minus: int | None = None
    ) -> None:
        self._arguments = (grid, parton_plus, parton_minus)
        self._core = _core.Recovery(grid._core, parton_plus or 0, parton_minus or 0)

    def __reduce__(self) -> tuple[type["Recovery"], tuple[Any, ...]]:
        return Recovery, self._arguments

    def draw(
        self,
        random: ArrayLike,
        *,
        x_plus: ArrayLike | None = None,
        omx_plus: ArrayLike | None = None,
        x_minus: ArrayLike | None = None,
        omx_minus: ArrayLike | None = None,
        mu: ArrayLike | None = None,
        mu2: ArrayLike | None = None,
        component: ArrayLike | None = None,
    ) -> Recovered:
        """Picks a component, unless it is given, and draws each y from b(y) Gamma(x/y)/y.

        It takes 3 random numbers a point, and raises RangeError where the luminosity is 0.
        """
        plus = fraction(x_plus, omx_plus, "_plus")
        minus = fraction(x_minus, omx_minus, "_minus")
        known = None if component is None else _components(component)
        shape, points = _with_random(random, 3, *plus, *minus, scale(mu, mu2), known)
        points[-1] = None if known is None else _whole(known, shape)
        return Recovered(*_fill(self._core.draw, shape, points, pairs=4))


class BeamSpectrum:
    """The beam spectrum and the energy spread, without ISR, of the beams' leptons or photons."""

    def __init__(
        self, grid: Grid, particle_plus: int | None = None, particle_minus: int | None = None
    ) -> None:
        self._arguments = (grid, particle_plus, particle_minus)
        self._core = _core.BeamSpectrum(grid._core, particle_plus or 0, particle_minus or 0)

    def __reduce__(self) -> tuple[type["BeamSpectrum"], tuple[Any, ...]]:
        return BeamSpectrum, self._arguments

    @property
    def weight(self) -> float:
        """The sum of the weights of the components with these particles."""
        return self._core.weight()

    def draw(self, random: ArrayLike) -> BeamFractions:
        """Unweighted draws, from 5 random numbers each: y+, y-, two spreads and the component."""
        shape, points = _with_random(random, 5)
        return BeamFractions(*_fill(self._core.draw, shape, points, pairs=3, weighted=False))


def integral_below(
    grid: Grid,
    beam: int,
    parton: int,
    *,
    x: ArrayLike | None = None,
    omx: ArrayLike | None = None,
    mu: ArrayLike | None = None,
    mu2: ArrayLike | None = None,
) -> Array:
    """The integral of phi over 1-x below a cut: the cuts' shape, and then an axis of components."""
    shape, points = broadcast(*fraction(x, omx), scale(mu, mu2))
    integral = np.empty((*shape, grid.components))
    _core.integral_below(grid._core, beam, parton, *points, integral)
    return integral


def _components(values: ArrayLike) -> Integers:
    array = np.asarray(values)
    if array.dtype.kind not in "iu":
        raise TypeError(f"beamgrid: component must be integers, not {array.dtype}")
    narrow = array.astype(np.intc)
    if (narrow != array).any():
        raise ArgumentError("beamgrid: a component is too large for any grid")
    return narrow


def _whole(array: NDArray[Any], shape: Shape) -> NDArray[Any]:
    """The array in this shape, with every value in memory."""
    return np.require(np.broadcast_to(array, shape), requirements=["C", "A"])


def _with_random(
    random: ArrayLike, width: int, *others: NDArray[Any] | None
) -> tuple[Shape, list[NDArray[Any] | None]]:
    """The shape of the points, and their arrays as the extension reads them."""
    numbers = reals(random, "random")
    if numbers.shape[-1:] != (width,):
        raise ArgumentError(
            f"beamgrid: random has the shape {numbers.shape}, and needs a last axis of {width}"
        )
    shape, (_, *columns) = broadcast(numbers[..., 0], *others)
    return shape, [_whole(numbers, (*shape, width)), *columns]


def _fill(
    call: Callable[..., None],
    shape: Shape,
    points: list[NDArray[Any] | None],
    pairs: int,
    weighted: bool = True,
) -> list[Any]:
    """The component, each beam of each pair, and the weight. One point gives scalars."""
    component = np.empty(shape, np.intc)
    both = [np.empty((*shape, 2)) for _ in range(pairs)]
    weight = [np.empty(shape)] if weighted else []
    call(*points, component, *both, *weight)
    sides = [pair[..., side] for pair in both for side in (0, 1)]
    results: list[NDArray[Any]] = [component, *sides, *weight]
    return [array[()] for array in results]
