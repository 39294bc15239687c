"""Draws hard cards, and integrates them by means that share nothing with the product.

The integrals are graded Gauss-Legendre sums over y in extended precision. They are told where each
feature of a profile lies, which the builder has to find out.
"""

import math
from dataclasses import dataclass
from functools import cache

import numpy as np
from scipy.special import gamma, roots_legendre

LONG = np.longdouble
ALPHA = 0.007562397
MASS = {"electron": 0.51099895e-3, "muon": 0.1056583755}
FUNCTIONS = {name: getattr(np, name) for name in ("exp", "sqrt", "log", "abs", "tanh", "sin")}
FUNCTIONS |= {"min": np.minimum, "max": np.maximum}
NODES, WEIGHTS = roots_legendre(14)
DEPTH = 100  # Ends are cut at e^-100 of the range, and the rest is added in closed form.


@dataclass(frozen=True)
class Profile:
    kappa: float
    f: str
    # Values of 1-y at which f has a feature.
    features: tuple[float, ...] = ()
    # The tightest tolerance that the builder must reach. At a tighter one, the rounding of y shifts
    # a narrow feature by more than the tolerance allows.
    reachable: float = 0

    def toml(self):
        return f'{{ kappa = {self.kappa!r}, f = "{self.f}" }}'

    def at(self, y, omy):
        return eval(self.f.replace("^", "**"), {**FUNCTIONS, "y": y, "omy": omy}) + 0 * y


def graded_rule(length, marks):
    """Nodes and weights from `length` e^-DEPTH to `length`, graded towards each of the `marks`."""
    edges = [length * np.exp(-np.array([*np.arange(0, 20, 0.5), *range(20, DEPTH + 1)], LONG))]
    edges.append(length * np.linspace(0.1, 1, 10, dtype=LONG))
    steps = LONG(2) ** -np.arange(50)
    edges += [mark + sign * length * steps for mark in marks for sign in (-1, 0, 1)]
    edges = np.unique(np.concatenate(edges))
    edges = edges[(edges >= length * np.exp(LONG(-DEPTH))) & (edges <= length)]
    half = np.diff(edges)[:, None] / 2
    return (edges[:-1, None] + half * (1 + NODES)).ravel(), (half * WEIGHTS).ravel(), edges[0]


def integral(profile, x, omx, power, factor):
    """∫ dy (1-y)^κ f(y) (y-x)^(power-1) factor(y, y-x), from x to 1."""

    def rest(d, omy):
        return profile.at(x + d, omy) * factor(x + d, d)

    kappa, marks = LONG(profile.kappa), [LONG(mark) for mark in profile.features]
    omy, weights, end = graded_rule(omx / 2, marks)
    total = weights @ (omy**kappa * (omx - omy) ** (power - 1) * rest(omx - omy, omy))
    total += end ** (kappa + 1) / (kappa + 1) * omx ** (power - 1) * rest(omx, end)
    d, weights, end = graded_rule(omx / 2, [omx - mark for mark in marks])
    total += weights @ ((omx - d) ** kappa * d ** (power - 1) * rest(d, omx - d))
    return total + end**power / power * omx**kappa * rest(end, omx)


@cache
def norm(profile):
    return 1 if profile is None else integral(profile, LONG(0), LONG(1), 1, lambda y, d: 1)


def gamma_hat(z, omz, beta):
    """The paper's density over (1-z)^(β-1)."""
    soft = beta * math.exp(beta * (0.75 - np.euler_gamma)) / gamma(1 + beta)
    log_z = np.where(z < 0.5, np.log(z), np.log1p(-np.minimum(omz, 0.75)))
    h2 = (1 + 3 * z * z) * log_z / omz + 4 * (1 + z) * np.log(omz) + 5 + z
    return soft - (beta * (1 + z) / 2 + beta**2 * h2 / 8) * omz ** (1 - LONG(beta))


def phi_bar(profile, x, omx, mu, lepton):
    """φ̄ without √w. The smaller of x and omx is exact. The profile None is a delta function."""
    x, omx = (LONG(x), 1 - LONG(x)) if x < omx else (1 - LONG(omx), LONG(omx))
    beta = ALPHA / math.pi * (2 * math.log(mu / MASS[lepton]) - 1)
    if profile is None:
        return gamma_hat(x, omx, beta)
    phi = integral(
        profile, x, omx, LONG(beta), lambda y, d: y**-beta * gamma_hat(x / y, d / y, beta)
    )
    return phi / omx ** (LONG(profile.kappa) + beta) / norm(profile)


def log_uniform(rng, low, high):
    return float(f"{low * (high / low) ** rng.random():.3g}")


def draw_kappa(rng):
    return rng.choice([-0.99, -2 / 3, 0, 2, *(round(rng.uniform(-0.99, 2), 3) for _ in range(4))])


def draw_smooth(rng, steepest=1e5):
    slope = rng.choice([steepest, *(log_uniform(rng, 0.1, steepest) for _ in range(4))])
    root = rng.choice([0, log_uniform(rng, 0.01, 30)])
    power = rng.choice([0, 0, round(rng.uniform(-0.5, 12), 1)])
    return Profile(draw_kappa(rng), f"y^({power})*exp(-{slope}*omy - {root}*sqrt(omy))")


def draw_place(rng):
    """A value of 1-y, and a formula that crosses zero there with slope ±1.

    The formula does not contain the value as a number, so the builder can't read it from the text.
    """
    omy = rng.choice([log_uniform(rng, 1e-7, 0.5), round(rng.uniform(0.02, 0.98), 3)])
    spellings = [f"(7*omy - {7 * omy!r})/7", f"{omy}*log(3*omy/{3 * omy!r})"]
    spellings.append(f"2*sqrt({omy})*(sqrt(omy) - sqrt({omy / 5!r}*5))")
    if omy > 0.02:
        spellings.append(f"(125*y - {125 * (1 - omy)!r})/125")
    return omy, f"({rng.choice(spellings)})"


def draw_bump(rng):
    omy, distance = draw_place(rng)
    share = log_uniform(rng, 1e-10, 0.1)
    u = f"({distance}/{share * omy:.3g})"
    shapes = ["exp(-U^2)", "exp(-U^2)", "U^2*exp(-U^2)", "1/(1 + U^2)", "max(0, 1 - U^2)^3"]
    height = log_uniform(rng, 1e-4, 1e3)
    f = f"exp(-{log_uniform(rng, 0.1, 5)}*omy) + {height}*{rng.choice(shapes).replace('U', u)}"
    edges = (omy - float(f"{share * omy:.3g}"), omy + float(f"{share * omy:.3g}"))
    noise = 2e-16 * (50 if "*y" in distance else 1) / share
    return Profile(draw_kappa(rng), f, (omy, *edges), 1e4 * noise)


def draw_kink(rng):
    omy, distance = draw_place(rng)
    u = f"({distance}/{omy})"
    kinks = ["exp(-S*abs(U))", "(1 + S*max(0, U))", "min(1, exp(-S*tanh(U)))", "abs(tanh(U))"]
    kink = rng.choice(kinks).replace("U", u).replace("S", str(log_uniform(rng, 0.01, 10)))
    return Profile(draw_kappa(rng), f"exp(-{log_uniform(rng, 0.1, 20)}*omy)*{kink}", (omy,), 1e-9)


def draw_cut_off(rng):
    omy = round(rng.uniform(0.02, 0.98), 3)
    width = log_uniform(rng, 1e-6, 0.1)
    edge, reachable = rng.choice(
        [
            (f"(omy < {omy})", 1),
            (f"(1 + tanh(({omy} - omy)/{width}))", 1e-8),
            (f"1/(1 + exp(min(700, (omy - {omy})/{width})))", 1e-12 / width),
            (f"max(0, {omy} - omy)^{rng.choice([2, 2.5, 4])}", 1e-10),
            (f"max(0, {omy} - omy)", 1e-8),
        ]
    )
    f = f"exp(-{log_uniform(rng, 0.1, 100)}*omy)*{edge}"
    return Profile(draw_kappa(rng), f, (omy,), reachable)


@dataclass
class Card:
    lepton: str
    energy: tuple[float, float]
    # weight, plus, minus
    components: list[tuple[float, Profile | None, Profile | None]]
    tolerance: float
    x_min: float = 1e-6
    mu: tuple[float, float] = (1, 1e4)
    isr: str = ""

    def profiles(self):
        return [b for _, *pair in self.components for b in pair if b is not None]

    def toml(self):
        text = f'name = "hard"\n[beams]\nlepton = "{self.lepton}"\nenergy = {list(self.energy)}\n'
        text += f"[isr]\n{self.isr}\n[nodes]\ntolerance = {self.tolerance}\n"
        text += f"x_min = {self.x_min}\nmu = {list(self.mu)}\n"
        for weight, *pair in self.components:
            plus, minus = ('"delta"' if b is None else b.toml() for b in pair)
            text += f"[[component]]\nweight = {weight}\nplus = {plus}\nminus = {minus}\n"
        return text


def draw_card(rng, draw_profile, components=1, distinct=1):
    """The components share `distinct` profiles. The first is in component 0, beam +."""
    profiles = [draw_profile(rng) for _ in range(distinct)]
    return Card(
        lepton=rng.choice(list(MASS)),
        energy=(log_uniform(rng, 1, 5e3), log_uniform(rng, 1, 5e3)),
        components=[
            (log_uniform(rng, 1e-6, 1), profiles[n % distinct], rng.choice([None, *profiles]))
            for n in range(components)
        ],
        tolerance=10.0 ** -rng.randint(4, 11),
        x_min=rng.choice([1e-9, 1e-6, 1e-6, 1e-3]),
        mu=(rng.choice([0.5, 1, 30]), rng.choice([100, 1e4, 1e5])),
    )
