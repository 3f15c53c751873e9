"""Python's functions as inputs, in the form in which the engine asks for them."""

import functools
import inspect
from typing import Any, Callable, Mapping, Sequence

import numpy as np

from ._errors import InputError
from ._grids import Array

#: The start and the end of each periodic coordinate.
Periods = Mapping[str, tuple[float, float]]
#: The arguments' names, a function from their buffers to the parts of the values, and its error.
Bound = tuple[list[str], Callable[[list[object]], list[Array]], float]


class Function:
    """`names` are the coordinates that it takes in order, with "" for those of space. With none,
    its signature tells. Unless it `has_exact_names`, unknown ones may stand for space too."""

    def __init__(
        self,
        function: Callable[..., Any],
        key: str,
        names: Sequence[str] | None = None,
        has_exact_names: bool = False,
    ) -> None:
        self.function, self.key, self.names = function, key, names
        self.has_exact_names = has_exact_names

    def bind(self, time: str, space: list[str], periods: Periods) -> Bound:
        in_order, by_name = self._arguments({time, *space})

        def call(buffers: list[object]) -> list[Array]:
            arrays = [np.array(buffer) for buffer in buffers]
            named = dict(zip(by_name, arrays[len(in_order):]))
            # The engine looks close to the edges, and reports what is not finite itself.
            with np.errstate(all="ignore"):
                found = self.function(*arrays[: len(in_order)], **named)
            return self._parts(found, len(arrays[0]))

        return [*in_order, *by_name], call, 0.0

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
        values = as_numbers(found)
        if values is None or values.shape not in ((), (1,), (count,)):
            what = f"the shape {values.shape}" if values is not None else f"{found!r:.60}"
            raise InputError(
                f"{self.key}: the function was called on arrays of {count} points, and must return"
                f" a number for each, but it returned {what}"
            )
        values = np.broadcast_to(values, count)
        parts = [values.real, values.imag] if np.iscomplexobj(values) else [values]
        return [np.array(part, np.float64) for part in parts]


def as_numbers(given: Any) -> Array | None:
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
