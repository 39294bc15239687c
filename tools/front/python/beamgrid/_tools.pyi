from collections.abc import Sequence
from typing import Any

from ._arrays import Array
from ._core import Grid

def all_cores() -> int: ...
def xsec(grid: Grid, options: dict[str, Any], vary: list[str] | None, /) -> str: ...
def weights(
    grid: Grid, options: dict[str, Any], masses: Array, degree: int | None, with_isr: bool, /
) -> tuple[Array, list[str]]: ...
def build(
    card: bytes,
    is_text: bool,
    settings: list[str],
    tolerance: float | None,
    fold_spread: bool,
    threads: int,
    /,
) -> tuple[Grid, list[str]]: ...
def variations(grid: Grid, sizes: list[str], threads: int, /) -> list[tuple[str, Grid]]: ...
def validate(
    grid: Grid, points: int, seed: int, tolerance: float | None, threads: int, /
) -> tuple[str, list[str]]: ...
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
) -> tuple[str, str, list[str]]: ...
def content(grid: Grid, /) -> bytes: ...
def save(path: bytes, content: bytes, /) -> None: ...
