from collections.abc import Callable, Sequence
from typing import Any, TypeVar

from ._arrays import Array
from ._core import Grid

_Result = TypeVar("_Result")

def with_warnings(job: Callable[..., _Result], /, *args: object) -> tuple[_Result, list[str]]: ...
def all_cores() -> int: ...
def xsec(grid: Grid, options: dict[str, Any], vary: dict[str, float] | None, /) -> str: ...
def response(
    grid: Grid, options: dict[str, Any], nodes: Array, degree: int, with_isr: bool, breaks: Array, /
) -> Array: ...
def spectrum(grid: Grid, options: dict[str, Any], edges: Array, with_isr: bool, /) -> Array: ...
def collisions(
    grid: Grid, options: dict[str, Any], count: int, with_isr: bool, /
) -> tuple[Array, Array, Array]: ...
def build(
    card: bytes,
    is_text: bool,
    changes: dict[str, Any],
    tolerance: float | None,
    fold_spread: bool,
    threads: int,
    /,
) -> Grid: ...
def shadowing(name: bytes, grid: Grid, /) -> str: ...
def changed(grid: Grid, changes: dict[str, Any], threads: int, /) -> Grid: ...
def variations(grid: Grid, sizes: dict[str, float], threads: int, /) -> list[tuple[str, Grid]]: ...
def validate(
    grid: Grid, points: int, seed: int, tolerance: float | None, threads: int, /
) -> str: ...
def fit(
    minus: Array,
    plus: Array,
    weights: Array | None,
    energy: Sequence[float],
    name: str,
    lepton: int,
    paper: bool,
    spread: Sequence[float] | None,
    most_components: int,
    /,
) -> tuple[str, str]: ...
def content(grid: Grid, /) -> bytes: ...
def save(path: bytes, content: bytes, /) -> None: ...
def simulate(
    machine: bytes,
    is_text: bool,
    changes: Sequence[str],
    accelerator: str,
    parameters: str,
    engine: str,
    guineapig: bytes,
    keep: bytes,
    seed: int,
    threads: int,
    /,
) -> tuple[str, str]: ...
