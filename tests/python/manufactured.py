"""Writes a run file, in random units, around an exact solution that it draws."""

import itertools
import random
from fractions import Fraction

from exact_functions import Feature, Sum, Wave, number

#: Non-linear terms that rise with the field, and so leave a problem only one solution.
RISING = ("{0}^3", "sinh({0})", "atan(3*{0})", "exp({0})", "{0}*sqrt(1 + {0}^2)")


class Problem:
    """Rows are lists of (coefficient, field, derivatives), in coordinates that run over [0, 1]."""

    def __init__(self, seed):
        self.random = random.Random(seed)
        self.file = {"data": {}, "accuracy": {}, "output": {"derived": {}}}
        self.equations, self.boundary = [], []
        self.is_infinite, self.is_sharp, self.phase = False, False, 1
        # A stream of its own, so that a problem is its linear twin in all else.
        self.bending = random.Random(f"non-linear {seed}")
        self.is_nonlinear = self.bending.random() < 0.25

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

    def size_of(self, field):
        line = [Fraction(k, 8) for k in range(9)]
        corners = itertools.product(line, repeat=len(self.names))
        return 1 + round(max(abs(self.exact[field](dict(zip(self.names, at)))) for at in corners))

    def row(self, terms, bends=()):
        """One of the `bends`, formulas of {0} and its slope {1}, is added for the first field."""
        sides = [
            " + ".join(f"{c}*{text(field, names)}" for c, field, names in terms)
            for text in (self.scaled, self.exact_text)
        ]
        if self.is_nonlinear and bends:
            bend, field = self.bending.choice(bends), terms[0][1]
            bend, size = bend if self.phase == 1 else "abs({0})^2*{0}", self.size_of(field)
            for k, text in enumerate((self.scaled, self.exact_text)):
                values = (f"({text(field, names)}/{size})" for names in ("", self.names[-1]))
                sides[k] += f" + {size}*({bend.format(*values)})"
        unit = self.unit()
        return f"1e{unit}*({sides[0]}) = 1e{unit}*({sides[1]})"

    def equation(self, *terms, bends=RISING):
        self.equations.append(self.row(terms, bends))

    def condition(self, at, *terms, bends=()):
        self.boundary.append({"at": at, "equation": self.row(terms, bends)})

    def end_row(self, field, side, name="x"):
        """Dirichlet's, or Robin's with the sign that keeps the problem regular."""
        at = {name: side} if "y" in self.names else side
        slope = [(number(-1 if side == "start" else 1), field, name)]
        if self.random.random() < 0.4:
            self.condition(at, (1, field, ""), *slope, bends=RISING)
        else:
            self.condition(at, (1, field, ""))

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
