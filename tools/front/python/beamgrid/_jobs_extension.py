"""Loads the extension of the jobs, which an installation of the reader alone lacks."""

from ._errors import Error
from ._loader import isolated

__all__ = ["_tools"]

try:
    with isolated():
        from . import _tools
except ImportError as error:
    raise Error(f"beamgrid: this installation has the reader, but not the jobs: {error}") from error
