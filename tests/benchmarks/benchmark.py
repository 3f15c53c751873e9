"""Measures spinfinity beside NumPy, Dedalus and LAPACK, and prints Markdown tables.

The exit status is 1 if a target is missed. Use a machine that is otherwise idle.
"""

import argparse
import os
import re
import sys
import tempfile
from pathlib import Path
from typing import Any

from measure import Bench
from targets import GROUPS, Suite, Target


def figure(number: float) -> str:
    if 0 < abs(number) < 1e-3:
        return f"{number:.0e}".replace("e-0", "e-")
    return f"{number:,.0f}" if number >= 100 else f"{number:.3g}"


def print_table(heads: list[str], rows: list[list[str]]) -> None:
    print()
    for row in (heads, ["---"] * len(heads), *rows):
        print("| " + " | ".join(row) + " |")


def processor() -> str:
    text = Path("/proc/cpuinfo").read_text(encoding="utf-8")
    name = re.search(r"model name\s*: (.*)", text)
    vectors = "AVX-512" if "avx512vl" in text else "AVX2" if "avx2" in text else "no wide vectors"
    cores = len(os.sched_getaffinity(0))
    return f"{name[1] if name else os.uname().machine} ({cores} cores, {vectors})"


def cell(time: Any, tolerance: Any) -> str:
    if time is None:
        return ""
    missed = f" (error {figure(float(time['error']))})" if time["error"] > tolerance else ""
    return figure(1e3 * float(time["seconds"])) + missed


def print_duels(rows: list[Any]) -> None:
    print_table(
        ["Problem", "Tolerance", "By tolerance, ms", "Given grid, ms", "Rival, ms", "Rival"],
        [
            [row["title"], figure(float(row["tolerance"]))]
            + [cell(row[key], row["tolerance"]) for key in ("ours", "on_a_grid", "rival")]
            + [row["rival_name"]]
            for row in rows
        ],
    )


def print_race(rows: list[Any]) -> None:
    print_table(
        ["Problem", "Tolerance", "By tolerance, ms", "Given grid, ms", "NumPy, ms", "Dedalus, ms"],
        [
            [row["title"], figure(float(row["tolerance"]))]
            + [cell(time, row["tolerance"]) for time in row["times"].values()]
            for row in rows
        ],
    )


def print_results(suite: Suite, targets: list[Target]) -> None:
    bench = suite.bench
    print(f"Measured on {processor()}; each time is the best of {bench.repeats} runs or more.")
    if suite.raced:
        print_race(suite.raced)
    if suite.duels:
        print_duels(suite.duels)
    print_table(
        ["Run", "Solver", "Compute, ms", "Estimate, ms", "Process, ms", "Memory, MB", "Error"],
        [
            [m.title, m.solver, figure(1e3 * m.compute)]
            + [figure(1e3 * m.estimate) if m.estimate > 0 else ""]
            + [figure(x) for x in (1e3 * m.process, m.megabytes, m.error)]
            for m in bench.measurements
        ],
    )
    print_table(
        ["Quantity", "Measured", "Target", "Met"],
        [
            [
                t.what,
                figure(t.measured),
                f"≥ {figure(t.least)}" if t.least is not None else f"≤ {figure(t.most or 0)}",
                "yes" if t.met else "**no**",
            ]
            for t in targets
        ],
    )


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--build", type=Path, required=True, help="the build folder")
    parser.add_argument("--release", type=Path, required=True, help="that of version 1.0.0")
    parser.add_argument("--peer", required=True, help="a Python that has Dedalus 3 and qnm")
    parser.add_argument("--repeats", type=int, default=5, help="runs of each case (default: 5)")
    parser.add_argument("--only", nargs="+", choices=GROUPS, default=GROUPS, help="these groups")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        builds = arguments.build.resolve(), arguments.release.resolve()
        bench = Bench(*builds, arguments.peer, Path(scratch), arguments.repeats)
        suite = Suite(bench)
        targets = [target for name in arguments.only for target in GROUPS[name](suite)]
    if long := [m for m in bench.measurements if m.estimate > 0 and m.compute + m.estimate > 0.01]:
        worst = max(m.estimate / m.compute for m in long)
        targets.append(Target("Estimate / compute, the worst of over 10 ms", worst, most=1))
    varying = [m for m in bench.measurements if m is not suite.peer and not m.repeatable]
    targets.append(Target("Cases whose digits differ between runs", len(varying), most=0))
    print_results(suite, targets)
    return 0 if all(target.met for target in targets) else 1


if __name__ == "__main__":
    sys.exit(main())
