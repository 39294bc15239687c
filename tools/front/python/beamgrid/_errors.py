"""The exceptions: one base, and a subclass for each cause."""


class Error(Exception):
    """The base of all that beamgrid raises."""


class NotFoundError(Error, FileNotFoundError):
    """No grid or file has this name."""


class FileError(Error, OSError):
    """A file can't be read, is damaged, or is not a grid."""


class RangeError(Error, ValueError):
    """A point lies outside the grid, or is not a number."""


class ArgumentError(Error, ValueError):
    """An argument makes no sense for any grid."""
