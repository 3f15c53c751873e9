"""The run files of the race, and the evaluation of their results."""

from functools import partial
from typing import Any

import numpy as np
import spinfinity

import courses
from courses import grids
from tuning import TENTHS, Array, Ladder
from walls import HEAT_END, between_walls, heat_file

FILES: dict[str, dict[str, Any]] = {
    "beta": {
        "equation": {"plugin": "spin2-beta", "ell": 2},
        "data": {"beta0": "cos(2*pi*rho)", "beta4": "exp(1 - rho)"},
    },
    "ringdown": {
        "equation": {"plugin": "regge-wheeler", "ell": 2},
        "data": {"psi": "1 + sigma*(1 - sigma)", "psi_tau": 0},
        "time": {"end": courses.RINGDOWN_END},
    },
    "wave": {
        "equation": between_walls("dt(u) = v", "dt(v) = dx(dx(u))", fields=["u", "v"]),
        "data": {"u": "sin(pi*x)*exp(cos(pi*x))", "v": 0},
        "time": {"end": courses.WAVE_END},
    },
    "heat": heat_file("sin(3*t*x)/2"),
    "layer": {
        "equation": between_walls(
            f"{courses.WIDTH}*dx(dx(u)) + dx(u) = 0", last=1, coordinates={"space": "x"}
        )
    },
}
POINTS = {
    "beta": (1, TENTHS / 2),
    "ringdown": (courses.times(courses.RINGDOWN_END)[:, None], np.array([0.0, 1.0])),
    "wave": (courses.times(courses.WAVE_END)[:, None], TENTHS),
    "heat": (HEAT_END * TENTHS[:, None], TENTHS),
    "layer": (courses.LAYER_POINTS,),
}


def solve(name: str, **settings: Any) -> Array:
    solution = spinfinity.run(FILES[name], threads=1, **settings)
    if name == "beta":
        return np.array(list(solution(*POINTS[name]).values()))
    return solution[solution.outputs[0]](*POINTS[name])


def by_tolerance(name: str, tolerance: float) -> list[Ladder]:
    return [(lambda: solve(name, accuracy__tolerance=tolerance), [()])]


def on_given_grids(name: str, tolerance: float) -> list[Ladder]:
    def on_grid(keys: tuple[str, ...], *sizes: int, **settings: Any) -> Array:
        return solve(name, accuracy__estimate=False, **dict(zip(keys, sizes)), **settings)

    keys = ("space__n",) if name == "layer" else ("time__n", "space__n", "time__slabs")
    if name == "layer":
        breaks = [courses.WIDTH * times for times in (8, 30)]
        return [(partial(on_grid, keys, space__domains=breaks), [(n,) for n in range(8, 40, 2)])]
    return [(partial(on_grid, keys), rungs) for rungs in grids(name, tolerance)]
