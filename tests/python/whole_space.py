"""Exact multipoles of spin 2 on all of Minkowski space, from a generating function F.

Psi_n = (-1)^n r^(l-2) dv^a du^b [(F(v) - F(u))/(v - u)] / sqrt(a! b!), with a = l + 2 - n and
b = l - 2 + n. Here F' = Re(c/(x - z)^k), so that every derivative is rational, and the sums, which
cancel, are taken in many digits.
"""

from dataclasses import dataclass
from decimal import Decimal, localcontext
from fractions import Fraction
from math import comb, factorial, perm


@dataclass(frozen=True)
class Multipole:
    """F is Re 1/(x - shift - i), plus `log` times ln(1 + (x - shift)^2)/2."""

    ell: int
    shift: Fraction = Fraction(0)
    log: int = 0

    def derivative(self, order, x):
        x = x - Decimal(self.shift.numerator) / self.shift.denominator
        powers = [(Decimal(1), Decimal(0))]
        for _ in range(order + 1):
            re, im = powers[-1]
            powers.append(((re * x - im) / (1 + x * x), (im * x + re) / (1 + x * x)))
        pulse = (-1) ** order * factorial(order) * powers[order + 1][0]
        if order == 0:
            return pulse + self.log * (1 + x * x).ln() / 2
        return pulse - self.log * (-1) ** order * factorial(order - 1) * powers[order][0]

    def terms(self, n):
        """Each is a weight, an order of F, whether that is taken at v, and a power of 2 r."""
        a, b = self.ell + 2 - n, self.ell - 2 + n
        for j in range(a + 1):
            yield (-1) ** (n + j) * comb(a, j) * factorial(b + j), a - j, True, b + j + 1
        for j in range(b + 1):
            yield -(-1) ** (n + a) * comb(b, j) * factorial(a + j), b - j, False, a + j + 1

    def norm(self, n):
        return factorial(self.ell + 2 - n) * factorial(self.ell - 2 + n)

    def psi(self, n, t, r):
        with localcontext() as context:
            context.prec = 80 + 8 * self.ell
            t, r = Decimal(t), Decimal(r)
            total = sum(
                weight * self.derivative(order, t + r if at_v else t - r) / (2 * r) ** power
                for weight, order, at_v, power in self.terms(n))
            return total * r ** (self.ell - 2) / Decimal(self.norm(n)).sqrt()

    def waveform(self, u):
        with localcontext() as context:
            context.prec = 80
            size = 2 ** (self.ell - 1) * Decimal(perm(self.ell + 2, 4)).sqrt()
            return (-1) ** (self.ell + 1) * self.derivative(self.ell + 2, Decimal(u)) / size

    def formula(self, n):
        """Psi_n at t = 0, as the same sum."""
        terms = []
        for weight, order, at_v, power in self.terms(n):
            x = f"({'' if at_v else '-'}r - {self.shift})"
            parts = f"{(-1) ** order * factorial(order)}*re(({x} - i)^(-{order + 1}))"
            if self.log and order == 0:
                parts += f" + {self.log}*log(1 + {x}^2)/2"
            elif self.log:
                size = -self.log * (-1) ** order * factorial(order - 1)
                parts += f" + {size}*re(({x} - i)^(-{order}))"
            terms.append(f"{weight}*({parts})/(2*r)^{power}")
        return f"r^{self.ell - 2}*({' + '.join(terms)})/sqrt({self.norm(n)})"

    def data(self):
        """In closed form if there is no shift, and else as sums that cancel on the axis."""
        if self.shift:
            return {"psi2": self.formula(2), "psi_odd": f"{self.formula(1)} - {self.formula(3)}"}
        ell, sign = self.ell, (-1) ** self.ell
        size = f"{-2 * sign * self.log * factorial(ell - 1)}*sqrt({ell}/{ell + 1})"
        return {
            "psi2": f"{sign * factorial(ell)}*r^{ell - 2}/(1 + r^2)^{ell + 1}",
            "psi_odd": f"{size}*r^{ell - 1}/(1 + r^2)^{ell + 1}",
        }
