"""What the benchmark measures, and the bound that each figure must meet."""

import statistics
from dataclasses import dataclass
from typing import Any, Callable, Iterator

import problems
from measure import Bench, Measurement

#: Runs of a few milliseconds are repeated so many times more, since noise hides them.
SHORT = 20


@dataclass
class Target:
    what: str
    measured: float
    least: float | None = None
    most: float | None = None

    @property
    def met(self) -> bool:
        return (self.least is None or self.measured >= self.least) and (
            self.most is None or self.measured <= self.most
        )


def grid(space: int, time: int) -> tuple[str, str]:
    return f"space.n={space}", f"time.n={time}"


class Suite:
    """Each group of targets is a method. All compare with the first two measurements."""

    def __init__(self, bench: Bench) -> None:
        self.bench = bench
        self.paper = problems.paper()
        self.peer = bench.dedalus("Dedalus, paper's example, 25×50", self.paper, 25, 50)
        self.base = self.beta(25, 50, runs=SHORT)
        self.raced: list[Any] = []
        self.duels: list[Any] = []

    def beta(
        self, space: int, time: int, solver: str = "auto", threads: int = 1, runs: int = 1
    ) -> Measurement:
        title = f"Paper's example, {space}×{time}" + (", 2 threads" if threads > 1 else "")
        settings = (*grid(space, time), f"solver={solver}")
        return self.bench.spinfinity(title, self.paper, *settings, threads=threads, runs=runs)

    def small(self) -> Iterator[Target]:
        yield Target("Compute: Dedalus / ours", self.peer.compute / self.base.compute, least=600)
        yield Target("Process: Dedalus / ours", self.peer.process / self.base.process, least=50)
        yield Target("25×50: error", self.base.error, most=1e-12)
        two = self.beta(25, 50, threads=2, runs=SHORT)
        # The same code runs in both, so the margin is for noise alone.
        yield Target("25×50: 2 threads / 1 thread", two.compute / self.base.compute, most=1.05)

    def race(self) -> Iterator[Target]:
        self.raced = self.bench.race()

        def ratios(runner: str) -> list[float]:
            times = (row["times"] for row in self.raced)
            return [float(each[runner]["seconds"] / each["numpy"]["seconds"]) for each in times]

        mean = statistics.geometric_mean(ratios("tolerance"))
        yield Target("Race, by tolerance: ours / NumPy, geometric mean", mean, most=1)
        yield Target("Race, by tolerance: the worst", max(ratios("tolerance")), most=3)
        yield Target("Race, on a given grid: the worst", max(ratios("grid")), most=0.5)
        shares = (
            row["times"][runner]["error"] / row["tolerance"]
            for row in self.raced
            for runner in ("tolerance", "grid")
        )
        yield Target("Race: our worst error / the tolerance", float(max(shares)), most=1)

    def duel(self, group: str) -> Iterator[Target]:
        for row in self.bench.duels(group):
            self.duels.append(row)
            title, ours = row["title"], row["ours"] or row["on_a_grid"]
            ratio = float(row["rival"]["seconds"] / ours["seconds"])
            yield Target(f"{title}: {row['rival_name']} / ours", ratio, least=float(row["target"]))
            yield Target(f"{title}: error", float(ours["error"]), most=float(row["tolerance"]))

    def nonlinear(self) -> Iterator[Target]:
        return self.duel("nonlinear")

    def black_holes(self) -> Iterator[Target]:
        return self.duel("black_holes")

    def scans(self) -> Iterator[Target]:
        return self.duel("scans")

    def release(self) -> Iterator[Target]:
        run = self.bench.spinfinity
        title = "Version 1.0.0, paper's example, 25×50"
        before = run(title, self.paper, *grid(25, 50), runs=SHORT, released=True)
        yield Target("Process: ours / version 1.0.0", self.base.process / before.process, most=0.5)
        title, bump = "bump in a potential, tolerance 1e-8", problems.bump_in_a_potential()
        before, now = run("Version 1.0.0, " + title, bump, released=True), run("A " + title, bump)
        yield Target("A bump: ours / version 1.0.0", now.process / before.process, most=0.02)
        yield Target("A bump: error", now.error, most=1e-6)

    def large(self) -> Iterator[Target]:
        tenfold = self.beta(80, 160, runs=3)
        yield Target("80×160 / 25×50", tenfold.compute / self.base.compute, most=30)
        yield Target("80×160: MB", tenfold.megabytes, most=200)
        yield Target("80×160: error", tenfold.error, most=1e-12)
        hundredfold = self.beta(256, 512)
        yield Target("256×512: MB", hundredfold.megabytes, most=2000)
        yield Target("256×512: error", hundredfold.error, most=1e-11)

    def iterative(self) -> Iterator[Target]:
        small = self.beta(25, 50, "bicgstab-sdirk", runs=3)
        yield Target("Dedalus / `bicgstab-sdirk`", self.peer.compute / small.compute, least=5)
        large = self.beta(50, 100, "bicgstab-sdirk")
        yield Target("`bicgstab-sdirk` at 50×100: error", large.error, most=1e-11)

    def dense(self) -> Iterator[Target]:
        one, two = self.beta(25, 50, "lu"), self.beta(25, 50, "lu", threads=2)
        yield Target("`lu` / `tensor`", one.compute / self.base.compute, least=100)
        yield Target("`lu` / `dgesv`", one.compute / self.bench.dgesv(5 * 26 * 51), most=1.5)
        yield Target("`lu`: 1 thread / 2 threads", one.compute / two.compute, least=1.5)

    def blocks(self) -> Iterator[Target]:
        run, pulse = self.bench.spinfinity, problems.whole_space()
        title, fixed = "`spin2-global`, 35×28", grid(35, 28)
        banded, dense = run(title, pulse, *fixed, runs=3), run(title, pulse, *fixed, "solver=lu")
        yield Target("`spin2-global`: `lu` / `tensor`", dense.compute / banded.compute, least=20)
        yield Target("`spin2-global`: error", banded.error, most=1e-11)

    def modes(self) -> Iterator[Target]:
        run, fixed = self.bench.spinfinity, grid(25, 50)
        for kind, general in (("real β", False), ("complex α and β", True)):
            single = problems.field([(8, 0)], general)
            multiplet = problems.field(((8, m) for m in range(-8, 9)), general)
            first = run(f"One mode, ℓ = 8, {kind}, 25×50", single, *fixed, runs=SHORT)
            every = run(f"17 modes, ℓ = 8, {kind}, 25×50", multiplet, *fixed, runs=3)
            share = (every.compute / first.compute - 1) / 16
            yield Target(f"A further data set / the first, {kind}", share, most=0.2)

        sky = problems.field((ell, m) for ell in range(2, 33) for m in range(-ell, ell + 1))
        title, tolerance = "1,085 modes, ℓ ≤ 32, tolerance 1e-6", "accuracy.tolerance=1e-6"
        one, two = run(title, sky, tolerance), run(title + ", 2 threads", sky, tolerance, threads=2)
        yield Target("1,085 modes: 1 thread / 2 threads", one.compute / two.compute, least=1.6)
        yield Target("1,085 modes, 2 threads / Dedalus", two.compute / self.peer.compute, most=1)
        waited = self.bench.from_python(sky, 1e-6)
        yield Target("1,085 modes from Python / Dedalus", waited / self.peer.compute, most=1)
        whole = two.process / self.peer.compute
        yield Target("1,085 modes, 2 threads, whole process / Dedalus", whole, most=2)
        yield Target("1,085 modes: error", two.error, most=1e-6)

    def digits(self) -> Iterator[Target]:
        settings = ("accuracy.digits=50", "accuracy.tolerance=1e-45")
        fifty = self.bench.spinfinity("Paper's example, 50 digits", self.paper, *settings)
        yield Target("50 digits / Dedalus", fifty.compute / self.peer.compute, most=5)
        yield Target("50 digits: error", fifty.error, most=1e-45)
        settings = ("accuracy.digits=110", "accuracy.tolerance=1e-100")
        hundred = self.bench.spinfinity("Paper's example, 110 digits", self.paper, *settings)
        yield Target("110 digits: error", hundred.error, most=1e-100)

    def equations(self) -> Iterator[Target]:
        run, fixed = self.bench.spinfinity, grid(25, 50)
        plugin, formula = problems.plugin_and_formula()
        compiled = run("`spin2-beta`, polynomial data, 25×50", plugin, *fixed, runs=SHORT)
        typed = run("The same in `formula`", formula, *fixed, runs=SHORT)
        yield Target("`formula` / `spin2-beta`", typed.compute / compiled.compute, most=2)
        yield Target("`formula`: error", typed.error, most=1e-12)
        ringing = run("`regge-wheeler` to τ = 100", problems.regge_wheeler())
        yield Target("`regge-wheeler`: error", ringing.error, most=1e-10)
        wave = problems.schwarzschild_wave()
        yield Target("Schwarzschild wave: error", run("Schwarzschild wave", wave).error, most=1e-10)
        large = run("Schwarzschild wave, one slab, 60×60", wave, *grid(60, 60), "time.slabs=1")
        yield Target("Schwarzschild wave at 60×60: error", large.error, most=1e-10)

    def domains(self) -> Iterator[Target]:
        for kind, in_time in (("Boundary-value problem", False), ("Heat", True)):
            few, many = (
                self.bench.spinfinity(
                    f"{kind}, {count:,} domains",
                    problems.layers(in_time),
                    "space.n=8",
                    f"space.domains={count}",
                )
                for count in (100, 1000)
            )
            yield Target(f"{kind}: 1,000 domains / 100", many.compute / few.compute, most=15)
            yield Target(f"{kind}: the same, whole process", many.process / few.process, most=15)
            yield Target(f"{kind}, 1,000 domains: error", many.error, most=1e-11)


GROUPS: dict[str, Callable[[Suite], Iterator[Target]]] = {
    group.__name__: group
    for group in (
        Suite.race,
        Suite.nonlinear,
        Suite.black_holes,
        Suite.scans,
        Suite.small,
        Suite.release,
        Suite.large,
        Suite.iterative,
        Suite.dense,
        Suite.blocks,
        Suite.modes,
        Suite.digits,
        Suite.equations,
        Suite.domains,
    )
}
