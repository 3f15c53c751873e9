"""Scans of 200 values of a parameter on a given grid: `prepare` against a loop in NumPy.

The loops build their matrices once, and only combine and solve them for each value.
"""

import sys
from typing import Any, Callable, Iterator, Sequence

import numpy as np
import spinfinity
from scipy.linalg.lapack import dgesv

from collocation import from_lobatto, lobatto
from duel import Duel
from tuning import TENTHS, Array, fastest
from walls import HEAT_END, between_walls, heat_file, heating_terms, temperature

TOLERANCE = 1e-10
WIDTHS = np.geomspace(0.01, 1, 200)
STRENGTHS = np.linspace(0, 0.5, 200)
NEAR_THE_WALL = np.concatenate([np.geomspace(1e-3, 0.05, 10), TENTHS])

LAYER = {
    "equation": between_walls(
        "p*dx(dx(u)) + dx(u) = 0", last=1, coordinates={"space": "x"}, parameters={"p": 1}
    )
}
HEAT = heat_file("p*sin(3*t*x)", parameters={"p": 1})


def prepared(
    file: dict[str, Any], keys: Sequence[str], values: Array, *points: Array
) -> Callable[..., Array]:
    def scan(*sizes: int) -> Array:
        grid = dict(zip(keys, sizes))
        problem = spinfinity.prepare(file, threads=1, accuracy__estimate=False, **grid)
        return np.array([problem.solve(equation__parameters__p=p)["u"](*points) for p in values])

    return scan


def layer_in_numpy(n: int) -> Array:
    x, d = lobatto(n)
    bend, slope, reading = d[1:-1] @ d[:, 1:], d[1:-1, 1:], from_lobatto(x, NEAR_THE_WALL)
    found = []
    for width in WIDTHS:
        rows = width * bend + slope
        found.append(reading[:, 1:-1] @ dgesv(rows[:, :-1], -rows[:, -1])[2] + reading[:, -1])
    return np.array(found)


def heat_in_numpy(n_time: int, n_space: int) -> Array:
    (unit, d_unit), (nodes, d_x) = lobatto(n_time), lobatto(n_space)
    t, d_t, x = HEAT_END * unit[1:, None], d_unit[1:] / HEAT_END, nodes[1:-1]
    data, variation = temperature(0, x), np.sin(3 * t * x)
    bend, rate = heating_terms(t, x)
    diffusion = np.kron(np.eye(n_time), (d_x @ d_x)[1:-1, 1:-1])
    steady = np.kron(d_t[:, 1:], np.eye(n_space - 1)) - diffusion
    varying = variation.reshape(-1, 1) * diffusion
    heating = (bend + rate - d_t[:, :1] * data).ravel()
    more_heating = (variation * bend).ravel()
    in_time, in_space = from_lobatto(unit, TENTHS), from_lobatto(nodes, TENTHS)[:, 1:-1].T
    found = []
    for p in STRENGTHS:
        later = dgesv(steady - p * varying, heating + p * more_heating)[2]
        found.append(in_time @ np.concatenate([data, later]).reshape(n_time + 1, -1) @ in_space)
    return np.array(found)


def duel(
    title: str, ours: Callable[..., Array], loop: Callable[..., Array], right: Array, grids: Any
) -> Duel:
    times = [fastest([(scan, rungs) for rungs in grids], right, TOLERANCE) for scan in (ours, loop)]
    return Duel(f"200 {title}", TOLERANCE, None, times[0], "a NumPy loop", times[1], 1)


def duels(_: str) -> Iterator[Duel]:
    print("Scans", file=sys.stderr)
    right = np.expm1(-NEAR_THE_WALL / WIDTHS[:, None]) / np.expm1(-1 / WIDTHS[:, None])
    ours = prepared(LAYER, ["space__n"], WIDTHS, NEAR_THE_WALL)
    yield duel("layers", ours, layer_in_numpy, right, [[(n,) for n in range(40, 70, 2)]])

    t = HEAT_END * TENTHS[:, None]
    ours = prepared(HEAT, ["time__n", "space__n"], STRENGTHS, t, TENTHS)
    grids = [[(n + lead, n) for n in range(12, 22)] for lead in (-1, 0, 2)]
    yield duel("heat flows", ours, heat_in_numpy, temperature(t, TENTHS), grids)
