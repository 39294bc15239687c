"""The lists of shipped grids, and helpers that make cards and edit grid files."""

import csv
import io
import shutil
from contextlib import contextmanager
from pathlib import Path

import h5py
from evaluate_with_h5py import checksum

ROOT = Path(__file__).resolve().parents[2]
SHIPPED = sorted(path.stem for path in (ROOT / "grids").glob("*.h5"))
PAPER = ["isronlyll", "fcce240ll", "fcce365ll", "cepc240ll", "ilc250ll", "ilc500ll", "clic3000ll"]


def rows_of(text):
    return list(csv.DictReader(io.StringIO(text)))


def card_with(profile, extra=""):
    """A card with one component, whose beam + has this profile."""
    return (
        f'name = "test"\n[beams]\nenergy = 100\n'
        f'[[component]]\nplus = {profile}\nminus = "delta"\n{extra}\n'
    )


@contextmanager
def edited(name, path, seal=True):
    """Opens a copy of a shipped grid for editing, and afterwards updates its checksum."""
    shutil.copy(ROOT / "grids" / f"{name}.h5", path)
    with h5py.File(path, "r+") as file:
        yield file
        if seal:
            file.attrs["checksum"] = checksum(file)


def replace(file, path, value):
    del file[path]
    file[path] = value
