"""The duels' problems for Dedalus 3, which runs in a Python of its own."""

import logging
from typing import Any

import dedalus.public as d3
import numpy as np
from numpy.polynomial.chebyshev import chebvander

from tuning import TENTHS, Array, Ladder, answer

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
        return np.array(rows) @ modes_at(2 * TENTHS - 1, n).T

    return (8 * march(2 * steps) - march(steps)) / 7


def burgers_at_once(n_time: int, n_space: int, slabs: int) -> Array:
    """Chebyshev modes in time too, with one factorisation and an iteration on u u_x."""
    axes = d3.CartesianCoordinates("t", "x")
    space = d3.Distributor(axes, dtype=float)
    in_time = d3.ChebyshevT(axes["t"], n_time, (0, 1 / slabs))
    bases = in_time, d3.ChebyshevT(axes["x"], n_space, (-1, 1))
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
    points, in_space = 2 * TENTHS - 1, modes_at(2 * TENTHS - 1, n_space).T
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
        straight = line((slab + times[:, None]) / slabs, points)
        rows += list(straight + (1 - points**2) * (values @ in_space))
        start["c"] = values[-1]
    return np.array(rows)


def kerr(n: int, harmonics: int, steps: int) -> Array:
    """RK443 with one pair of fields for each spin-weighted harmonic, at s = -2, m = 2, a = 0.7."""
    s, m, kappa = -2, 2, 0.7 / (1 + 0.51**0.5)
    square, k = kappa**2, 1 + kappa**2
    b, turn = 2 * k * k - square, 1j * kappa
    ell = np.arange(2.0, harmonics + 3)
    beside = np.sqrt((ell**2 - m * m) * (ell**2 - s * s) / (4 * ell**2 - 1))[1:] / ell[1:]
    cosine = np.diag(-m * s / (ell * (ell + 1))) + np.diag(beside, 1) + np.diag(beside, -1)
    sine_squared = np.eye(len(ell)) - cosine @ cosine

    axis = d3.Coordinate("sigma")
    space, basis = d3.Distributor(axis, dtype=complex), d3.ChebyshevT(axis, n, (0, 1))
    z = space.local_grid(basis)

    def field(values: Any) -> Any:
        made = space.Field(bases=basis)
        made["g"] = values
        return made

    def ds(of: Any) -> Any:
        return d3.Differentiate(of, axis)

    inertia = field((1 + k * z) * (1 - square * z / k))
    second = field(z * z * (1 - z) * (1 - square * z))
    first = field(z * (2 * (1 + s) - ((3 + s) * k + 2 * m * turn) * z + 4 * square * z * z))
    plain = field(z * (2 * square * z - (1 + s) * k - 2 * m * turn))
    drift = field((1 - b * z * z) / k + 2 * square * z**3)
    damping = field(s - m * turn / k - (b / k + s * k + 2 * m * turn) * z + 3 * square * z * z)
    in_angle = (np.eye(len(ell)) + cosine / 2)[0]
    u = [field(in_angle[j] * (1 + z - z * z)) for j in range(harmonics)]
    v = [field(0) for _ in u]
    problem = d3.IVP(u + v)
    for j in range(harmonics):
        left = inertia * d3.TimeDerivative(v[j]) - drift * ds(v[j]) - damping * v[j]
        left -= second * ds(ds(u[j])) + first * ds(u[j]) + plain * u[j]
        left += (ell[j] - s) * (ell[j] + s + 1) * u[j]
        for i in range(max(j - 2, 0), min(j + 3, harmonics)):
            left -= square * sine_squared[j, i] / (4 * k * k) * d3.TimeDerivative(v[i])
            left += s * turn / k * cosine[j, i] * v[i]
        problem.add_equation((d3.TimeDerivative(u[j]) - v[j], 0))
        problem.add_equation((left, 0))
    solver = problem.build_solver(d3.RK443)

    x = np.array([0.5, -1, 1])
    modes = [0 * x, 1 + 0 * x]
    for j in range(harmonics - 1):
        modes.append(((x - cosine[j, j]) * modes[-1] - beside[j - 1] * modes[-2]) / beside[j])
    radial, found = modes_at(np.array([-1, 0, 1]), n), []
    for duration in (1, 4, 15):
        for _ in range(duration * steps):
            solver.step(1 / steps)
        found += list(sum(mode * (radial @ each["c"]) for mode, each in zip(modes[1:], u)))
    return np.array(found)


LADDERS: dict[str, list[Ladder]] = {
    "burgers": [
        (burgers_in_steps, [(80, 100 << k) for k in range(5)]),
        (burgers_at_once, [(16 + k, 72 + 4 * k, 2) for k in range(4)]),
        (burgers_at_once, [(11 + k, 72 + 4 * k, 5) for k in range(4)]),
    ],
    "kerr": [(kerr, [(32, 10, 200), (32, 10, 300), (36, 11, 400)])],
}

logging.disable(logging.WARNING)
answer(LADDERS)
