"""Sampled arrays as inputs: a table along one coordinate, and a fitted series along several."""

import numbers
from decimal import Decimal
from typing import Any, Callable, Sequence

import numpy as np

from ._errors import InputError
from ._functions import Bound, Function, Periods, as_numbers
from ._grids import Array

#: Up to so many evenly spaced samples, interpolation by one polynomial is stable.
_MOST_TO_INTERPOLATE = 9


def _checked(key: str, arrays: Sequence[Any]) -> list[Array]:
    """The positions along each coordinate, and then the values on their product."""
    found = [each for each in map(as_numbers, arrays) if each is not None]
    shapes = [each.shape for each in found]
    if (
        len(found) < max(len(arrays), 2)
        or any(len(shape) != 1 for shape in shapes[:-1])
        or shapes[-1] != tuple(shape[0] for shape in shapes[:-1])
    ):
        raise InputError(
            f"{key}: expected samples as (positions, values) of one length, or as (x, y, values)"
            f" with values[i, j] at x[i], y[j], but found arrays of numbers of the shapes {shapes}"
        )
    for k, array in enumerate(found):
        what = "the values" if k + 1 == len(found) else "the positions"
        if not np.isfinite(array).all():
            place = np.argwhere(~np.isfinite(array))[0]
            raise InputError(f"{key}: {what} hold {array[tuple(place)]} at {place.tolist()}")
        if k + 1 < len(found) and (np.iscomplexobj(array) or len(array) < 2):
            raise InputError(f"{key}: {what} must be two or more real numbers")
    return found


def samples_as_text(key: str, name: str, positions: Any, values: Any) -> str:
    """A table in CSV. Fractions, Decimals and long doubles keep their digits."""
    x, y = _checked(key, [positions, values])
    order = np.argsort(x, kind="stable")
    clashes = order[1:][(np.diff(x[order]) == 0) & (np.diff(y[order]) != 0)]
    if len(clashes):
        raise InputError(f"{key}: the position {x[clashes[0]]} has two different values")

    def words(given: Any, rounded: Array) -> list[str]:
        array = np.asarray(given)
        exact = array.dtype == np.longdouble or (
            array.dtype == object and all(isinstance(k, (numbers.Real, Decimal)) for k in array)
        )
        return list(map(str, array if exact else rounded.tolist()))

    rows = map(",".join, zip(words(positions, x), words(values, y)))
    return "\n".join([f"{name},the_values", *rows])


class SamplesOnAGrid(Function):
    """A series in several coordinates, by least squares along one after the other."""

    def __init__(self, key: str, names: Sequence[str], arrays: Sequence[Any]) -> None:
        self.key, self.names, self.has_exact_names = key, names, True
        *self._lines, self._values = [array.copy() for array in _checked(key, arrays)]
        self._fits: dict[str, Bound] = {}

    def bind(self, time: str, space: list[str], periods: Periods) -> Bound:
        coordinates = repr((time, space, periods))
        if coordinates not in self._fits:
            self._fits[coordinates] = self._fit(time, space, periods)
        return self._fits[coordinates]

    def _fit(self, time: str, space: list[str], periods: Periods) -> Bound:
        in_order = space if len(self._lines) == len(space) else [time, *space]
        given = self.names or []
        names = in_order if not any(given) and len(given) == len(in_order) else given
        bases = [_Basis(line, periods.get(name)) for line, name in zip(self._lines, names)]
        is_guess = self.key.lower().startswith("guess.")
        coefficients, error = self._values, 0.0
        for axis, basis in enumerate(bases):
            along = np.moveaxis(self._values, axis, 0).reshape(len(basis.line), -1)
            solver, own_error = _best_fit(basis, along, is_guess)
            coefficients = np.tensordot(coefficients, solver, (0, 1))
            error += own_error

        def evaluate(*points: Array) -> Array:
            for basis, x in zip(bases, points):
                if basis.period is None and (x.min() < basis.low or x.max() > basis.high):
                    raise InputError(
                        f"{self.key}: the samples do not cover the domain: their positions run from"
                        f" {basis.line.min()} to {basis.line.max()}; extend them or shrink the"
                        " domain"
                    )
            blocks = np.array_split(np.arange(len(points[0])), 1 + len(points[0]) // 1024)
            return np.concatenate([at([x[block] for x in points]) for block in blocks])

        def at(points: list[Array]) -> Array:
            values: Array = coefficients[..., None]
            for basis, x in zip(bases, points):
                values = np.einsum("pj,j...p->...p", basis(x, len(values)), values)
            return values

        arguments, call, _ = Function(evaluate, self.key, given).bind(time, space, periods)
        return arguments, call, error


class _Basis:
    """Polynomials along a line of samples; or waves, if it is periodic and leaves out one end."""

    def __init__(self, line: Array, ends: tuple[float, float] | None) -> None:
        self.line, ordered = line, np.unique(line)
        self.count = len(ordered)
        if self.count < 2:
            raise InputError(f"the positions of samples must differ, but all are {line[0]}")
        self.low, self.high = ordered[[0, -1]] + 0.55 * (ordered[[0, -1]] - ordered[[1, -2]])
        self.period: float | None = None
        if ends is not None and (ends[0] < self.low or ends[1] > self.high):
            gap = ordered[0] + (ends[1] - ends[0]) - ordered[-1]
            if 0.5 <= gap / (ordered[1] - ordered[0]) <= 1.5:
                self.period = ends[1] - ends[0]

    def __call__(self, x: Array, terms: int) -> Array:
        """[point, term]"""
        offset = x - self.line.min()
        if self.period is None:
            chebvander: Callable[[Array, int], Array] = np.polynomial.chebyshev.chebvander
            return chebvander(2 * offset / (self.line.max() - self.line.min()) - 1, terms - 1)
        k = np.arange(terms)
        angles = np.outer(2 * np.pi * offset / self.period, (k + 1) // 2)
        return np.where((k == 0) | (k % 2 == 1), np.cos(angles), np.sin(angles))


def _best_fit(basis: _Basis, values: Array, is_guess: bool) -> tuple[Array, float]:
    """The matrix from values to coefficients, of the degree that best predicts each sample from the
    others; and an estimate of its error. A guess passes through a few samples."""
    if is_guess and basis.count <= _MOST_TO_INTERPOLATE:
        return np.linalg.pinv(basis(basis.line, basis.count)), 0.0
    columns, triangle = np.linalg.qr(basis(basis.line, max(min(basis.count - 1, 128), 2)))
    residuals, leverage = values, np.zeros(len(basis.line))
    errors: list[float] = []
    for column in columns.T:
        residuals = residuals - np.outer(column, column @ residuals)
        leverage = leverage + column**2
        if errors and leverage.max() > 1 - 1e-9:
            break
        errors.append(float((abs(residuals).max(1) / (1 - leverage)).max()))
    count = int(np.argmin(errors)) + 1
    return np.linalg.solve(triangle[:count, :count], columns.T[:count]), 2 * errors[count - 1]
