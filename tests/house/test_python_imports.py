"""The modules of the Python package import one another in no circle, not even inside a function."""

import ast
import graphlib

from grids import ROOT

PACKAGE = ROOT / "tools/front/python/beamgrid"


def imported_by(path):
    """The package's modules that this one imports. A name that is no module comes from __init__."""
    modules = {other.stem for other in PACKAGE.glob("*.py*")}
    for node in ast.walk(ast.parse(path.read_text())):
        if isinstance(node, ast.ImportFrom) and node.level > 0:
            names = [node.module] if node.module else [alias.name for alias in node.names]
            yield from (name if name in modules else "__init__" for name in names)
        elif isinstance(node, ast.Import | ast.ImportFrom):
            assert "beamgrid" not in ast.unparse(node).replace(".", " ").split(), path


def test_the_imports_form_no_circle():
    graph = {path.stem: set(imported_by(path)) for path in PACKAGE.glob("*.py*")}
    assert "_grid" in graph["_jobs"]
    assert next(graphlib.TopologicalSorter(graph).static_order()) != "__init__"
