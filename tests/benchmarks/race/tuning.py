"""Finds the cheapest settings with which a runner reaches an error, and times them."""

import time
from dataclasses import dataclass
from typing import Any, Callable, Iterable, Sequence

from courses import Array

#: A way to solve, and its settings from cheap to dear.
Ladder = tuple[Callable[..., Array], Sequence[tuple[Any, ...]]]

PATIENCE, REPEAT_SECONDS, MOST_REPEATS = 15, 0.5, 40


@dataclass
class Time:
    seconds: float
    error: float
    settings: tuple[Any, ...]


def climb(ladder: Ladder, reference: Array, tolerance: float) -> Time:
    """The first rung that is good enough, or else the most accurate that was tried."""
    solve, rungs = ladder

    def attempt(settings: tuple[Any, ...]) -> Time:
        start = time.process_time()
        values = solve(*settings)
        seconds = time.process_time() - start
        return Time(seconds, float(abs(values - reference).max() / abs(reference).max()), settings)

    tried: list[Time] = []
    for settings in rungs:
        tried.append(first := attempt(settings))
        if first.error <= tolerance:
            repeats = max(1, min(MOST_REPEATS, int(REPEAT_SECONDS / first.seconds)))
            return min([first, *(attempt(settings) for _ in range(repeats))], key=_seconds)
        if sum(map(_seconds, tried)) > PATIENCE:
            break
    return min(tried, key=lambda each: each.error)


def fastest(ladders: Iterable[Ladder], reference: Array, tolerance: float) -> Time:
    found = (climb(ladder, reference, tolerance) for ladder in ladders)
    return min(found, key=lambda each: (max(each.error, tolerance), each.seconds))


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


def _seconds(found: Time) -> float:
    return found.seconds
