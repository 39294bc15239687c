"""The closed form of MadGraph's neutrino pairs in [real=QED], in the Delta scheme, in pb.

It is integrated over the luminosity that `spectrum` gives. docs/generators/nlo.md has the formulae.
"""

import numpy as np
from madgraph import ALPHA, MZ, PB, SIN2, VECTOR, WIDTH


def born(s):
    couplings = (VECTOR**2 + 0.25) / 2 / (4 * SIN2 * (1 - SIN2)) ** 2
    return PB * 4 * np.pi * ALPHA**2 / 3 * couplings * s / ((s - MZ**2) ** 2 + (MZ * WIDTH) ** 2)


class NeutrinoPairs:
    """Pairs between the masses `low` and `high`. The Ellis-Sexton scale is `sqrt_s`."""

    def __init__(self, beamgrid, grid, sqrt_s, low, high):
        self.beamgrid, self.grid, self.sqrt_s, self.low = beamgrid, grid, sqrt_s, low
        step = (high - low) / round(8000 * (high - low) / sqrt_s)  # Both cuts are edges of bins.
        count = int((1.02 * sqrt_s - low) / step)
        self.bins = f"{low}:{low + count * step}:{count}"
        # A row is a bin of the collision's s. A column is a node in ln z, for the share z of s that
        # the pair keeps.
        self.s = s = (low + step * (np.arange(count)[:, None] + 0.5)) ** 2
        self.born_inside = born(s) * (s < high**2)
        nodes, weights = np.polynomial.legendre.leggauss(400)
        first, last = np.log(low**2 / s), np.minimum(np.log(high**2 / s), 0)
        self.z = np.exp(first + (last - first) * (1 + nodes) / 2)
        self.dz = self.z * weights * (last - first) / 2

    def luminosity(self, mu, partons="lepton,lepton"):
        options = "--bins", self.bins, "--mu", mu, "--partons", partons
        table = self.beamgrid("spectrum", self.grid, *options).stdout
        return np.loadtxt(table.splitlines()[1:], delimiter=",")[:, 3:4]

    def at_a_fixed_scale(self):
        """The part of two leptons, with the collider's energy as the factorisation scale."""
        luminosity = self.luminosity(self.sqrt_s)
        return self.of_leptons(lambda mass2: (luminosity, np.log(self.s / self.sqrt_s**2)))

    def at_the_pairs_mass(self):
        """The same with the pair's mass as that scale. The luminosity is a quartic in ln(mu)."""
        scales = np.geomspace(self.low, self.sqrt_s, 5)
        tables = np.hstack([self.luminosity(mu) for mu in scales])
        coefficients = np.polyfit(np.log(scales**2), tables.T, 4)[:, :, None]

        def at(mass2):
            return np.polyval(coefficients, np.log(mass2)), np.log(self.s / mass2)

        return self.of_leptons(at)

    def of_leptons(self, at):
        """`at` gives the luminosity and ln(s/mu^2) for the square of a pair's mass."""
        s, z = self.s, self.z
        (luminosity, log), (real_luminosity, real_log) = at(s), at(z * s)
        elastic = luminosity * self.born_inside
        real = real_luminosity * (real_log - 1) * (1 + z**2) * born(z * s)
        hard = np.sum((real - 2 * (log - 1) * elastic) / (1 - z) * self.dz)
        ellis_sexton = np.log(s / self.sqrt_s**2)
        virtual = (np.pi**2 - 8 - ellis_sexton**2 + 3 * ellis_sexton) / 2
        soft = 2 * (log - 1) * np.log(1 - self.low**2 / s) + 3 * log / 2 + np.pi**2 / 3 - 2
        return np.sum(elastic) + ALPHA / np.pi * (hard + np.sum(elastic * (soft - virtual)))

    def with_a_photon(self):
        """The part of a lepton and a photon, in both orders, at the fixed scale."""
        s, z = self.s, self.z
        orders = "lepton,photon", "photon,lepton"
        luminosity = sum(self.luminosity(self.sqrt_s, partons) for partons in orders)
        collinear = (z**2 + (1 - z) ** 2) * np.log(s * (1 - z) ** 2 / self.sqrt_s**2)
        coefficient = collinear + 1 / 2 + 3 * z - 7 * z**2 / 2
        return ALPHA / (2 * np.pi) * np.sum(luminosity * coefficient * born(z * s) * self.dz)
