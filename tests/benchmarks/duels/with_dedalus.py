"""The duels' problems for Dedalus 3, which runs in a Python of its own.

It reads the name, the tolerance and the reference as JSON, and prints its best time.
"""

import dataclasses
import json
import logging
import sys
from typing import Any

import dedalus.public as d3
import numpy as np
from numpy.polynomial.chebyshev import chebvander

from tuning import Array, Ladder, fastest

ELEVEN = np.linspace(0, 1, 11)
VISCOSITY = 0.05


def modes_at(points: Array, count: int) -> Array:
    """Dedalus's Chebyshev modes, which are orthonormal, at points of [-1, 1]."""
    return chebvander(points, count - 1) * np.sqrt(np.where(np.arange(count) > 0, 2, 1) / np.pi)


def front(t: Any, x: Any) -> Any:
    return (1 - np.tanh((x - t / 2) / (4 * VISCOSITY))) / 2


def burgers_in_steps(n: int, steps: int) -> Array:
    """Richardson's extrapolation of two runs of RK443, which is of third order."""
    axis = d3.Coordinate("x")
    space, basis = d3.Distributor(axis, dtype=float), d3.ChebyshevT(axis, n, (-1, 1))
    u, t, taus = space.Field(bases=basis), space.Field(), [space.Field(), space.Field()]
    lifted, slope = basis.derivative_basis(2), d3.Differentiate(u, axis)
    slack = d3.Lift(taus[0], lifted, -1) + d3.Lift(taus[1], lifted, -2)
    problem = d3.IVP([u, *taus], time=t)
    left = d3.TimeDerivative(u) - VISCOSITY * d3.Differentiate(slope, axis) + slack
    problem.add_equation((left, -u * slope))
    for wall in (-1, 1):
        problem.add_equation((u(x=wall), front(t, wall)))

    def march(count: int) -> Array:
        u["g"], t["g"] = front(0, space.local_grid(basis)), 0
        solver, rows = problem.build_solver(d3.RK443), [u["c"].copy()]
        for _ in range(10):
            for _ in range(count // 10):
                solver.step(1 / count)
            rows.append(u["c"].copy())
        return np.array(rows) @ modes_at(2 * ELEVEN - 1, n).T

    return (8 * march(2 * steps) - march(steps)) / 7


def burgers_at_once(n_time: int, n_space: int, slabs: int) -> Array:
    """Chebyshev modes in time too, with one factorisation and an iteration on u u_x."""
    axes = d3.CartesianCoordinates("t", "x")
    space = d3.Distributor(axes, dtype=float)
    bases = d3.ChebyshevT(axes["t"], n_time, (0, 1 / slabs)), d3.ChebyshevT(axes["x"], n_space, (-1, 1))
    t, x = space.local_grids(*bases)
    # The walls are built in: u = line + (1 - x^2) w.
    w, source, tau = space.Field(bases=bases), space.Field(bases=bases), space.Field(bases=bases[1])
    walls, twice, start = (space.Field(bases=bases[1]) for _ in range(3))
    walls["g"], twice["g"] = 1 - x * x, -2 * x
    slope = d3.Differentiate(w, axes["x"])
    gradient = walls * slope + twice * w
    bend = walls * d3.Differentiate(slope, axes["x"]) + 2 * twice * slope - 2 * w
    slack = d3.Lift(tau, bases[0].derivative_basis(1), -1)
    left = walls * d3.Differentiate(w, axes["t"]) + gradient / 2 - VISCOSITY * bend + slack
    problem = d3.LBVP([w, tau])
    problem.add_equation((left, source))
    problem.add_equation((w(t=0), start))
    solver = problem.build_solver()

    def line(time: Any, at: Array) -> Array:
        return np.array(front(time, -1) * (1 - at) + front(time, 1) * (1 + at)) / 2

    start["g"] = (front(0, x) - line(0, x)) / (1 - x * x)
    points, in_space = 2 * ELEVEN - 1, modes_at(2 * ELEVEN - 1, n_space).T
    rows = [front(0, points)]
    for slab in range(slabs):
        now = t + slab / slabs
        rate = (line(now + 1e-30j, x)).imag / 1e-30
        tilt = (front(now, 1) - front(now, -1)) / 2
        w["g"] = start["g"]
        for _ in range(60):
            before = w["g"].copy()
            u, change = line(now, x) + (1 - x * x) * before, gradient.evaluate()["g"]
            source["g"] = change / 2 - rate - u * (change + tilt)
            solver.solve()
            if abs((w["g"] - before) * (1 - x * x)).max() < 1e-10:
                break
        times = np.linspace(0, 1, 10 // slabs + 1)[1:]
        values = modes_at(2 * times - 1, n_time) @ w["c"]
        rows += list(line((slab + times[:, None]) / slabs, points) + (1 - points**2) * (values @ in_space))
        start["c"] = values[-1]
    return np.array(rows)


LADDERS: dict[str, list[Ladder]] = {
    "burgers": [
        (burgers_in_steps, [(80, 100 << k) for k in range(5)]),
        *((burgers_at_once, [(n + k, 72 + 4 * k, slabs) for k in range(4)]) for n, slabs in ((16, 2), (11, 5))),
    ]
}

logging.disable(logging.WARNING)
name, tolerance, reference = json.load(sys.stdin)
print(json.dumps(dataclasses.asdict(fastest(LADDERS[name], np.array(reference), tolerance))))
