"""Races spinfinity against NumPy and Dedalus, and prints the times as JSON.

Its argument is a Python that has Dedalus. benchmark.py starts it, on one thread.
"""

import dataclasses
import json
import sys
from pathlib import Path

import courses
import with_numpy
import with_spinfinity
from references import reference
from tuning import ask_peer, fastest

DEDALUS = Path(__file__).with_name("with_dedalus.py")
RUNNERS = {
    "tolerance": with_spinfinity.by_tolerance,
    "grid": with_spinfinity.on_given_grids,
    "numpy": with_numpy.ladders,
}


def main() -> None:
    rows = []
    for name, title in courses.NAMES.items():
        right = reference(name)
        for tolerance in courses.TOLERANCES:
            print(f"{title}, {tolerance}", file=sys.stderr)
            times = {
                runner: dataclasses.asdict(fastest(ladders(name, tolerance), right, tolerance))
                for runner, ladders in RUNNERS.items()
            }
            times["dedalus"] = ask_peer(sys.argv[1], DEDALUS, name, tolerance, right.tolist())
            rows.append({"title": title, "tolerance": tolerance, "times": times})
    print(json.dumps(rows))


main()
