"""The five problems of the race: what every runner must compute, and where."""

from typing import Any

import numpy as np
from numpy import cos, exp, pi, sin

from tuning import TENTHS, Array
from walls import heating_terms

NAMES = {
    "beta": "β",
    "ringdown": "Regge–Wheeler to τ = 100",
    "wave": "Wave to t = 20",
    "heat": "Heat, not separable",
    "layer": "Layer of width 1e-4",
}
TOLERANCES = (1e-6, 1e-11)

STEPS = 200
RINGDOWN_END, WAVE_END = 100, 20
WIDTH = 1e-4
LAYER_POINTS = np.concatenate([np.geomspace(1e-6, 0.05, 40), TENTHS])

#: Of the spin-2 equations at ell = 2: the ladder's two rungs, and the terms without derivatives.
INNER, OUTER = 6**0.5, 2.0
MIXING = (
    np.diag([-1.0, 1, 0, -1, 1])
    + np.diag([OUTER, INNER / 2, INNER / 2, OUTER / 2], 1)
    - np.diag([OUTER / 2, INNER / 2, INNER / 2, OUTER], -1)
)


def grids(name: str, tolerance: float) -> list[list[tuple[int, ...]]]:
    """For those who solve in space and time at once: n in time, n in space, and slabs."""
    if name == "layer":
        return [[(n,) for n in range(240, 900, 20)]]
    if name in ("beta", "heat"):
        leads = (2, 6) if name == "beta" else (0, 4)
        return [[(n + lead, n) for n in range(8, 30)] for lead in leads]
    in_space, in_time = {
        ("ringdown", False): ((14, 16, 20), ((14, 50), (20, 20), (30, 10))),
        ("ringdown", True): ((54, 58, 66, 88, 96), ((14, 200), (16, 100), (20, 50), (32, 20))),
        ("wave", False): ((16, 18, 20), ((11, 40), (16, 20), (25, 10))),
        ("wave", True): ((26, 30), ((16, 40), (24, 20), (36, 10))),
    }[name, tolerance < 1e-8]
    return [[(n + more, m, slabs) for m in in_space for more in (0, 3)] for n, slabs in in_time]


def times(end: float) -> Array:
    return np.linspace(0, end, STEPS + 1)


def beta_data(rho: Array) -> tuple[Array, Array]:
    return cos(2 * pi * rho), exp(1 - rho)


def ringdown_data(sigma: Array) -> Array:
    return 1 + sigma * (1 - sigma)


def wave_data(x: Array) -> Array:
    """It is odd about both walls."""
    return sin(pi * x) * exp(cos(pi * x))


def conductivity(t: Any, x: Array) -> Array:
    return 1 + sin(3 * t * x) / 2


def heating(t: Any, x: Array) -> Array:
    bend, rate = heating_terms(t, x)
    return conductivity(t, x) * bend + rate
