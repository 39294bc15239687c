"""Dependencies point one way: tools -> formats -> libgrid, and between the folders of each."""

import graphlib
import re
from collections import defaultdict
from pathlib import Path

import pytest

from grids import ROOT

LAYERS = ["libgrid", "formats", "tools"]
LIBRARIES = ("fmt/", "boost/", "CLI/", "toml++/", "muParser", "fast_float/", "Eigen/", "zlib")
TOOLS = ["physics", "jobs", "front", "plugins"]
# What each folder of tools/physics may use of the others.
PHYSICS = {"numerics": set(), "collider": {"numerics"}, "luminosity": {"numerics"}}
READER = ["file", "kernels", "grid"]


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


def folders_used(parent):
    """For each folder of `parent`, the other folders of `parent` that it includes."""
    needs = defaultdict(set)
    for path, _, name in includes(parent):
        if name.startswith(parent + "/"):
            user, used = path.relative_to(parent).parts, Path(name).relative_to(parent).parts
            if len(user) > 1 and len(used) > 1 and user[0] != used[0]:
                needs[user[0]].add(used[0])
    return needs


def folders_of(parent):
    return {path.name for path in (ROOT / parent).iterdir() if path.is_dir()}


@pytest.mark.parametrize("parent", ["formats", "tools/physics"])
def test_the_folders_form_no_cycle(parent):
    assert len(list(graphlib.TopologicalSorter(folders_used(parent)).static_order())) > 2


def test_each_folder_of_tools_uses_only_those_above_it():
    assert folders_of("tools") == set(TOOLS)
    for folder, used in folders_used("tools").items():
        assert used <= set(TOOLS[: TOOLS.index(folder)]), folder


def test_the_physics_of_a_card_and_of_a_grid_stay_apart():
    used = folders_used("tools/physics")
    for folder, allowed in PHYSICS.items():
        assert used[folder] <= allowed, folder


@pytest.mark.parametrize("parent", ["tools/jobs", "tools/jobs/export"])
def test_the_folders_stand_side_by_side(parent):
    assert len(folders_of(parent)) > 2
    assert folders_used(parent) == {}


def test_the_front_ends_use_only_what_they_share():
    for folder, used in folders_used("tools/front").items():
        assert used <= {"shared"}, folder


def test_a_plugin_uses_the_reader_alone():
    for path, _, name in includes("tools/plugins"):
        own = "/".join(path.parts[:3]) + "/"
        assert name.startswith(own) or not name.startswith(("tools/", "formats/")), (path, name)
        assert not name.startswith(LIBRARIES), (path, name)


def test_the_small_reader_uses_neither_samplers_nor_bindings():
    """A header of internal/ or include/ counts for the folder that holds its source."""
    assert folders_of("libgrid/src") == {*READER, "samplers", "bindings"}
    assert not list((ROOT / "libgrid/src").glob("*.[ch]pp"))
    outside = {"sampling", "beamgrid"}
    for folder in ("samplers", "bindings"):
        outside |= {path.stem for path in (ROOT / "libgrid/src" / folder).iterdir()}
    for folder in READER:
        for path, quoted, name in includes(f"libgrid/src/{folder}"):
            within = (
                name.split("/")[0] in READER or (ROOT / path).with_name(Path(name).name).exists()
            )
            assert not name.startswith(("samplers/", "bindings/", "../")), (path, name)
            assert not quoted or within or Path(name).stem not in outside, (path, name)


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
    """Elsewhere a message asks formats/text/spell.hpp, so that it suits each front end.

    A plug-in has no front end: its advice is a whole command line.
    """
    token = re.compile(
        r"""//[^\n]*|'(?:[^'\\]|\\.)'|(R"(\w*)\(.*?\)\2"|"(?:[^"\\\n]|\\.)*")""", re.S
    )
    found = [
        (path.relative_to(ROOT), flag)
        for path in (ROOT / layer).rglob("*.[ch]pp")
        if not any(path.is_relative_to(ROOT / "tools" / own) for own in ("front/cli", "plugins"))
        for literal, _ in token.findall(path.read_text())
        for flag in re.findall(r"(?<![-!\w])--[a-z][-a-z]*", literal)
    ]
    assert found == []
