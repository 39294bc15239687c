"""Loads an extension so that its HDF5 and another in the process, such as h5py's, never mix.

In a program that has set RTLD_GLOBAL, the two libraries would call each other's functions, and
crash or hang. The package imports this module before any other.
"""

import contextlib
import ctypes
import os
import sys
from collections.abc import Iterator

__all__ = ["core", "isolated"]


@contextlib.contextmanager
def isolated() -> Iterator[None]:
    host_flags = sys.getdlopenflags()
    flags = os.RTLD_NOW | os.RTLD_LOCAL
    # RTLD_DEEPBIND also bypasses a preloaded malloc, so it is used only where it is needed.
    if hasattr(ctypes.CDLL(None), "H5open"):
        flags |= getattr(os, "RTLD_DEEPBIND", 0)
    sys.setdlopenflags(flags)
    try:
        yield
    finally:
        sys.setdlopenflags(host_flags)


with isolated():
    from . import _core as core
