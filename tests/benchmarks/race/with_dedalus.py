"""The same problems for Dedalus 3, which runs in a Python of its own.

It reads the name, the tolerance and the reference as JSON, and prints its best time. Walls are
built in, by u = x (1 - x) w, since the tau method does not bear corners.
"""

import dataclasses
import json
import logging
import sys
from typing import Any

import dedalus.public as d3
import numpy as np
from numpy.polynomial.chebyshev import chebval, chebvander

import courses
from courses import INNER, OUTER, STEPS, grids
from tuning import TENTHS, Array, Ladder, fastest
from walls import HEAT_END, temperature

WALLS = TENTHS * (1 - TENTHS)


def modes_at(units: Array, count: int) -> Array:
    """Dedalus's Chebyshev modes, which are orthonormal, at points of [0, 1]."""
    norms = np.sqrt(np.where(np.arange(count) > 0, 2, 1) / np.pi)
    return chebvander(2 * units - 1, count - 1) * norms


class Box:
    """One slab, with Chebyshev modes in time and in space."""

    def __init__(self, n_time: int, n_space: int, length: float) -> None:
        self.axes = d3.CartesianCoordinates("t", "x")
        self.space = d3.Distributor(self.axes, dtype=float)
        self.bases = {
            "t": d3.ChebyshevT(self.axes["t"], n_time, (0, length)),
            "x": d3.ChebyshevT(self.axes["x"], n_space, (0, 1)),
        }
        self.t, self.x = self.space.local_grids(*self.bases.values())
        self.sizes, self.length = (n_time, n_space), length

    def field(self, along: str, values: Any = 0) -> Any:
        made = self.space.Field(bases=[self.bases[name] for name in along])
        made["g"] = values
        return made

    def d(self, along: str, operand: Any) -> Any:
        for name in along:
            operand = d3.Differentiate(operand, self.axes[name])
        return operand

    def slack(self, tau: Any, order: int = 1, mode: int = -1) -> Any:
        return d3.Lift(tau, self.bases["t"].derivative_basis(order), mode)

    def tables(self, units: Array, x: Array) -> tuple[Array, Array]:
        return modes_at(units, self.sizes[0]), modes_at(x, self.sizes[1]).T

    def march(self, problem: Any, u: Any, rate: Any, data: Array, x: Array, slabs: int) -> Array:
        """Goes through equal slabs with one factorisation, from rest."""
        start, start_rate = self.field("x", data), self.field("x")
        problem.add_equation((u(t=0), start))
        problem.add_equation((rate(t=0), start_rate))
        solver = problem.build_solver(ncc_cutoff=1e-13, entry_cutoff=1e-16)
        in_time, in_space = self.tables(np.linspace(0, 1, STEPS // slabs + 1)[1:], x)
        at_end = in_time[-1]
        slope_at_end = at_end * np.arange(self.sizes[0]) ** 2 * (2 / self.length)
        rows = [start["c"] @ in_space]
        for _ in range(slabs):
            solver.solve()
            rows.append(in_time @ u["c"] @ in_space)
            start["c"] = at_end @ u["c"]
            is_field = isinstance(rate, d3.Field)
            start_rate["c"] = at_end @ rate["c"] if is_field else slope_at_end @ u["c"]
        return np.concatenate(rows)


def beta(n_time: int, n_space: int) -> Array:
    box = Box(n_time, n_space, 1)
    x = box.field("x", box.x)
    first, last = courses.beta_data(box.x)
    data = [box.field("x", values) for values in (first, 0, 0, 0, last)]
    own = [x * box.d("x", each) + 3 * each for each in data]
    constraints = d3.LBVP(data[1:4])
    constraints.add_equation((own[1] - INNER / 2 * data[2], OUTER / 2 * data[0]))
    constraints.add_equation((own[2] - INNER / 2 * (data[1] + data[3]), 0))
    constraints.add_equation((own[3] - INNER / 2 * data[2], OUTER / 2 * data[4]))
    constraints.build_solver().solve()

    fields, taus = [box.field("tx") for _ in data], [box.field("x") for _ in data]
    problem = d3.LBVP(fields + taus)
    rising = box.field("t", 1 + box.t)
    of_rate = [box.field("t", 1 - box.t**2), rising, rising, rising, rising]
    for n, (u, of_euler) in enumerate(zip(fields, (2, 1, 1, 1, 0))):
        mixed = sum(float(c) * v for c, v in zip(courses.MIXING[n], fields) if c)
        rest = of_euler * x * box.d("x", u) - rising * mixed if of_euler else -mixed
        problem.add_equation((of_rate[n] * box.d("t", u) + rest + box.slack(taus[n]), 0))
        problem.add_equation((u(t=0), data[n]))
    problem.build_solver(ncc_cutoff=1e-13).solve()
    in_time, in_space = box.tables(np.ones(1), TENTHS)
    return np.concatenate([in_time @ u["c"] @ in_space for u in fields])


def ringdown(n_time: int, n_space: int, slabs: int) -> Array:
    box = Box(n_time, n_space, courses.RINGDOWN_END / slabs)
    psi, s, taus = box.field("tx"), box.x, [box.field("x"), box.field("x")]
    terms = {
        "tt": 1 + s,
        "xx": s * s * (s - 1),
        "x": s * (3 * s - 2),
        "tx": 2 * s * s - 1,
        "t": 2 * s,
        "": 6 - 3 * s,
    }
    left = sum(box.field("x", values) * box.d(along, psi) for along, values in terms.items())
    problem = d3.LBVP([psi, *taus])
    problem.add_equation((left + box.slack(taus[0], 2) + box.slack(taus[1], 2, -2), 0))
    edges = np.array([0.0, 1.0])
    return box.march(problem, psi, box.d("t", psi), courses.ringdown_data(s), edges, slabs)


def curvature(box: Box, w: Any) -> Any:
    """Of x (1 - x) w."""
    bent = box.field("x", box.x * (1 - box.x)) * box.d("xx", w)
    return bent + box.field("x", 2 - 4 * box.x) * box.d("x", w) - 2 * w


def wave(n_time: int, n_space: int, slabs: int) -> Array:
    """Of first order in time, since the second-order form grows from slab to slab."""
    box = Box(n_time, n_space, courses.WAVE_END / slabs)
    w, v, taus = box.field("tx"), box.field("tx"), [box.field("x"), box.field("x")]
    walls = box.x * (1 - box.x)
    problem = d3.LBVP([w, v, *taus])
    problem.add_equation((box.d("t", w) - v + box.slack(taus[0]), 0))
    inertia = box.field("x", walls) * box.d("t", v)
    problem.add_equation((inertia - curvature(box, w) + box.slack(taus[1]), 0))
    return WALLS * box.march(problem, w, v, courses.wave_data(box.x) / walls, TENTHS, slabs)


def heat(n_time: int, n_space: int) -> Array:
    """It iterates, since the matrix of a coefficient that mixes t and x takes a second to build."""
    box = Box(n_time, n_space, HEAT_END)
    w, before, tau = box.field("tx"), box.field("tx"), box.field("x")
    walls, kappa = box.x * (1 - box.x), courses.conductivity(box.t, box.x)
    usual = 1.2
    left = box.field("x", usual * walls) * box.d("t", w) - curvature(box, w) + box.slack(tau)
    lagging = box.field("tx", walls * (usual - 1 / kappa)) * box.d("t", before)
    problem = d3.LBVP([w, tau])
    problem.add_equation((left, box.field("tx", courses.heating(box.t, box.x) / kappa) + lagging))
    problem.add_equation((w(t=0), box.field("x", temperature(0, box.x) / walls)))
    solver = problem.build_solver()
    for _ in range(n_time):
        solver.solve()
        before["c"] = w["c"]
    in_time, in_space = box.tables(TENTHS, TENTHS)
    return WALLS * (in_time @ w["c"] @ in_space)


class Line:
    """A field on [0, 1], with two taus for its two walls."""

    def __init__(self, n: int) -> None:
        axis = d3.Coordinate("x")
        self.space, self.basis = d3.Distributor(axis, dtype=float), d3.ChebyshevT(axis, n, (0, 1))
        self.u, taus = self.space.Field(bases=self.basis), [self.space.Field(), self.space.Field()]
        self.unknowns = [self.u, *taus]
        self.slope = d3.Differentiate(self.u, axis)
        self.bend = d3.Differentiate(self.slope, axis)
        lifted = self.basis.derivative_basis(2)
        self.slack = d3.Lift(taus[0], lifted, -1) + d3.Lift(taus[1], lifted, -2)

    def add_walls(self, problem: Any, last: float) -> None:
        problem.add_equation((self.u(x=0), 0))
        problem.add_equation((self.u(x=1), last))


def heat_in_steps(n: int, steps: int) -> Array:
    line, implicit = Line(n), 1.25
    t, x = line.space.Field(), line.space.Field(bases=line.basis)
    x["g"] = line.space.local_grid(line.basis)
    line.u["g"] = temperature(0, x["g"])
    problem = d3.IVP(line.unknowns, time=t)
    explicit = (courses.conductivity(t, x) - implicit) * line.bend + courses.heating(t, x)
    problem.add_equation((d3.TimeDerivative(line.u) - implicit * line.bend + line.slack, explicit))
    line.add_walls(problem, 0)
    solver, rows = problem.build_solver(d3.RK443), [line.u["c"].copy()]
    for _ in range(10):
        for _ in range(steps // 10):
            solver.step(HEAT_END / steps)
        rows.append(line.u["c"].copy())
    return np.array(rows) @ modes_at(TENTHS, n).T


def layer(n: int) -> Array:
    line = Line(n)
    problem = d3.LBVP(line.unknowns)
    problem.add_equation((courses.WIDTH * line.bend + line.slope + line.slack, 0))
    line.add_walls(problem, 1)
    problem.build_solver().solve()
    series = line.u["c"] * np.sqrt(np.where(np.arange(n) > 0, 2, 1) / np.pi)
    return chebval(2 * courses.LAYER_POINTS - 1, series)


def main() -> None:
    logging.disable(logging.WARNING)
    name, tolerance, reference = json.load(sys.stdin)
    solve: Any = {each.__name__: each for each in (beta, ringdown, wave, heat, layer)}[name]
    ladders: list[Ladder] = [(solve, rungs) for rungs in grids(name, tolerance)]
    if name == "heat" and tolerance > 1e-8:
        ladders.append((heat_in_steps, [(14, 100 << k) for k in range(5)]))
    print(json.dumps(dataclasses.asdict(fastest(ladders, np.array(reference), tolerance))))


if __name__ == "__main__":
    main()
