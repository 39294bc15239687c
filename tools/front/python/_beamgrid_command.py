"""Starts the package's beamgrid command. It stands outside the package so as not to load NumPy."""

import os
import signal
import sys
from typing import NoReturn


def main() -> NoReturn:
    """Replaces this process by the command."""
    program = os.path.join(os.path.dirname(__file__), "beamgrid", "bin", "beamgrid")
    # Python ignores these signals, and the command would inherit that.
    for number in (signal.SIGPIPE, signal.SIGXFSZ):
        signal.signal(number, signal.SIG_DFL)
    try:
        os.execv(program, [program, *sys.argv[1:]])
    except OSError as error:
        print(f"beamgrid: can't run {program}: {error.strerror}", file=sys.stderr)
        sys.exit(2)
