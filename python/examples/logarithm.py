"""Measures the logarithm that keeps the null infinity of two black holes from being smooth.

With delta = 1 - tau, the term in rho^3 of u holds C delta^(ell + 1) ln delta.
"""

from decimal import Decimal, getcontext
from math import comb

import spinfinity

getcontext().prec = 60


def strength(ell: int) -> Decimal:
    solution = spinfinity.run(
        {
            "equation": {"plugin": "einstein-multipole", "m": 1, "spin": 2, "ell": ell},
            "data": {"u": "w^(ell + 4)", "v": "(ell - 1 + 3/w)*w^(ell + 4)"},
            # Only the power series at the cylinder matters, so a thin domain will do.
            "space": {"end": 1e-7, "n": 7},
            "time": {"n": 90, "map": {"plugin": "power", "order": 4}},
            "accuracy": {"digits": 56, "estimate": False},
            "output": {"derived": {"third": "drho(drho(drho(u)))/6"}},
        }
    )

    # A difference of this order takes the smooth terms up to delta^(ell + 1) away.
    order = ell + 2
    weights = [(-1) ** j * comb(order, j) for j in range(order + 1)]
    of_logarithm = sum(w * j ** (ell + 1) * Decimal(j).ln() for j, w in enumerate(weights) if j)

    def with_step(h: Decimal) -> Decimal:
        values = (solution.probe(1 - j * h, 0)["values"]["third"] for j in range(order + 1))
        difference = Decimal(sum(w * u for w, u in zip(weights, values)))
        return difference / (of_logarithm * h ** (ell + 1))

    # What is left goes as h ln h and as h, and this combination cancels both.
    step = Decimal("1e-6")
    return 4 * with_step(step) - 4 * with_step(2 * step) + with_step(4 * step)


for multipole in (2, 3):
    print(f"ell = {multipole}: C = {strength(multipole):.4f}")
