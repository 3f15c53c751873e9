"""Finds the cheapest settings with which a runner reaches an error, and times them."""

import dataclasses
import json
import os
import subprocess
import sys
import time
from pathlib import Path
from typing import Any, Callable, Iterable, Mapping, Sequence

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]

#: A way to solve, and its settings from the cheapest up.
Ladder = tuple[Callable[..., Array], Sequence[tuple[Any, ...]]]

#: Where the runners are compared on [0, 1].
TENTHS = np.linspace(0, 1, 11)

PATIENCE, REPEAT_SECONDS, MOST_REPEATS = 15, 0.5, 40


@dataclasses.dataclass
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


def ask_peer(python: str, script: Path, *question: Any) -> Any:
    """Runs a script in another Python, with JSON both ways."""
    answer = subprocess.run(
        [python, "-B", script],
        input=json.dumps(question),
        stdout=subprocess.PIPE,
        text=True,
        check=True,
        env=os.environ | {"PYTHONPATH": str(Path(__file__).parent)},
    )
    return json.loads(answer.stdout.splitlines()[-1])


def answer(ladders: Mapping[str, list[Ladder]]) -> None:
    """The peer's side. It reads a name, a tolerance, and the reference's two parts."""
    name, tolerance, (real, imaginary) = json.load(sys.stdin)
    found = fastest(ladders[name], np.array(real) + 1j * np.array(imaginary), tolerance)
    print(json.dumps(dataclasses.asdict(found)))


def _seconds(found: Time) -> float:
    return found.seconds
