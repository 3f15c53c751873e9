"""random_problems.py COUNT [FIRST]: well-posed problems with exact solutions, in random units.

It fails if one is wrong by more than three times its stated error, if more than 0.5% are refused,
or if more than one estimate in ten is 100 times the true error and round-off.
"""

import multiprocessing
import random
import sys
import time
import warnings
from dataclasses import dataclass
from fractions import Fraction

import spinfinity
from exact_functions import Feature, Sum, Wave, number

# The exact values are worked out in double.
ROUND_OFF = 1e-14


class Problem:
    """Rows are lists of (coefficient, field, derivatives), in coordinates that run over [0, 1]."""

    def __init__(self, seed):
        self.random = random.Random(seed)
        self.file = {"data": {}, "accuracy": {}, "output": {"derived": {}}}
        self.equations, self.boundary = [], []
        self.is_infinite, self.is_sharp, self.phase = False, False, 1
        self.random.choices(*zip(*FAMILIES.items()))[0](self)
        self.choose_settings()

    def fraction(self, low, high):
        return Fraction(self.random.randint(round(8 * low), round(8 * high)), 8)

    def unit(self):
        return self.random.choice(
            [0, 0, self.random.randint(-9, 9), self.random.randint(-100, 100)]
        )

    def wave(self, most=6):
        return Wave(
            self.fraction(-2, 2),
            self.fraction(0, most),
            self.fraction(0.5, 2),
            self.fraction(-1, 1),
        )

    def begin(self, names, fields, shape=None, sharp=None):
        """`shape` makes the functions of x, and the coordinate `sharp` may have a feature."""
        self.names = names
        self.lengths = {name: 0 if shape and self.is_infinite else self.unit() for name in names}
        self.units = {field: self.unit() for field in fields}
        self.places = {name: f"({name}/1e{self.lengths[name]})" for name in names}
        self.is_sharp = sharp is not None and self.random.random() < 0.3

        def product():
            return {
                name: shape() if shape and name == "x" else self.wave(6 if len(names) < 3 else 2)
                for name in names
            }

        self.exact = {}
        for field in fields:
            products = [product() for _ in range(self.random.randint(1, 2))]
            if self.is_sharp:
                is_pulse = self.random.random() < 0.6
                width = Fraction(1, 10 ** self.random.randint(1, 5 if len(names) == 1 else 2))
                centre = Fraction(self.random.randint(50, 950), 1000)
                feature = Feature(is_pulse, centre, width, (1,) if is_pulse else (0, 1))
                products.append({**product(), sharp: feature})
            self.exact[field] = Sum(tuple(products))
        for name in names:
            section = self.file.setdefault("time" if name == "t" else "space", {})
            if name != "t" and "y" in names:
                section = section.setdefault(name, {})
            section["end"] = (
                "inf" if self.is_infinite and name == "x" else f"1e{self.lengths[name]}"
            )

    def positive(self):
        """A coefficient between 1/2 and 5/2."""
        place = self.places[self.random.choice(self.names)]
        return self.random.choice(
            [
                number(self.fraction(0.5, 2)),
                f"(1 + 1/(1 + {place}^2))",
                f"(3/2 + sin(3*{place}))" if not self.is_infinite else "1",
            ]
        )

    def scaled(self, field, names):
        text = field
        for name in names:
            text = f"d{name}({text})"
        return f"1e{sum(self.lengths[name] for name in names) - self.units[field]}*{text}"

    def exact_text(self, field, names=""):
        text = self.exact[field].derivative(names).text(self.places)
        return text if self.phase == 1 else f"(3 + 4*i)/5*{text}"

    def row(self, terms):
        left = " + ".join(f"{c}*{self.scaled(field, names)}" for c, field, names in terms)
        right = " + ".join(f"{c}*{self.exact_text(field, names)}" for c, field, names in terms)
        unit = self.unit()
        return f"1e{unit}*({left}) = 1e{unit}*({right})"

    def equation(self, *terms):
        self.equations.append(self.row(terms))

    def condition(self, at, *terms):
        self.boundary.append({"at": at, "equation": self.row(terms)})

    def end_row(self, field, side, name="x"):
        """Dirichlet's, or Robin's with the sign that keeps the problem regular."""
        at = {name: side} if "y" in self.names else side
        slope = [(number(-1 if side == "start" else 1), field, name)]
        self.condition(at, (1, field, ""), *(slope if self.random.random() < 0.4 else []))

    def data(self, field, order=0):
        key = field if order == 0 else f"{field}_t"
        unit = self.units[field] - order * self.lengths["t"]
        self.file["data"][key] = f"1e{unit}*{self.exact_text(field, 't' * order)}"

    def choose_settings(self):
        pick = self.random.random()
        if len(self.names) > 2:
            return
        if self.is_sharp and len(self.names) > 1:
            self.file["accuracy"]["tolerance"] = 1e-5
        elif pick < 0.45:
            self.file["accuracy"]["tolerance"] = 10.0 ** -self.random.randint(3, 10)
        elif pick < 0.5 and len(self.names) == 1:
            self.file["accuracy"]["digits"] = 24
        elif pick < 0.65 and "y" not in self.names:
            for section in ("time", "space"):
                if section in self.file:
                    self.file[section]["n"] = self.random.randint(8, 30)
        if "time" in self.file and self.random.random() < 0.3:
            self.file["time"]["basis"] = self.random.choice(
                ["chebyshev-gauss", "chebyshev-lobatto"]
            )
        if "time" in self.file and self.random.random() < 0.15 and not self.is_sharp:
            self.file["time"]["slabs"] = self.random.randint(2, 5)
        if self.names in ("x", "tx") and self.random.random() < 0.15 and not self.is_sharp:
            self.file["space"]["domains"] = self.random.randint(2, 4)

    def run_file(self):
        space = [name for name in self.names if name != "t"]
        self.file["equation"] = {
            "plugin": "formula",
            "coordinates": list(self.names) if "t" in self.names else {"space": space},
            "fields": list(self.units),
            "equations": self.equations,
            "boundary": self.boundary,
        }
        self.file["output"]["derived"] = {
            "slope": self.scaled("u", self.names[-1]),
            "square": f"({self.scaled('u', '')})^2",
        }
        return self.file

    def values_at(self, point):
        """Each output's exact value, and its unit."""
        values = {
            f: (self.phase * self.exact[f](point), 10.0**unit) for f, unit in self.units.items()
        }
        values["slope"] = (self.phase * self.exact["u"].derivative(self.names[-1])(point), 1)
        values["square"] = (values["u"][0] ** 2, 1)
        return values

    def points(self, count):
        def place(name):
            return Fraction(
                self.random.randint(0, 1024), 128 if self.is_infinite and name == "x" else 1024
            )

        return [{name: place(name) for name in self.names} for _ in range(count)]


def ordinary_system(p):
    fields = "uvw"[: p.random.randint(1, 3)]
    p.begin("t", fields, sharp="t")
    for field in fields:
        couplings = [(f"{number(p.fraction(-1, 1))}*{p.positive()}", other, "") for other in fields]
        p.equation((p.positive(), field, "t"), *couplings)
        p.data(field)


def second_order(p):
    p.begin("x", "u", sharp="x")
    thin = p.random.choice([1, 1, 1, 1e-2, 1e-4])
    p.equation(
        (f"(-{thin})*{p.positive()}", "u", "xx"),
        (number(p.fraction(-1, 1)), "u", "x"),
        (p.positive(), "u", ""),
    )
    p.end_row("u", "start")
    p.end_row("u", "end")


def inner_row(p):
    p.begin("x", "u")
    p.equation((-1, "u", "xx"), (p.positive(), "u", ""))
    p.condition("start", (1, "u", ""))
    if p.random.random() < 0.5:
        p.condition(f"{p.fraction(0.25, 0.75)}*1e{p.lengths['x']}", (1, "u", ""))
    else:
        # The integral of a derivative is known from the ends.
        ends = [p.exact["u"].text({"x": end}) for end in "10"]
        row = f"integral({p.scaled('u', 'x')})/1e{p.lengths['x']} = {ends[0]} - {ends[1]}"
        p.boundary.append({"equation": row})


def point_source(p):
    p.begin("x", "u")
    place = p.fraction(0.25, 0.75)
    p.equation((-1, "u", "xx"), (p.positive(), "u", ""))
    p.end_row("u", "start")
    p.end_row("u", "end")
    row = f"jump({p.scaled('u', 'x')}) - {p.scaled('u', '')} = -{p.exact_text('u')}"
    p.boundary.append({"at": f"{place}*1e{p.lengths['x']}", "equation": row})


def beam(p):
    p.begin("x", "u")
    p.equation((1, "u", "xxxx"), (p.positive(), "u", ""))
    for side in ("start", "end"):
        p.condition(side, (1, "u", ""))
        p.condition(side, (1, "u", p.random.choice(["x", "xx"])))


def half_line(p):
    p.is_infinite = True
    p.begin(
        "x", "u", shape=lambda: Wave(p.fraction(-2, -0.5), p.fraction(0, 1), 1, p.fraction(-1, 1))
    )
    p.equation((-1, "u", "xx"), (p.positive(), "u", ""))
    p.end_row("u", "start")


def heat(p):
    p.begin("tx", "u", sharp=p.random.choice("tx"))
    if p.random.random() < 0.25:
        p.phase = complex(0.6, 0.8)
    rate = "1" if p.phase == 1 else "(1 + i)"
    p.equation(
        (rate, "u", "t"), (f"(-1)*{p.positive()}", "u", "xx"), (number(p.fraction(-2, 2)), "u", "")
    )
    p.end_row("u", "start")
    p.end_row("u", "end")
    p.data("u")


def advection(p):
    fields = "uv"[: p.random.randint(1, 2)]
    p.begin("tx", fields, sharp="t")
    for field in fields:
        sign = p.random.choice([-1, 1])
        couplings = [(number(p.fraction(-1, 1)), other, "") for other in fields]
        p.equation((1, field, "t"), (f"({sign})*{p.positive()}", field, "x"), *couplings)
        p.condition("start" if sign > 0 else "end", (1, field, ""))
        p.data(field)


def string(p):
    p.begin("tx", "u")
    p.equation(
        (1, "u", "tt"), (f"(-1)*{p.positive()}", "u", "xx"), (number(p.fraction(0, 2)), "u", "t")
    )
    p.end_row("u", "start")
    p.end_row("u", "end")
    p.data("u")
    p.data("u", 1)


def ring(p):
    p.begin(
        "tx", "u", shape=lambda: Wave(0, 2 * p.random.randint(1, 2), 1, p.fraction(-1, 1), True)
    )
    p.file["space"]["periodic"] = True
    diffusion = [(number(p.fraction(-1, -0.125)), "u", "xx")] if p.random.random() < 0.5 else []
    p.equation((1, "u", "t"), (number(p.fraction(0.25, 2)), "u", "x"), *diffusion)
    p.data("u")


def disk(p):
    p.begin(p.random.choice(["x", "tx"]), "u", shape=lambda: Wave(0, p.fraction(0.5, 5), 1, 0))
    first = (1, "u", "t" if "t" in p.names else "")
    p.equation(first, (-1, "u", "xx"), (f"(-{p.random.randint(1, 2)})/{p.places['x']}", "u", "x"))
    p.end_row("u", "end")
    if "t" in p.names:
        p.data("u")


def constrained(p):
    p.begin("tx", "uv")
    p.equation((1, "u", "t"), (1, "v", ""))
    p.equation((-1, "v", "xx"), (1, "v", ""), (number(p.fraction(-1, 1)), "u", ""))
    p.end_row("v", "start")
    p.end_row("v", "end")
    p.data("u")


def rectangle(p, names="xy"):
    p.begin(names, "u")
    p.equation(
        (1, "u", "t" if "t" in names else ""),
        (-1, "u", "xx"),
        (number(p.fraction(-2, -0.5)), "u", "yy"),
    )
    for name in "xy":
        p.end_row("u", "start", name)
        p.end_row("u", "end", name)


def plate(p):
    rectangle(p, "txy")
    p.data("u")
    p.file["time"]["n"] = 8
    p.file["space"]["n"] = 9


FAMILIES = {
    ordinary_system: 20,
    second_order: 20,
    inner_row: 6,
    point_source: 4,
    beam: 6,
    half_line: 5,
    heat: 10,
    advection: 9,
    string: 6,
    ring: 4,
    disk: 5,
    constrained: 2,
    rectangle: 2.5,
    plate: 0.5,
}


@dataclass
class Verdict:
    seed: int
    seconds: float = 0
    refusal: str = ""
    #: What is wrong by more than three times its stated error.
    wrong: str = ""
    is_loose: bool = False


def judge(seed):
    problem = Problem(seed)
    file = problem.run_file()
    points = problem.points(12)
    file["output"]["probes"] = [
        {name: f"{s}*1e{problem.lengths[name]}" for name, s in point.items()} for point in points
    ]
    start = time.process_time()
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            summary = spinfinity.run(file, threads=1).summary
    except spinfinity.Error as error:
        return Verdict(seed, time.process_time() - start, refusal=str(error))
    verdict = Verdict(seed, time.process_time() - start)

    exact = [problem.values_at(point) for point in points + problem.points(60)]
    sizes = {name: max(abs(at[name][0]) for at in exact) * exact[0][name][1] for name in exact[0]}
    largest, worst = max(sizes[field] for field in problem.units), 0
    for probe, at in zip(summary["probes"], exact):
        for name, (value, unit) in at.items():
            found, stated = probe["values"][name], probe["errors"][name]
            if found is None:
                verdict.wrong = f"{name} diverges at {probe['at']}"
                continue
            error = abs((complex(*found) if isinstance(found, list) else found) - value * unit)
            if stated is not None and error > 3 * stated + 3 * ROUND_OFF * sizes[name]:
                verdict.wrong = f"{name} is off by {error:.1e} at {probe['at']}, and not {stated}"
            worst = max(worst, error / largest if name in problem.units else 0)
    estimate = summary["error_estimate"]
    if worst > 3 * estimate + 3 * ROUND_OFF and estimate < 0.3:
        verdict.wrong = f"the error is {worst:.1e}, and not {estimate:.1e}"
    verdict.is_loose = estimate > 100 * max(worst, ROUND_OFF)
    return verdict


def main(count, first=0):
    verdicts = []
    with multiprocessing.Pool() as pool:
        for verdict in pool.imap_unordered(judge, range(first, first + count)):
            verdicts.append(verdict)
            if verdict.wrong or verdict.refusal or verdict.seconds > 3:
                print(
                    f"{verdict.seed}, {verdict.seconds:.1f} s: {verdict.wrong}{verdict.refusal}",
                    flush=True,
                )
    wrong, refused, loose = (
        sum(bool(getattr(each, key)) for each in verdicts)
        for key in ("wrong", "refusal", "is_loose")
    )
    print(
        f"{count} problems: {wrong} wrong, {refused} refused, {loose} with a loose estimate"
    )
    return 0 if wrong == 0 and refused <= count / 200 and loose <= count / 10 else 1


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
