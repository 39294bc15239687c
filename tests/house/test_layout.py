"""Dependencies point one way: tools -> formats -> libgrid, and between the folders of each."""

import graphlib
import re
from collections import defaultdict

import pytest

from grids import ROOT

LAYERS = ["libgrid", "formats", "tools"]
LIBRARIES = ("fmt/", "boost/", "CLI/", "toml++/", "muParser", "ceres/", "Eigen/", "zlib")


def includes(folder):
    """Each C or C++ file in the folder, with what it includes: (file, quoted?, name)."""
    files = [p for p in (ROOT / folder).rglob("*") if p.suffix in (".c", ".h", ".cpp", ".hpp")]
    assert files
    for path in files:
        for mark, name in re.findall(r'^#\s*include ([<"])(.*?)[>"]', path.read_text(), re.M):
            yield path.relative_to(ROOT), mark == '"', name


@pytest.mark.parametrize("layer", LAYERS)
def test_a_layer_includes_nothing_above_it(layer):
    above = [*LAYERS[LAYERS.index(layer) + 1 :], "tests", "examples"]
    found = [(f, name) for f, _, name in includes(layer) if set(name.split("/")[:-1]) & set(above)]
    assert found == []


@pytest.mark.parametrize("layer", ["formats", "tools"])
def test_the_folders_of_a_layer_form_no_cycle(layer):
    needs = defaultdict(set)
    for path, _, name in includes(layer):
        if name.startswith(layer + "/") and name.split("/")[1] != path.parts[1]:
            needs[path.parts[1]].add(name.split("/")[1])
    order = list(graphlib.TopologicalSorter(needs).static_order())
    assert len(order) > 3
    assert not any(used & {"cli", "benchmark"} for used in needs.values())


def test_the_reader_needs_hdf5_alone_and_only_to_load():
    for path, _, name in includes("libgrid"):
        assert not name.startswith(LIBRARIES), path
        assert name != "hdf5.h" or path.parts[:3] == ("libgrid", "src", "file"), path


def test_public_headers_need_the_standard_library_alone():
    for path, _, name in includes("libgrid/include"):
        public = (ROOT / "libgrid/include" / name).exists()
        assert public or re.fullmatch(r"[a-z_]+|std\w+\.h", name), (path, name)


def test_the_library_never_prints_or_exits():
    banned = (
        r"\b(f?printf|f?puts|perror|cout|cerr|clog|exit|_Exit|abort|terminate|assert)\s*(\(|<<)"
    )
    for path in (ROOT / "libgrid").rglob("*.[ch]pp"):
        assert not re.search(banned, re.sub(r"//.*", "", path.read_text())), path
