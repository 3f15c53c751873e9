"""Functions whose derivatives are known exactly, as formulas and as numbers.

Each is a function of one coordinate that runs over [0, 1], or to infinity.
"""

import math
from dataclasses import dataclass, replace
from fractions import Fraction


def number(value):
    return f"({value})"


@dataclass(frozen=True)
class Wave:
    """exp(a s) (p cos(b s) + q sin(b s)), where b is in units of pi if `turns`."""

    a: Fraction
    b: Fraction
    p: Fraction
    q: Fraction
    turns: bool = False
    order: int = 0

    def derivative(self):
        p, q = self.a * self.p + self.b * self.q, self.a * self.q - self.b * self.p
        return replace(self, p=p, q=q, order=self.order + 1)

    def text(self, s):
        angle = f"{number(self.b)}*{'pi*' if self.turns else ''}{s}"
        wave = f"({number(self.p)}*cos({angle}) + {number(self.q)}*sin({angle}))"
        return f"pi^{self.order}*{wave}" if self.turns else f"exp({number(self.a)}*{s})*{wave}"

    def __call__(self, s):
        unit = math.pi if self.turns else 1
        angle = self.b * unit * s
        wave = self.p * math.cos(angle) + self.q * math.sin(angle)
        return unit**self.order * math.exp(self.a * s) * wave


@dataclass(frozen=True)
class Feature:
    """With z = (s - centre)/width: a polynomial in z times exp(-z^2), or else one in tanh z."""

    is_pulse: bool
    centre: Fraction
    width: Fraction
    powers: tuple

    def derivative(self):
        powers = [Fraction(0)] * (len(self.powers) + 1)
        for k, weight in enumerate(self.powers):
            powers[max(k - 1, 0)] += k * weight / self.width
            powers[k + 1] -= (2 if self.is_pulse else k) * weight / self.width
        return replace(self, powers=tuple(powers))

    def text(self, s):
        z = f"(({s} - {self.centre})/{number(self.width)})"
        base = z if self.is_pulse else f"tanh({z})"
        terms = [f"{number(weight)}*{base}^{k}" for k, weight in enumerate(self.powers) if weight]
        return f"({' + '.join(terms)})" + (f"*exp(-{z}^2)" if self.is_pulse else "")

    def __call__(self, s):
        z = float((Fraction(s) - self.centre) / self.width)
        base = Fraction(z if self.is_pulse else math.tanh(z))
        value = float(sum(weight * base**k for k, weight in enumerate(self.powers)))
        return value * (math.exp(-z * z) if self.is_pulse else 1)


@dataclass(frozen=True)
class Sum:
    """A sum of products, each with one function for each coordinate, by its name."""

    products: tuple

    def derivative(self, names):
        products = self.products
        for name in names:
            products = tuple({**each, name: each[name].derivative()} for each in products)
        return Sum(products)

    def text(self, places):
        terms = (
            "*".join(f.text(places[name]) for name, f in each.items()) for each in self.products
        )
        return f"({' + '.join(terms)})"

    def __call__(self, point):
        return sum(math.prod(f(point[name]) for name, f in each.items()) for each in self.products)
