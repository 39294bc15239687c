"""Loads the extension so that its HDF5 and another in the process, such as h5py's, never mix.

They would in a host that has set RTLD_GLOBAL, and then crash or hang. The package imports this
module before any other.
"""

import ctypes
import os
import sys

__all__ = ["core"]

_host_flags = sys.getdlopenflags()
_flags = os.RTLD_NOW | os.RTLD_LOCAL
# RTLD_DEEPBIND also bypasses a preloaded malloc, so it is used only where it is needed.
if hasattr(ctypes.CDLL(None), "H5open"):
    _flags |= getattr(os, "RTLD_DEEPBIND", 0)
sys.setdlopenflags(_flags)
try:
    from . import _core as core
finally:
    sys.setdlopenflags(_host_flags)
