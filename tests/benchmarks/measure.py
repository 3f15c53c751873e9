"""Runs the command, Dedalus and LAPACK in fresh processes, and keeps the best of several runs."""

import json
import os
import shutil
import subprocess
import sys
import time
from dataclasses import dataclass
from decimal import Decimal
from pathlib import Path
from typing import Any, Callable, Sequence

import problems


@dataclass
class Measurement:
    title: str
    solver: str
    compute: float
    estimate: float
    process: float
    megabytes: float
    error: float
    # Whether every repetition printed the same digits.
    repeatable: bool


def relative_error(problem: problems.Problem, probes: Sequence[dict[str, Any]]) -> float:
    """The largest error at the probes, relative to the largest exact value there."""
    pairs: list[tuple[Any, Decimal]] = []
    for found, expected in zip(probes, problem.expected, strict=True):
        for name, parts in expected.items():
            pairs += zip(found[name] if len(parts) > 1 else [found[name]], parts, strict=True)
    return float(max(abs(a - b) for a, b in pairs) / max(abs(b) for _, b in pairs))


# From what a program printed: its solver, its seconds, and its values at the probes.
Reading = tuple[str, dict[str, Decimal], list[dict[str, Any]]]
Reader = Callable[[Any], Reading]

HERE = Path(__file__).resolve().parent


class Bench:
    def __init__(self, build: Path, release: Path, peer: str, scratch: Path, repeats: int) -> None:
        self.build, self.release, self.peer = build, release, peer
        self.scratch, self.repeats = scratch, repeats
        self.measurements: list[Measurement] = []

    def spinfinity(
        self,
        title: str,
        problem: problems.Problem,
        *settings: str,
        threads: int = 1,
        runs: int = 1,
        released: bool = False,
    ) -> Measurement:
        """`runs` multiplies the repetitions, for work so short that noise hides it."""
        (self.scratch / "run.toml").write_text(problem.text, encoding="utf-8")
        program = (self.release if released else self.build) / "bin/spinfinity"
        words = [str(program), "run", "run.toml", "--out", "result"]
        words += ["--json", "-q", f"--threads={threads}", *(f"--set={s}" for s in settings)]

        def read(summary: Any) -> Reading:
            solver = f"`{summary['plugins']['solver']}`"
            if (iterations := summary["solver"]["iterations"]) > 1:
                solver += f", {iterations} iterations"
            return solver, summary["seconds"], [p["values"] for p in summary["probes"]]

        return self.measure(title, problem, words, dict(os.environ), read, runs)

    def dedalus(self, title: str, problem: problems.Problem, *grid: int) -> Measurement:
        script = HERE / "dedalus_peer.py"
        words = [self.peer, str(script), *map(str, grid), *map(",".join, problems.POINTS)]

        def read(output: Any) -> Reading:
            probes = [dict(zip(problems.BETA, values)) for values in output["values"]]
            return "sparse LU", {"compute": output["seconds"]}, probes

        return self.measure(title, problem, words, self.for_python(), read, 1)

    def for_python(self) -> dict[str, str]:
        # These two override OpenBLAS's own choices, and slow Dedalus down.
        slowing = ("OPENBLAS_CORETYPE", "OPENBLAS_L2_SIZE")
        environment = {key: value for key, value in os.environ.items() if key not in slowing}
        return environment | {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}

    def python(self, *words: str) -> Any:
        """What a script prints, which can import spinfinity and the benchmark's own modules."""
        path = os.pathsep.join([str(self.build / "python"), str(HERE)])
        environment = self.for_python() | {"PYTHONPATH": path}
        return self.execute([sys.executable, "-B", *words], environment)[0]

    def from_python(self, problem: problems.Problem, tolerance: float) -> float:
        """The seconds of `spinfinity.run`, its probes included, on one thread."""
        (self.scratch / "run.toml").write_text(problem.text, encoding="utf-8")
        script = (
            "import spinfinity, time; start = time.perf_counter();"
            f"spinfinity.run('run.toml', threads=1, accuracy__tolerance={tolerance});"
            "print(time.perf_counter() - start)"
        )
        return min(float(self.python("-c", script)) for _ in range(self.repeats))

    def race(self) -> Any:
        print("The race", file=sys.stderr)
        return self.python(str(HERE / "race"), self.peer)

    def duels(self, group: str) -> Any:
        return self.python(str(HERE / "duels"), self.peer, group)

    def dgesv(self, unknowns: int) -> float:
        words = [str(self.build / "benchmarks/dgesv_seconds"), str(unknowns)]
        environment = dict(os.environ, OPENBLAS_NUM_THREADS="1")
        return min(float(self.execute(words, environment)[0]) for _ in range(self.repeats))

    def execute(self, words: list[str], environment: dict[str, str]) -> tuple[Any, float]:
        shutil.rmtree(self.scratch / "result", ignore_errors=True)
        start = time.perf_counter()
        done = subprocess.run(words, cwd=self.scratch, env=environment, capture_output=True)
        seconds = time.perf_counter() - start
        if done.returncode != 0:
            sys.exit(f"{' '.join(words)} ended with {done.returncode}:\n{done.stderr.decode()}")
        return json.loads(done.stdout, parse_float=Decimal), seconds

    def measure(
        self,
        title: str,
        problem: problems.Problem,
        words: list[str],
        environment: dict[str, str],
        read: Reader,
        runs: int,
    ) -> Measurement:
        print(title, end=": ", file=sys.stderr, flush=True)
        # A child of ours would count Python's memory as its own, so GNU time starts the first.
        memory = self.scratch / "memory"
        outcomes = [self.execute(["time", "-f%M", f"-o{memory}", *words], environment)]
        outcomes += [self.execute(words, environment) for _ in range(self.repeats * runs - 1)]
        solvers, seconds, probes = zip(*(read(output) for output, _ in outcomes))
        self.measurements.append(
            Measurement(
                title,
                solvers[0],
                compute=float(min(each["compute"] for each in seconds)),
                estimate=float(min(each.get("estimate", 0) for each in seconds)),
                process=min(elapsed for _, elapsed in outcomes),
                megabytes=int(memory.read_text()) * 1024 / 1e6,
                error=max(relative_error(problem, values) for values in probes),
                repeatable=all(values == probes[0] for values in probes),
            )
        )
        print(f"{1e3 * self.measurements[-1].compute:.3f} ms", file=sys.stderr)
        return self.measurements[-1]
