"""Quasinormal modes beside the package qnm, and an evolution on Kerr beside Dedalus."""

import sys
from pathlib import Path
from typing import Any, Iterator

import numpy as np
import spinfinity

from duel import EXAMPLES, Duel
from tuning import Array, Time, ask_peer, fastest

HERE = Path(__file__).parent
#: tau, sigma and x.
POINTS = np.array([(t, *place) for t in (1, 5, 20) for place in ((0, 0.5), (0.5, -1), (1, 1))]).T


def frequencies(name: str, **settings: Any) -> Array:
    return 0.25j * spinfinity.run(EXAMPLES / f"{name}.toml", threads=1, **settings).eigenvalues


def kerr(**settings: Any) -> Array:
    file = {
        "equation": {"plugin": "teukolsky", "spin": -2, "m": 2, "a": 0.7},
        "data": {"U": "(1 + sigma - sigma^2)*(1 + x/2)", "U_tau": 0},
        "time": {"end": 20},
    }
    return spinfinity.run(file, threads=1, **settings)["U"](*POINTS)


def kerr_on_grid(slabs: int, in_time: int, radial: int, angular: int) -> Array:
    grid = {"space__sigma__n": radial, "space__x__n": angular}
    return kerr(time={"slabs": slabs, "n": in_time}, accuracy__estimate=False, **grid)


def duels(peer: str) -> Iterator[Duel]:
    print("Black holes", file=sys.stderr)

    def rival(script: str, name: str, tolerance: float, right: Array) -> Time:
        parts = [right.real.tolist(), right.imag.tolist()]
        return Time(**ask_peer(peer, HERE / script, name, tolerance, parts))

    near_extremal = {"equation__a": 0.99, "spectrum__count": 1}
    for title, name, settings, target in (
        ("Eight overtones of Schwarzschild", "quasinormal-modes", {}, 1),
        ("A mode of Kerr at a = 0.99", "kerr-modes", near_extremal, 10),
    ):
        right = frequencies(name, accuracy__tolerance=1e-20, **settings)
        ours = fastest([(lambda: frequencies(name, **settings), [()])], right, 1e-12)
        theirs = rival("with_qnm.py", name, 1e-10, right)
        yield Duel(title, 1e-12, ours, None, "`qnm`", theirs, target)

    right = kerr_on_grid(20, 20, 72, 17)
    ours = fastest([(lambda: kerr(accuracy__tolerance=1e-10), [()])], right, 1e-10)
    rungs = [(20, 12 + k, 36 + 4 * k, 12 + k // 2) for k in range(6)]
    on_grid = fastest([(kerr_on_grid, rungs)], right, 1e-10)
    theirs = rival("with_dedalus.py", "kerr", 1e-7, right)
    yield Duel("Kerr to τ = 20", 1e-10, ours, on_grid, "Dedalus", theirs, 100)
