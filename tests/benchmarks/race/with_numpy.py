"""What an expert would write for each problem with NumPy and SciPy. None estimates its error."""

from typing import Any

import numpy as np
from numpy.polynomial.chebyshev import chebvander
from scipy.integrate import solve_ivp
from scipy.linalg import expm
from scipy.linalg.lapack import dgesv

import courses
from collocation import from_lobatto, lobatto
from courses import INNER, OUTER, STEPS, grids
from tuning import TENTHS, Array, Ladder
from walls import HEAT_END, temperature


def orbit(step: Array, state: Array) -> Array:
    states = [state]
    for _ in range(STEPS):
        states.append(state := step @ state)
    return np.array(states)


def beta(n_time: int, n_space: int) -> Array:
    """In x = rho (1 + tau), the only operator in space is x d/dx, which raises no degree."""
    (tau, d_tau), (x, d_x) = lobatto(n_time), lobatto(n_space)
    modes, basis = n_space + 1, chebvander(2 * x - 1, n_space)
    values = np.column_stack([x[:, None] * d_x @ basis, *courses.beta_data(x)])
    series = np.linalg.solve(basis, values)
    euler, first, last = series[:, :modes], series[:, -2], series[:, -1]
    neighbours = INNER / 2 * (np.eye(3, k=1) + np.eye(3, k=-1))
    constraints = np.kron(np.eye(3), euler) + np.kron(3 * np.eye(3) - neighbours, np.eye(modes))
    middle = np.linalg.solve(constraints, OUTER / 2 * np.concatenate([first, 0 * x, last]))
    data = np.concatenate([first, middle, last]).reshape(5, modes)

    tau = tau[1:]
    of_rate = np.concatenate([1 - tau, np.ones(3 * n_time), 1 + tau])[:, None]
    of_euler = np.outer([2, 1, 1, 1, 0], 1 / (1 + tau)).ravel()
    matrix = of_rate * np.kron(np.eye(5), d_tau[1:, 1:]) - np.kron(courses.MIXING, np.eye(n_time))
    right = -of_rate * np.kron(data, d_tau[1:, :1])
    found = np.zeros_like(right)
    for k in reversed(range(modes)):
        known = right[:, k] - of_euler * (found @ euler[k])
        found[:, k] = dgesv(matrix + np.diag(k * of_euler), known)[2]
    return found.reshape(5, n_time, modes)[:, -1] @ chebvander(2 * TENTHS - 1, n_space).T


def ringdown_system(n: int, kind: Any = float) -> tuple[Array, Array]:
    sigma, d = lobatto(n, kind)
    s, one = sigma[:, None], np.eye(n + 1)
    of_psi = s * s * (1 - s) * (d @ d) + s * (2 - 3 * s) * d + (3 * s - 6) * one
    of_rate = (1 - 2 * s * s) * d - 2 * s * one
    generator = np.block([[0 * one, one], [of_psi / (1 + s), of_rate / (1 + s)]])
    return generator, np.concatenate([courses.ringdown_data(sigma), 0 * sigma])


def ringdown(n: int) -> Array:
    generator, data = ringdown_system(n)
    return orbit(expm(generator * (courses.RINGDOWN_END / STEPS)), data)[:, [0, n]]


def wave(n: int) -> Array:
    """The velocity is in units of n, which balances the matrix for the exponential."""
    x, d = lobatto(n)
    generator = np.zeros((2 * n - 2, 2 * n - 2))
    generator[: n - 1, n - 1:] = n * np.eye(n - 1)
    generator[n - 1:, : n - 1] = (d @ d)[1:-1, 1:-1] / n
    data = np.concatenate([courses.wave_data(x[1:-1]), np.zeros(n - 1)])
    states = orbit(expm(generator * (courses.WAVE_END / STEPS)), data)
    return states[:, : n - 1] @ from_lobatto(x, TENTHS)[:, 1:-1].T


def heat_at_once(n_time: int, n_space: int) -> Array:
    (unit, d_unit), (x, d_x) = lobatto(n_time), lobatto(n_space)
    t, d_t, inner = HEAT_END * unit[1:, None], d_unit[1:] / HEAT_END, x[1:-1]
    data = temperature(0, inner)
    diffusion = np.kron(np.eye(n_time), (d_x @ d_x)[1:-1, 1:-1])
    diffusion *= courses.conductivity(t, inner).reshape(-1, 1)
    matrix = np.kron(d_t[:, 1:], np.eye(n_space - 1)) - diffusion
    found = np.linalg.solve(matrix, (courses.heating(t, inner) - d_t[:, :1] * data).ravel())
    values = np.concatenate([data, found]).reshape(n_time + 1, -1)
    return from_lobatto(unit, TENTHS) @ values @ from_lobatto(x, TENTHS)[:, 1:-1].T


def heat_in_steps(n: int, tolerance: float) -> Array:
    x, d = lobatto(n)
    inner, bend = x[1:-1], (d @ d)[1:-1, 1:-1]
    found = solve_ivp(
        lambda t, u: courses.conductivity(t, inner) * (bend @ u) + courses.heating(t, inner),
        (0, HEAT_END),
        temperature(0, inner),
        method="Radau",
        t_eval=HEAT_END * TENTHS,
        jac=lambda t, _: courses.conductivity(t, inner)[:, None] * bend,
        rtol=tolerance,
        atol=tolerance,
    )
    return (from_lobatto(x, TENTHS)[:, 1:-1] @ found.y).T


def layer(n: int) -> Array:
    x, d = lobatto(n)
    rows = courses.WIDTH * d[1:-1] @ d + d[1:-1]
    inner = np.linalg.solve(rows[:, 1:-1], -rows[:, -1])
    return from_lobatto(x, courses.LAYER_POINTS) @ np.concatenate([[0], inner, [1]])


def ladders(name: str, tolerance: float) -> list[Ladder]:
    if name in ("ringdown", "wave"):
        return [(wave if name == "wave" else ringdown, [(n,) for n in range(12, 90, 2)])]
    solve: Any = {"beta": beta, "heat": heat_at_once, "layer": layer}[name]
    found: list[Ladder] = [(solve, rungs) for rungs in grids(name, tolerance)]
    if name == "heat":
        n = 12 if tolerance > 1e-8 else 18
        found.append((heat_in_steps, [(n, tolerance * 10.0**k) for k in (2, 1, 0, -1)]))
    return found
