"""Non-linear problems, at an error of 1e-10."""

import sys
from pathlib import Path
from typing import Any, Callable, Iterator, Sequence

import numpy as np
import spinfinity
from scipy.integrate import solve_bvp, solve_ivp
from scipy.optimize import brentq

from duel import EXAMPLES, Duel
from tuning import TENTHS, Array, Time, ask_peer, fastest

TOLERANCE = 1e-10
RHO = 0.2 * (1 - np.cos(np.linspace(0, np.pi, 21)))
FIELDS = "a c e f chi1 chi2 L0 L1 L2 phi".split()


def einstein_in_steps(tolerance: float) -> Array:
    w = 1 / (1 - RHO / 2)
    scale, zero = RHO / w**2, 0 * RHO

    def rates(tau: float, state: Array) -> Array:
        a, c, e, f, chi1, chi2, l0, l1, l2, phi = state.reshape(10, -1)
        pull = scale * phi
        tide, drift = (1 - tau * tau) * pull, -2 * tau * pull
        frame = [-chi1 * a - f, -chi1 * c, -chi2 * e]
        connection = [l0 - chi1 * f, l1 - chi1 * chi1 - 2 * tide, l2 - chi2 * chi2 + tide]
        schouten = [-chi1 * l0 - 4 * pull, -chi1 * l1 - 2 * drift, drift - chi2 * l2]
        return np.concatenate([*frame, *connection, *schouten, -3 * chi2 * phi])

    data = [zero, 1 + zero, w, 2 * w - 1, zero, zero, zero, 4 * (w - 1), 2 * (1 - w), -(w**3)]
    found = solve_ivp(
        rates, (0, 1), np.concatenate(data), "DOP853", TENTHS, rtol=tolerance, atol=tolerance
    )
    return found.y.reshape(10, len(RHO), -1)


def einstein(**settings: Any) -> Array:
    file = {"equation": {"plugin": "conformal-einstein"}, "space": {"end": 0.4}}
    solution = spinfinity.run(file, threads=1, **settings)
    return np.array([solution[name](TENTHS, RHO[:, None]) for name in FIELDS])


def bratu_by_scipy(tolerance: float, nodes: int) -> Array:
    def slopes(_: Array, y: Array) -> Array:
        return np.array([[0 * y[0], 1 + 0 * y[0]], [-np.exp(y[0]), 0 * y[0]]])

    found = solve_bvp(
        lambda _, y: np.array([y[1], -np.exp(y[0])]),
        lambda left, right: np.array([left[0], right[0]]),
        np.linspace(0, 1, nodes),
        np.zeros((2, nodes)),
        fun_jac=slopes,
        tol=tolerance,
    )
    return np.array(found.sol(TENTHS)[0])


def from_example(name: str, *points: Array, **fixed: Any) -> Callable[..., Array]:
    def solve(**settings: Any) -> Array:
        file = EXAMPLES / f"{name}.toml"
        return spinfinity.run(file, threads=1, output__probes=[], **fixed, **settings)["u"](*points)

    return solve


def ours(
    solve: Callable[..., Array], right: Array, keys: Sequence[str], *grids: list[tuple[int, ...]]
) -> tuple[Time, Time]:
    def on_grid(*sizes: int) -> Array:
        return solve(accuracy__estimate=False, **dict(zip(keys, sizes)))

    return (
        fastest([(lambda: solve(accuracy__tolerance=TOLERANCE), [()])], right, TOLERANCE),
        fastest([(on_grid, rungs) for rungs in grids], right, TOLERANCE),
    )


def duels(peer: str) -> Iterator[Duel]:
    print("Non-linear problems", file=sys.stderr)
    keys = "time__n", "space__n", "time__slabs"
    right = einstein_in_steps(2.3e-14)
    grids = [[(n, m, 1) for n in range(16, 28, 2)] for m in (17, 19)]
    rival = fastest([(einstein_in_steps, [(10.0**-k,) for k in range(8, 14)])], right, TOLERANCE)
    times = ours(einstein, right, keys, *grids)
    yield Duel("`conformal-einstein`", TOLERANCE, *times, "SciPy's DOP853", rival, 1)

    q = brentq(lambda q: 8 * q * q - np.cosh(q) ** 2, 0, 1, xtol=1e-16)
    right = 2 * np.log(np.cosh(q) / np.cosh(q * (2 * TENTHS - 1)))
    meshes = [[(10.0**-k, nodes) for nodes in range(41, 400, 20)] for k in (6, 7, 8)]
    rival = fastest([(bratu_by_scipy, rungs) for rungs in meshes], right, TOLERANCE)
    solve = from_example("bratu", TENTHS, guess__u=0)
    times = ours(solve, right, ["space__n"], [(n,) for n in range(8, 20)])
    yield Duel("Bratu's problem", TOLERANCE, *times, "SciPy's `solve_bvp`", rival, 1)

    t, x = TENTHS[:, None], 2 * TENTHS - 1
    right = (1 - np.tanh((x - t / 2) / 0.2)) / 2
    grids = [[(n, m, slabs) for m in range(64, 90, 6)] for n, slabs in ((24, 1), (15, 2), (11, 4))]
    times = ours(from_example("burgers", t, x), right, keys, *grids)
    script = Path(__file__).with_name("with_dedalus.py")
    rival = Time(**ask_peer(peer, script, "burgers", TOLERANCE, [right.tolist(), 0]))
    yield Duel("Burgers' equation", TOLERANCE, *times, "Dedalus", rival, 10)
