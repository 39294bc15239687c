"""Lepton-collider densities with beamstrahlung and ISR, from precomputed grids.

For each beam, component and parton a grid holds phi(x, mu2) = phi_bar(x, mu2) / (1-x)**kappa_bar.

    >>> import beamgrid
    >>> grid = beamgrid.Grid("fccee-zh-2025")
    >>> phi_bar, kappa_bar = grid.eval(-1, 11, omx=[1e-3, 1e-20], mu=240.0)
    >>> phi_bar.shape == (2, grid.components)
    True
"""

from typing import TYPE_CHECKING

from . import _loader
from ._errors import ArgumentError, Error, FileError, NotFoundError, RangeError
from ._grid import Grid, Slice, available_grids, search_path, state
from ._metadata import Component, Metadata, Spread
from ._sampling import (
    BeamFractions,
    BeamSpectrum,
    MappedPoints,
    Mapping,
    Recovered,
    Recovery,
    integral_below,
)

if TYPE_CHECKING:
    from ._jobs import build as build
    from ._jobs import collisions as collisions
    from ._jobs import fit as fit
    from ._jobs import response as response
    from ._jobs import simulate as simulate
    from ._jobs import spectrum as spectrum
    from ._jobs import validate as validate
    from ._jobs import variations as variations
    from ._jobs import xsec as xsec
else:
    _JOBS = (
        "build",
        "collisions",
        "fit",
        "response",
        "simulate",
        "spectrum",
        "validate",
        "variations",
        "xsec",
    )

    def __getattr__(name: str) -> object:
        """Loads the jobs at their first use, so that the reader's users never wait for them."""
        if name not in _JOBS:
            raise AttributeError(f"module 'beamgrid' has no attribute {name!r}")
        from . import _jobs

        return getattr(_jobs, name)

    def __dir__() -> list[str]:
        return sorted([*globals(), *_JOBS])


__version__: str = _loader.core.version()

__all__ = [
    "ArgumentError",
    "BeamFractions",
    "BeamSpectrum",
    "Component",
    "Error",
    "FileError",
    "Grid",
    "MappedPoints",
    "Mapping",
    "Metadata",
    "NotFoundError",
    "RangeError",
    "Recovered",
    "Recovery",
    "Slice",
    "Spread",
    "available_grids",
    "integral_below",
    "search_path",
    "state",
]

# Tracebacks and stored pickles name the public place, so the private modules are free to move.
for _name in __all__:
    if isinstance(globals()[_name], type):
        globals()[_name].__module__ = __name__
