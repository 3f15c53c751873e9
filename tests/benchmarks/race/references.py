"""The right values, from closed forms or from far more digits. None comes from spinfinity."""

from decimal import Decimal

import numpy as np

import courses
import exact
import with_numpy
from tuning import TENTHS, Array
from walls import HEAT_END, temperature


def beta() -> Array:
    data = list(zip(exact.cosine_series(2 * exact.PI, 70), exact.decay_series(Decimal(1), 70)))
    values = [exact.spin2(2, 3, data, Decimal(1), Decimal(k) / 20) for k in range(11)]
    return np.array(values, float).T


def ringdown() -> Array:
    """exp(A) - 1 in long double, by a Taylor series and repeated squaring."""
    n, halvings = 90, 14
    generator, data = with_numpy.ringdown_system(n, np.longdouble)
    small = generator * (courses.RINGDOWN_END / courses.STEPS / 2**halvings)
    change = term = small
    for k in range(2, 13):
        term = term @ small / k
        change = change + term
    for _ in range(halvings):
        change = change @ change + 2 * change
    return with_numpy.orbit(np.eye(len(data)) + change, data)[:, [0, n]].astype(float)


def reference(name: str) -> Array:
    if name == "wave":
        t = courses.times(courses.WAVE_END)[:, None]
        return (courses.wave_data(TENTHS + t) + courses.wave_data(TENTHS - t)) / 2
    if name == "heat":
        return temperature(HEAT_END * TENTHS[:, None], TENTHS)
    if name == "layer":
        return -np.expm1(-courses.LAYER_POINTS / courses.WIDTH)
    return beta() if name == "beta" else ringdown()
