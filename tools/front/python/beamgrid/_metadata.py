"""What a grid says about itself. Each mapping has the beams +1 and -1 as its keys."""

from collections.abc import Mapping
from dataclasses import dataclass, field


@dataclass(frozen=True)
class Spread:
    """The distribution of the factor by which an energy spread multiplies y. No part of phi."""

    sigma: float
    """The standard deviation of a Gaussian around 1, or 0."""
    factor: tuple[float, ...]
    """Or else the nodes of a density that is linear between them and zero outside them."""
    density: tuple[float, ...]


@dataclass(frozen=True)
class Component:
    """One term w b+(y+) b-(y-) of the beam-dynamics function."""

    weight: float
    particle: Mapping[int, int]
    """The PDG code of the particle that leaves beam dynamics: the beam's lepton, or a photon."""
    delta: Mapping[int, bool]
    """Whether the profile is delta(1-y). Otherwise it is (1-y)**kappa f(y)."""
    kappa: Mapping[int, float]
    """-1 for a delta."""


@dataclass(frozen=True)
class Metadata:
    """What a grid says about itself."""

    name: str
    description: str
    note: str
    """What users of this grid must be told, or empty."""
    isr: str
    """The ISR model, in words."""
    citations: str = field(repr=False)
    """The works to cite, one a line."""
    builder: str
    card: str = field(repr=False)
    """The whole card, which rebuilds the grid."""
    format_version: tuple[int, int]
    lepton: int
    """The PDG code of the lepton of beam -1: 11 or 13."""
    energy: Mapping[int, float]
    """GeV, as a generator must be given it, or 0 where the card gives none."""
    spread: Mapping[int, Spread]
    components: tuple[Component, ...]
    partons: Mapping[int, tuple[int, ...]]
    """The PDG codes that the grid holds."""
    x_min: float
    mu2_min: float
    mu2_max: float
    tolerance: float
    """The error that was asked for, or 0 where the card fixes the nodes."""
    accuracy: float
    """The largest error that the builder found."""
    polarisation: Mapping[int, float] = field(default_factory=lambda: {+1: 0.0, -1: 0.0})
    """The share of right-handed particles less that of left-handed ones. No part of phi."""
    spread_correlation: float = 0.0
    """The correlation of the two beams' Gaussian spreads."""
    has_isr: bool = True
    """Without ISR, phi of a delta profile is delta(1-x), and a call that needs it is refused."""
    has_helicity: bool = False
    """Whether `Grid.helicity` has densities to give."""
    folded: bool = False
    """Whether the profiles hold the energy spread. Then `energy` is raised above the machine's."""
    nominal_energy: Mapping[int, float] = field(default_factory=lambda: {+1: 0.0, -1: 0.0})
    """The machine's energies in GeV. They differ from `energy` if folded, or with an angle."""
    resolved_photons: bool = False
    """Whether a beam photon has densities of its own."""
    crossing_angle: float = 0.0
    """The full angle in radians. `energy` is multiplied by cos(angle/2), as for head-on beams."""
