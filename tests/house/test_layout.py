"""Dependencies point one way: tools -> formats -> libgrid, and between the folders of each."""

import graphlib
import re
from collections import defaultdict

import pytest

from grids import ROOT

LAYERS = ["libgrid", "formats", "tools"]
LIBRARIES = ("fmt/", "boost/", "CLI/", "toml++/", "muParser", "fast_float/", "Eigen/", "zlib")
JOBS = ["build", "validate", "fit", "simulate", "xsec", "events", "convert", "plot"]
MAY_USE = {
    "numerics": set(),
    "collider": {"numerics"},
    "luminosity": {"numerics"},
    **{job: {"numerics", "collider", "luminosity"} for job in JOBS},
    # Its last step is a fit.
    "simulate": {"numerics", "collider", "fit"},
    "emela": set(),
    "response": {"xsec"},
    **{front: {"numerics", "collider", "luminosity", *JOBS} for front in ("cli", "python")},
}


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


def folders_used(layer):
    """For each folder of a layer, the others that it includes."""
    needs = defaultdict(set)
    for path, _, name in includes(layer):
        if name.startswith(layer + "/") and name.split("/")[1] != path.parts[1]:
            needs[path.parts[1]].add(name.split("/")[1])
    return needs


def test_the_formats_form_no_cycle():
    assert len(list(graphlib.TopologicalSorter(folders_used("formats")).static_order())) > 3


def test_each_folder_of_tools_uses_only_those_above_it():
    folders = {path.name for path in (ROOT / "tools").iterdir() if path.is_dir()}
    assert folders <= set(MAY_USE)
    for folder, used in folders_used("tools").items():
        assert used <= MAY_USE[folder], folder


def test_no_private_header_is_included_from_outside():
    private = ROOT / "libgrid/src"
    for folder in ("libgrid", "formats", "tools", "tests", "examples"):
        for path, quoted, name in includes(folder):
            if quoted and not (ROOT / path).is_relative_to(private):
                beside = ((ROOT / path).parent / name).resolve()
                found = beside if beside.exists() else ROOT / name
                assert not found.is_relative_to(private), (path, name)
                assert found.exists() or not (private / name).is_file(), (path, name)


def test_the_reader_needs_hdf5_alone_and_only_to_load():
    for path, _, name in includes("libgrid"):
        assert not name.startswith(LIBRARIES), path
        assert name != "hdf5.h" or "file" in path.parts or path.name == "hdf5.hpp", path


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


@pytest.mark.parametrize("layer", LAYERS)
def test_only_the_command_names_a_flag(layer):
    """Elsewhere a message asks formats/text/spell.hpp, so that it suits each front end."""
    token = re.compile(
        r"""//[^\n]*|'(?:[^'\\]|\\.)'|(R"(\w*)\(.*?\)\2"|"(?:[^"\\\n]|\\.)*")""", re.S
    )
    found = [
        (path.relative_to(ROOT), flag)
        for path in (ROOT / layer).rglob("*.[ch]pp")
        if not path.is_relative_to(ROOT / "tools/front/cli")
        for literal, _ in token.findall(path.read_text())
        for flag in re.findall(r"(?<![-!\w])--[a-z][-a-z]*", literal)
    ]
    assert found == []
