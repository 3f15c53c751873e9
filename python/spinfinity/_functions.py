"""Functions and sampled arrays, in the form in which the engine asks for them."""

import functools
import inspect
import numbers
from decimal import Decimal
from typing import Any, Callable, Sequence

import numpy as np
from numpy.typing import NDArray

from ._errors import InputError

Array = NDArray[Any]


class Function:
    """`names` are the coordinates that it takes in order, with "" for those of space. With none,
    its signature tells. `error` is its own absolute error."""

    def __init__(
        self,
        function: Callable[..., Any],
        key: str,
        names: Sequence[str] | None = None,
        error: float = 0.0,
    ) -> None:
        self.function, self.key, self.names, self.error = function, key, names, error

    def bind(
        self, time: str, space: list[str]
    ) -> tuple[list[str], Callable[[list[object]], list[Array]]]:
        """Its arguments' names, and a function from their buffers to the parts of its values."""
        in_order, by_name = self._arguments({time, *space})

        def call(buffers: list[object]) -> list[Array]:
            arrays = [np.array(buffer) for buffer in buffers]
            named = dict(zip(by_name, arrays[len(in_order):]))
            # The engine looks close to the edges, and reports what is not finite itself.
            with np.errstate(all="ignore"):
                found = self.function(*arrays[: len(in_order)], **named)
            return self._parts(found, len(arrays[0]))

        return [*in_order, *by_name], call

    def _arguments(self, coordinates: set[str]) -> tuple[list[str], list[str]]:
        if self.names is not None:
            return list(self.names), []
        # NumPy calls every argument x.
        if isinstance(self.function, np.ufunc):
            return [""] * self.function.nin, []
        try:
            own = self.function.pyfunc if isinstance(self.function, np.vectorize) else self.function
            parameters = inspect.signature(own).parameters.values()
        except (TypeError, ValueError):
            return [""], []
        if isinstance(own, functools.partial):
            coordinates = coordinates - set(own.keywords)
        in_order: list[str] = []
        by_name: list[str] = []
        for each in parameters:
            if each.kind in (each.VAR_POSITIONAL, each.VAR_KEYWORD):
                continue
            if each.default is each.empty and each.kind != each.KEYWORD_ONLY:
                in_order.append(each.name)
            elif each.default is each.empty or each.name in coordinates:
                by_name.append(each.name)
        return (in_order, by_name) if in_order or by_name else ([""], [])

    def _parts(self, found: Any, count: int) -> list[Array]:
        values = _numbers(found)
        if values is None or values.shape not in ((), (1,), (count,)):
            what = f"the shape {values.shape}" if values is not None else f"{found!r:.60}"
            raise InputError(
                f"{self.key}: the function was called on arrays of {count} points, and must return"
                f" a number for each, but it returned {what}"
            )
        values = np.broadcast_to(values, count)
        parts = [values.real, values.imag] if np.iscomplexobj(values) else [values]
        return [np.array(part, np.float64) for part in parts]


def _numbers(given: Any) -> Array | None:
    """Floats or complex numbers, with NaN for what is masked."""
    try:
        array = np.asarray(given)
        if array.dtype.kind not in "biufcO" or given is None:
            return None
        values: Array = array.astype(complex)
    except (TypeError, ValueError):
        return None
    if isinstance(given, np.ma.MaskedArray):
        values[given.mask] = np.nan
    return values if values.imag.any() else values.real


def _checked(key: str, arrays: Sequence[Any]) -> list[Array]:
    """The positions along each coordinate, and then the values on their product."""
    found = [each for each in map(_numbers, arrays) if each is not None]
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


def samples_on_a_grid(key: str, names: Sequence[str], arrays: Sequence[Any]) -> Function:
    """A polynomial in several coordinates, by least squares along one after the other."""
    *lines, coefficients = _checked(key, arrays)
    error = 0.0
    solvers = []
    for axis, line in enumerate(lines):
        along = np.moveaxis(coefficients, axis, 0).reshape(len(line), -1)
        solver, own_error = _best_fit(_unit(line, line), along)
        solvers.append(solver)
        error += own_error
    for solver in solvers:
        coefficients = np.tensordot(coefficients, solver, (0, 1))

    def evaluate(*points: Array) -> Array:
        for line, x in zip(lines, points):
            ordered = np.unique(line)
            low, high = ordered[[0, -1]] + 0.55 * (ordered[[0, -1]] - ordered[[1, -2]])
            if x.min() < low or x.max() > high:
                raise InputError(
                    f"{key}: the samples do not cover the domain: their positions run from"
                    f" {ordered[0]} to {ordered[-1]}; extend them or shrink the domain"
                )
        blocks = np.array_split(np.arange(len(points[0])), 1 + len(points[0]) // 1024)
        return np.concatenate([at([x[block] for x in points]) for block in blocks])

    def at(points: list[Array]) -> Array:
        values: Array = coefficients[..., None]
        for line, x in zip(lines, points):
            table = _polynomials(_unit(x, line), len(values) - 1)
            values = np.einsum("pj,j...p->...p", table, values)
        return values

    return Function(evaluate, key, names, error)


def _polynomials(x: Array, degree: int) -> Array:
    chebvander: Callable[[Array, int], Array] = np.polynomial.chebyshev.chebvander
    return chebvander(x, degree)


def _unit(x: Array, line: Array) -> Array:
    unit: Array = 2 * (x - line.min()) / (line.max() - line.min()) - 1
    return unit


def _best_fit(x: Array, values: Array) -> tuple[Array, float]:
    """The matrix from values to coefficients, of the degree that best predicts each sample from the
    others; and an estimate of its error."""
    most = min(len(np.unique(x)) - 1, 128)
    basis, triangle = np.linalg.qr(_polynomials(x, max(most - 1, 1)))
    residuals, leverage = values, np.zeros(len(x))
    errors: list[float] = []
    for column in basis.T:
        residuals = residuals - np.outer(column, column @ residuals)
        leverage = leverage + column**2
        if errors and leverage.max() > 1 - 1e-9:
            break
        errors.append(float((abs(residuals).max(1) / (1 - leverage)).max()))
    count = int(np.argmin(errors)) + 1
    return np.linalg.solve(triangle[:count, :count], basis.T[:count]), 2 * errors[count - 1]
