"""What the jobs give. A report's attributes are the keys that its command prints as JSON."""

from types import SimpleNamespace
from typing import Any, NamedTuple

from ._arrays import Array


class CrossSection(SimpleNamespace):
    """With an array of energies, each number is an array, and `scan` lists them by energy."""

    grid: str
    id: str
    """With `grid`, `card_changes` and `version`, it names the grid that gave the result."""
    card_changes: list[str]
    version: str
    sqrt_s: Any
    born: Any
    isr: Any
    """With ISR alone."""
    full: Any
    full_error: Any
    converged: Any
    variations: dict[str, dict[str, Any]]
    """With `vary`: the `change`, `full` and `shift` of each."""
    variations_left_out: dict[str, str]
    """With `vary`: the reason why each other variation is missing."""
    isr_note: str | None
    warnings: list[str]


class Collisions(NamedTuple):
    """`weight @ sigma(energy_plus, energy_minus)` is the cross section."""

    energy_plus: Array
    """In GeV, for head-on beams: the mass squared is 4 * energy_plus * energy_minus."""
    energy_minus: Array
    weight: Array


class Validation(SimpleNamespace):
    """How a grid compares with direct integration."""

    passed: bool
    max_error: float
    median_error: float
    points: int
    worst: dict[str, Any]


class Fit(SimpleNamespace):
    """How well a card describes a beam simulation."""

    card: str
    """The card's text, for `build` or for a file."""
    verdict: str


class Simulation(SimpleNamespace):
    """A simulated collision of two bunches, and the card that was fitted to it."""

    card: str
    """The card's text, for `build` or for a file."""
    luminosity: float | None
    """In /cm2/s, where the machine has a rate."""
    top_1_percent: float
    mean_loss: dict[str, float]
    """Of the beams "plus" and "minus"."""
    noise: dict[str, float] | None
    """The standard errors of those three, from the scatter of the runs."""
    engine: str
    warnings: list[str]
