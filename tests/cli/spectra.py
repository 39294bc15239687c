"""Beam spectra for the tests of `fit`, made and read back without any of the project's code."""

import gzip

import numpy as np
import tomllib
from scipy.interpolate import BSpline

SECOND_TERMS = {
    "circular": lambda omy: np.sqrt(omy),
    "ilc500": lambda omy: omy**1.5,
    "clic3000": lambda omy: (1 - omy) ** -1.5,
}

# Tables 2 to 7 of arXiv:2108.10261: the beam energy, the form, f̂_11,
# and (f̂, p, q) of 01, 10, 00+, 00-.
PAPER = {
    "fcce240": (
        120,
        "circular",
        0.8698,
        [
            (0.2863, -901.2, -19.30),
            (0.2853, -916.5, -18.70),
            (0.3308, -899.2, -18.03),
            (0.3303, -918.7, -17.48),
        ],
    ),
    "fcce365": (
        182.5,
        "circular",
        0.7883,
        [
            (0.4056, -714.3, -14.64),
            (0.4059, -714.5, -14.69),
            (0.4772, -714.7, -12.77),
            (0.4780, -717.1, -12.80),
        ],
    ),
    "cepc240": (
        120,
        "circular",
        0.8351,
        [
            (0.3513, -910.9, -17.28),
            (0.3515, -914.2, -17.27),
            (0.4075, -917.9, -15.44),
            (0.4080, -918.8, -15.45),
        ],
    ),
    "ilc250": (
        125,
        "circular",
        0.4933,
        [
            (0.2085, -21.17, -0.01452),
            (0.2085, -21.19, -0.01460),
            (0.3259, -20.22, -0.01416),
            (0.3263, -20.25, -0.01420),
        ],
    ),
    "ilc500": (
        250,
        "ilc500",
        0.5012,
        [
            (0.1613, -8.514, -5.808),
            (0.1613, -8.505, -5.823),
            (0.2528, -7.535, -6.790),
            (0.2524, -7.481, -6.849),
        ],
    ),
    "clic3000": (
        1500,
        "clic3000",
        0.7434,
        [
            (0.04563, -0.6016, -0.007179),
            (0.04568, -0.6089, -0.007135),
            (0.05943, -0.5629, -0.007464),
            (0.05951, -0.5743, -0.007259),
        ],
    ),
}

T_EDGES = np.linspace(0, 1, 40001)
T = (T_EDGES[1:] + T_EDGES[:-1]) / 2


class Profile:
    """A density given at the points T of t = (1-y)^(1/3), or of t = y^(1/3) for a photon."""

    def __init__(self, density, photon=False):
        self.photon = photon
        self.cumulative = np.r_[0, np.cumsum(density)] / len(T)
        self.integral = self.cumulative[-1]
        self.mean_loss = np.average(1 - T**3 if photon else T**3, weights=density)

    def draw(self, n, rng):
        cube = np.interp(np.sort(rng.random(n)) * self.integral, self.cumulative, T_EDGES) ** 3
        return rng.permutation(cube if self.photon else 1 - cube)


class Spectrum:
    """Components (weight, plus, minus), where None is a delta."""

    def __init__(self, components):
        self.components = components
        self.weights = np.array(
            [w * np.prod([p.integral for p in pair if p]) for w, *pair in components]
        )

    def mean_loss(self):
        """Of (minus, plus)."""
        losses = [[p.mean_loss if p else 0 for p in c[:0:-1]] for c in self.components]
        return np.average(losses, axis=0, weights=self.weights)

    def draw(self, n, rng):
        """Rows of (y-, y+), one component after another."""
        counts = rng.multinomial(n, self.weights / self.weights.sum())
        return np.vstack(
            [
                np.column_stack([p.draw(k, rng) if p else np.ones(k) for p in (minus, plus)])
                for k, (_, plus, minus) in zip(counts, self.components, strict=True)
            ]
        )


def paper_spectrum(name):
    _, form, peak, rows = PAPER[name]
    b = [Profile(3 * f * np.exp(p * T**3 + q * SECOND_TERMS[form](T**3))) for f, p, q in rows]
    return Spectrum([(peak, None, None), (1, b[0], None), (1, None, b[1]), (1, b[2], b[3])])


def correlated(n, rng):
    """Both beams radiate by one hidden strength, which spans a factor of thirty."""
    strength = 30 ** rng.random((n, 1)) / 30
    loss = rng.gamma(1 / 3, 0.15 * strength, (n, 2)) * (rng.random((n, 2)) < 0.3 + 0.6 * strength)
    return np.exp(-loss)


def read_card(path):
    return tomllib.loads(path.read_text(encoding="utf-8"))


def card_profile(profile):
    """One that `fit` has written: a spline, or a form of the paper's."""
    spline, photon = profile.get("spline"), profile.get("particle") == "photon"
    assert profile["kappa"] == (0 if photon else "-2/3")
    if not spline:
        names = {"y": 1 - T**3, "exp": np.exp, "sqrt": np.sqrt}
        return Profile(3 * eval(profile["f"].replace("^", "**"), names))
    assert (profile.get("f"), spline["variable"]) == (
        ("y^(-2/3)", "y^(1/3)") if photon else (None, "(1-y)^(1/3)")
    )
    k = spline["degree"]
    log_f = BSpline([0] * k + spline["knots"] + [1] * k, spline["coefficients"], k)(T)
    return Profile(3 * np.exp(log_f), photon)


def card_spectrum(card, channel="ee"):
    """One channel of a fitted card."""
    profiles = {name: card_profile(profile) for name, profile in card.get("profile", {}).items()}
    profiles["delta"] = None
    components = [
        (c["weight"], profiles[c["plus"]], profiles[c["minus"]]) for c in card["component"]
    ]
    return Spectrum(
        [
            c
            for c in components
            if "".join("g" if p and p.photon else "e" for p in c[:0:-1]) == channel
        ]
    )


def draw_from_card(card, n, rng, channel="ee"):
    """Rows of (y-, y+), with the spread."""
    y = card_spectrum(card, channel).draw(n, rng)
    for column, spread in zip((1, 0), card["beams"].get("spread", []), strict=False):
        if isinstance(spread, dict):
            factor = np.linspace(spread["factor"][0], spread["factor"][-1], 20000)
            density = np.interp(factor, spread["factor"], spread["density"])
            y[:, column] *= rng.choice(factor, n, p=density / density.sum())
        else:
            y[:, column] *= rng.normal(1, spread, n)
    return y


def six_digits(values):
    scale = 10.0 ** (5 - np.floor(np.log10(np.maximum(values, 1e-30))))
    return np.round(values * scale) / scale


def kolmogorov(a, b):
    a, b = np.sort(a), np.sort(b)
    points = np.r_[a[:: len(a) // 20000 + 1], b[:: len(b) // 20000 + 1]]
    return max(
        np.abs(
            np.searchsorted(a, points, s) / len(a) - np.searchsorted(b, points, s) / len(b)
        ).max()
        for s in ("left", "right")
    )


def root_distance(energies, other):
    """The Kolmogorov distance of √(y+y-), from energies rounded to six digits."""
    return kolmogorov(six_digits(energies).prod(axis=1), six_digits(other).prod(axis=1))


def write_events(path, columns):
    with path.open("w") as file:
        row = " ".join(["%g"] * columns.shape[1]) + "\n"
        for block in np.array_split(columns, len(columns) // 100000 + 1):
            file.write(row * len(block) % tuple(block.ravel().tolist()))
    return path


def read_circe2(path):
    """The beam energy, and for each channel its luminosity, its two axes and its weights."""
    with (gzip.open if path.suffix == ".gz" else open)(path, "rt") as file:
        rows = iter([line.replace("D", "E").split() for line in file if line[0] != "!"][1:])

    def block(count):
        next(rows)
        return [next(rows) for _ in range(count)]

    energy, channels = float(block(1)[0][-1]) / 2, {}
    for _ in range(int(block(1)[0][0])):
        first, _, second, _, luminosity = block(1)[0]
        bins = [int(n) for n in block(1)[0][:2]]
        axes = [np.array(block(n + 1), float) for n in bins]
        weights = np.array(block(bins[0] * bins[1]), float).ravel()
        name = "".join("g" if code == "22" else "e" for code in (first, second))
        channels[name] = float(luminosity), axes, weights / weights.sum()
    return energy, channels


def draw_from_circe2(axes, weights, n, rng):
    """Rows of (y-, y+)."""
    cells = np.repeat(np.arange(len(weights)), rng.multinomial(n, weights))
    columns = []
    for axis, index in zip(axes, np.divmod(cells, len(axes[0]) - 1)[::-1], strict=True):
        high, code, alpha, xi, eta, a, b = axis[index + 1].T
        t = high + rng.random(n) * (axis[index, 0] - high)
        columns.append(np.where(code == 1, eta + np.abs(a * (t - xi)) ** alpha / b, t))
    return np.column_stack(columns)
