"""From what a caller passes to the arrays that the extension reads and fills."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._errors import ArgumentError

Array = NDArray[np.float64]
Shape = tuple[int, ...]


def reals(values: ArrayLike, name: str) -> Array:
    """The values as doubles. Text and complex numbers are refused, which NumPy would convert.

    So are masked entries, of which NumPy would take the hidden values.
    """
    if getattr(values, "mask", None) is not None and np.ma.is_masked(values):
        raise ArgumentError(f"beamgrid: {name} has masked entries. Leave them out, or fill them")
    array = np.asarray(values)
    if array.dtype.kind not in "fiuO":
        raise TypeError(f"beamgrid: {name} must be real numbers, not {array.dtype}")
    return array.astype(np.float64, copy=False)


def fraction(
    x: ArrayLike | None, omx: ArrayLike | None, suffix: str = ""
) -> tuple[Array | None, Array | None]:
    """x and 1-x, of which one may be missing."""
    if x is None and omx is None:
        raise TypeError(f"beamgrid: give x{suffix}, or omx{suffix} (which is 1-x), or both")
    return (
        None if x is None else reals(x, "x" + suffix),
        None if omx is None else reals(omx, "omx" + suffix),
    )


def scale(mu: ArrayLike | None, mu2: ArrayLike | None) -> Array:
    """mu2 from either. A negative mu gives a negative mu2, which every grid refuses."""
    if mu is None and mu2 is not None:
        return reals(mu2, "mu2")
    if mu2 is None and mu is not None:
        values = reals(mu, "mu")
        squares = np.abs(values)
        squares *= values
        return np.asarray(squares)
    raise TypeError("beamgrid: give either mu (GeV) or mu2 (GeV^2)")


def broadcast(*arrays: Array | None) -> tuple[Shape, list[Array | None]]:
    """The common shape, and each array either contiguous in that shape or as its single value."""
    given = [array for array in arrays if array is not None]
    try:
        shape = np.broadcast(*given).shape
    except ValueError:
        shapes = ", ".join(str(array.shape) for array in given)
        raise ArgumentError(f"beamgrid: the shapes {shapes} do not broadcast") from None
    return shape, [None if array is None else _column(array, shape) for array in arrays]


def _column(array: Array, shape: Shape) -> Array:
    if array.size != 1 and array.shape != shape:
        array = np.broadcast_to(array, shape)
    return array if array.flags.c_contiguous and array.flags.aligned else array.copy()


def output(out: Array | None, shape: Shape, *others: Array | None) -> Array:
    """A new array of this shape, or the caller's own if it can be filled in place."""
    if out is None:
        return np.empty(shape)
    if not (
        isinstance(out, np.ndarray)
        and out.shape == shape
        and out.dtype == np.float64
        and out.flags.carray
    ):
        raise ArgumentError(
            f"beamgrid: out must be writable, C-contiguous float64 of the shape {shape}"
        )
    if any(other is not None and np.may_share_memory(out, other) for other in others):
        raise ArgumentError("beamgrid: out overlaps another argument")
    return out
